package stretch

import (
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/follower"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

const (
	feedbackLowHertz = 60
	// silence is -240 dB, below which feedback ends instead of decaying into
	// slow denormal numbers.
	silence = 1e-12
)

// feedback returns the grains to the delay line.
//
// Voices add by power, except at frequencies where they happen to agree, and
// near 0 Hz they always do. There the loop's gain is well above the setting,
// and it would run away into a rumble. So low frequencies are cut, and the loop
// runs on a budget: what is recorded earns amount² of its energy, and what
// returns is paid for from that.
type feedback struct {
	returned [][]float32                 // one step
	lows     []follower.Lowpass[float32] // by channel: what the high-pass filter takes away
	credit   float64                     // energy
	expiry   float64                     // the share of the credit that leaves the line in a step
	gain     fade.Line
}

func newFeedback(channels int, rate, lineFrames float64) *feedback {
	return &feedback{
		returned: planar.Make(channels, stepFrames),
		lows:     slices.Repeat([]follower.Lowpass[float32]{{Coefficient: float32(follower.CoefficientAt(feedbackLowHertz, rate))}}, channels),
		expiry:   follower.Coefficient(2 * lineFrames / stepFrames),
	}
}

// add adds an amount of one step of wet to incoming.
func (f *feedback) add(incoming, wet [][]float32, routing *routing, amount float64) {
	if amount == 0 && f.gain.To == 0 {
		return
	}
	f.gather(wet, routing)
	// Spending at most half of the credit keeps the gain from jumping.
	offered := energyOf(f.returned) + silence*silence
	f.gain.Toward(float32(min(amount, math.Sqrt(max(f.credit, 0)/2/offered))))
	for channel, samples := range f.returned {
		for i := range samples {
			samples[i] = saturate(f.gain.At(i, stepFrames) * samples[i])
			incoming[channel][i] += samples[i]
		}
	}
	f.credit += amount*amount*energyOf(incoming) - energyOf(f.returned) - f.expiry*f.credit
}

// gather sets returned to the outputs, back in the line's channels and without their lows.
func (f *feedback) gather(wet [][]float32, routing *routing) {
	for channel, samples := range f.returned {
		clear(samples)
		for output, gain := range routing.returns[channel][:len(wet)] {
			if gain != 0 {
				for i, sample := range wet[output] {
					samples[i] += gain * sample
				}
			}
		}
		low := f.lows[channel]
		for i, sample := range samples {
			samples[i] -= low.Next(sample)
		}
		f.lows[channel] = low
	}
}

func energyOf(sound [][]float32) (energy float64) {
	for _, samples := range sound {
		for _, sample := range samples {
			energy += float64(sample) * float64(sample)
		}
	}
	return energy
}

// saturate bounds a sample softly at full scale.
func saturate(x float32) float32 {
	const knee = 1.5
	switch {
	case x > knee:
		return 1
	case x < -knee:
		return -1
	case x*x < silence*silence:
		return 0
	}
	return x - x*x*x*(1/(3*knee*knee))
}
