package cloud

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/resample"
)

const (
	// alignSeconds is how far back a grain may move, and how much is compared: a cycle of any tone above 67 Hz.
	alignSeconds = 0.015
	// alignRestSeconds is the least time from one search to the next, which bounds the work of a dense cloud.
	alignRestSeconds = 0.004
)

// aligner puts a grain in phase with the one before it, as waveform-similarity
// overlap-add does. Grains that are not in phase shift a tone by up to half their rate.
type aligner struct {
	last             struct{ onset, position, speed, end float64 }
	rest             float64 // frames
	model, candidate []float32
}

func newAligner(rate int) aligner {
	frames := int(alignSeconds * float64(rate))
	return aligner{rest: alignRestSeconds * float64(rate), model: make([]float32, frames), candidate: make([]float32, 2*frames)}
}

// align moves a grain back to where the input is most like what the last grain
// reads at that moment. It looks only at frames from oldest up to newest.
func (a *aligner) align(g *granular.Grain, ring *granular.Recorder, oldest, newest float64) {
	since, frames := g.Onset-a.last.onset, len(a.model)
	if g.Onset < a.last.end && since < a.rest {
		return
	}
	reached := a.last.position + since*a.last.speed
	if g.Onset < a.last.end && reached <= newest && min(reached-float64(frames), g.Position-float64(2*frames)) >= oldest {
		// What has been read is compared, since what follows may not be recorded yet.
		whole, part := math.Modf(reached)
		ring.Read(a.model, 0, int64(whole)-int64(frames))
		first := int64(g.Position) - int64(2*frames)
		ring.Read(a.candidate, 0, first)
		g.Position = float64(first) + float64(a.bestMatch()+frames) + part
	}
	a.last.onset, a.last.position, a.last.speed, a.last.end = g.Onset, g.Position, g.Speed, g.Onset+g.Length
}

// bestMatch returns the offset into the candidate at which its normalised correlation with the model is highest.
func (a *aligner) bestMatch() (best int) {
	frames, highest := len(a.model), math.Inf(-1)
	energy := float64(resample.Dot(a.candidate, 0, a.candidate[:frames]))
	for offset := range frames {
		if match := float64(resample.Dot(a.candidate, offset, a.model)) / math.Sqrt(max(energy, 1e-20)); match >= highest {
			best, highest = offset, match
		}
		entering, leaving := float64(a.candidate[offset+frames]), float64(a.candidate[offset])
		energy += entering*entering - leaving*leaving
	}
	return best
}
