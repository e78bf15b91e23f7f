package stretch

import (
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/follower"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
)

const (
	// An offset is removed, below offsetHertz, if it holds offsetShare of a
	// channel's power. A smaller one adds under 0.5 dB with 64 voices.
	offsetShare = 0.003
	offsetHertz = 5
	// A sound is a strike if its first strikeSeconds, half a usual grain, hold
	// strikeShare of its energy and twice its mean power.
	strikeSeconds = 0.025
	strikeShare   = 0.1
	leadSeconds   = 0.1
)

// preparedSource is a file as unrelated voices read it. It is the file itself, but for
// two things that would change its level:
//
//   - A constant offset is in phase in every grain, so it would grow with the
//     voices. It is filtered out.
//   - A strike in the first frames could lie only under the foot of an
//     envelope. Its mirror image is put before it, so that grains can centre on it.
type preparedSource struct {
	source *granular.Source
	lead   float64 // frames before the file's first
	loud   bool    // its voices need a lookahead limiter
}

func newPreparedSource(recording layer.Recording) (*preparedSource, error) {
	rate := recording.Source.Rate()
	t := &preparedSource{source: recording.Source}
	opening := min(int(strikeSeconds*rate), len(recording.Channels[0]))
	var whole, first float64
	hasOffset := false
	for _, samples := range recording.Channels {
		sum, energy := sums(samples)
		_, early := sums(samples[:opening])
		whole, first = whole+energy, first+early
		t.loud = t.loud || planar.Peak(samples) > loudSource && float64(len(samples)) >= shortestLimited*rate
		hasOffset = hasOffset || sum*sum > offsetShare*energy*float64(len(samples))
	}
	if frames := float64(len(recording.Channels[0])); first > whole*max(strikeShare, 2*float64(opening)/frames) {
		t.lead = min(math.Floor(leadSeconds*rate), frames)
	}
	if !hasOffset && t.lead == 0 {
		return t, nil
	}
	channels, lead := make([][]float32, len(recording.Channels)), int(t.lead)
	for c, samples := range recording.Channels {
		channels[c] = slices.Concat(samples[:lead], samples)
		if hasOffset {
			removeOffset(channels[c][lead:], rate)
		}
		for i := range lead {
			channels[c][lead-1-i] = -channels[c][lead+i]
		}
	}
	var err error
	t.source, err = granular.NewSource(channels, rate)
	return t, err
}

func sums(samples []float32) (sum, energy float64) {
	for _, sample := range samples {
		sum, energy = sum+float64(sample), energy+float64(sample)*float64(sample)
	}
	return sum, energy
}

// removeOffset is a high-pass filter of one pole, which starts settled.
func removeOffset(samples []float32, rate float64) {
	sum, _ := sums(samples)
	offset := follower.Lowpass[float64]{Coefficient: follower.CoefficientAt(offsetHertz, rate), Level: sum / float64(len(samples))}
	for i, sample := range samples {
		samples[i] = float32(float64(sample) - offset.Next(float64(sample)))
	}
}

// follow returns a course over the file as the same course over the prepared source.
func (t *preparedSource) follow(course granular.Course) granular.Course {
	course.Source, course.Position, course.To = t.source, course.Position+t.lead, course.To+t.lead
	if course.From > 0 {
		course.From += t.lead
	}
	return course
}
