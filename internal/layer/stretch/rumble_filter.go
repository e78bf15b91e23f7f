package stretch

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/svf"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	rumbleHertz       = 40
	rumbleFadeSeconds = 0.05
)

// butterworth has the Q of each half of a Butterworth filter with four poles.
var butterworth = [2]float64{0.5412, 1.3066}

// rumbleFilter is the high-pass that alternating grains need. One that turns back and
// forth over less than a period of the sound has a constant offset, and its
// envelope makes infrasound of that. The filter fades in and out with the direction.
type rumbleFilter struct {
	filters    [][len(butterworth)]svf.Filter // by channel
	filtered   []float32
	amount     fade.Ramp
	fadeFrames float32
}

func newRumbleFilter(setup layer.Setup) *rumbleFilter {
	f := &rumbleFilter{
		filters: make([][len(butterworth)]svf.Filter, setup.Layout.Channels()), filtered: make([]float32, layer.MaxBlock),
		fadeFrames: rumbleFadeSeconds * float32(setup.Rate),
	}
	for channel := range f.filters {
		for i, q := range butterworth {
			f.filters[channel][i].Tune(svf.HighPass, rumbleHertz, q, float64(setup.Rate))
		}
	}
	if patch.StretchDirection.Of(setup.Patch) == granular.Alternating {
		f.amount.Progress = 1
	}
	return f
}

func (f *rumbleFilter) isOff() bool { return f.amount.Progress == 0 }

// run filters a block in place.
func (f *rumbleFilter) run(block [][]float32, on bool) {
	var goal float32
	if on {
		goal = 1
	} else if f.isOff() {
		return
	}
	start, step, level := f.amount, 1/f.fadeFrames, float32(math.Sqrt(butterworth[1])) // Tune turns a resonance down
	for channel, samples := range block {
		filtered, filters := f.filtered[:len(samples)], &f.filters[channel]
		if start.Progress == 0 {
			filters[0].Reset()
			filters[1].Reset()
		}
		filters[0].Run(filtered, samples)
		filters[1].Run(filtered, filtered)
		f.amount = start
		for i := range samples {
			samples[i] += f.amount.Next(goal, step, step) * (level*filtered[i] - samples[i])
		}
	}
}
