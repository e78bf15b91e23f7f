package explore

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// Recordings and candidates are both measured in mono at one rate.
	profileRate   = 24_000
	profileWindow = 1024
	profileHop    = 512
	// Bands are thirds of an octave from lowestBand, in Hz; the first takes all below it.
	bands      = 21
	lowestBand = 94

	recordingSeconds = 60
	candidateSeconds = 4
)

// motionLags are the times over which change is measured, in hops: 21 to 340 ms.
var motionLags = [...]int{1, 2, 4, 8, 16}

// Profile is a sound's spectrum and motion, whatever its level.
type Profile struct {
	// Spectrum is the share of loudness in each band and those below it.
	Spectrum [bands]float64 `json:"spectrum"`
	// Motion is the share of the spectrum that changes over each of motionLags.
	Motion [len(motionLags)]float64 `json:"motion"`
	// Texture is nil in the journal of a release that did not measure it.
	Texture *Texture `json:"texture,omitempty"`
}

// distance is 0 for like sounds. Moving the spectrum by an octave adds 1, and
// so does a change of 0.25 in motion.
func (p *Profile) distance(other *Profile) float64 {
	octaves := floats.Distance(p.Spectrum[:], other.Spectrum[:], 1) / 3
	motion := floats.Distance(p.Motion[:], other.Motion[:], 1) / float64(len(motionLags))
	distance := octaves + 4*motion
	if p.Texture != nil {
		distance += p.Texture.distance(other.Texture)
	}
	return math.Round(1000*distance) / 1000
}

// ReadProfile measures the first minute of a recording, and returns the file's warnings too.
func ReadProfile(ctx context.Context, path string) (*Profile, []string, error) {
	sound, err := soundfile.ReadContext(ctx, disk.Files, path)
	if err != nil {
		return nil, nil, err
	}
	// The strongest channel stands for all, since their sum might cancel.
	var strongest []float32
	for _, channel := range sound.Channels {
		if channel = channel[:min(len(channel), recordingSeconds*sound.Rate)]; strongest == nil || measure.RMS(channel) > measure.RMS(strongest) {
			strongest = channel
		}
	}
	mono, err := soundfile.Resample(&soundfile.Sound{Rate: sound.Rate, Channels: [][]float32{strongest}}, profileRate)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	profile, err := profileOf(mono.Channels[0])
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return profile, sound.Warnings, nil
}

// distanceTo synthesises the start of a patch and compares it.
func (p *Profile) distanceTo(ctx context.Context, candidate *patch.Patch, options engine.Options) (float64, error) {
	mono, err := candidate.With(patch.OutputRate.SetNumber(profileRate), patch.OutputLayout.SetDefault(), patch.OutputChannels.SetNumber(1))
	if err != nil {
		return 0, err
	}
	samples := make([]float32, 0, candidateSeconds*profileRate)
	err = play(ctx, mono, int64(cap(samples)), options, func(block [][]float32) error {
		samples = append(samples, block[0]...)
		return nil
	})
	if err != nil {
		return 0, err
	}
	own, err := profileOf(samples)
	if errors.Is(err, errSilent) {
		return math.MaxFloat32, nil
	}
	return p.distance(own), err
}

var errSilent = errors.New("it is silent, so nothing can be like it")

func profileOf(samples []float32) (*Profile, error) {
	frames := bandLevels(samples)
	var profile Profile
	for _, frame := range frames {
		floats.Add(profile.Spectrum[:], frame[:])
	}
	total := floats.Sum(profile.Spectrum[:])
	if total == 0 {
		return nil, errSilent
	}
	floats.Scale(1/total, floats.CumSum(profile.Spectrum[:], profile.Spectrum[:]))
	for i, lag := range motionLags {
		var changed, all float64
		for at := lag; at < len(frames); at++ {
			now, before := frames[at][:], frames[at-lag][:]
			changed += floats.Distance(now, before, 1)
			all += floats.Sum(now) + floats.Sum(before)
		}
		if all > 0 {
			profile.Motion[i] = changed / all
		}
	}
	profile.Texture = textureOf(samples)
	return &profile, nil
}

// bandLevels returns the amplitude in each band at every hop. A sound is padded
// with silence to the longest lag, so that a short one counts as a brief event.
func bandLevels(samples []float32) [][bands]float64 {
	least := profileWindow + slices.Max(motionLags[:])*profileHop
	samples = append(slices.Clip(samples), make([]float32, max(least-len(samples), 0))...)
	analyser := spectrum.New(window.NewValues(window.Hann, profileWindow))
	bandOf := make([]int, len(analyser.Bins))
	for bin := range bandOf {
		hz := float64(bin) * profileRate / profileWindow
		bandOf[bin] = min(int(3*math.Log2(max(hz/lowestBand, 1))), bands-1)
	}
	var frames [][bands]float64
	for ; len(samples) >= profileWindow; samples = samples[profileHop:] {
		var frame [bands]float64
		for bin, c := range analyser.Analyse(samples, 0) {
			if bin > 1 { // the first two hold any offset
				frame[bandOf[bin]] += spectrum.Power(c)
			}
		}
		for band, power := range frame {
			frame[band] = math.Sqrt(power)
		}
		frames = append(frames, frame)
	}
	return frames
}
