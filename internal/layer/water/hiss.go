package water

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/follower"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// hissSeconds is the time constant with which the hiss follows the bubbles.
const hissSeconds = 0.15

// hiss is the sound of all that is too fine to count: on each channel a noise of
// its own, whose power follows that of the channel's bubbles.
type hiss struct {
	rate     float64
	random   modulation.Stream
	channels []hissChannel
	ratio    float64 // of its power to the bubbles'
}

type hissChannel struct {
	energy      float64 // of the bubbles born in this step
	power       follower.Lowpass[float64]
	gain        fade.Line
	low, lowest follower.Lowpass[float32]
}

func newHiss(setup layer.Setup) hiss {
	_, loudest := patch.WaterHiss.Bounds(setup.Patch)
	return hiss{
		rate: float64(setup.Rate), random: setup.Stream("water hiss"), channels: make([]hissChannel, setup.Layout.Channels()),
		ratio: layer.Amplitude(2 * loudest),
	}
}

// powerRatio is the power of the whole layer over that of its bubbles.
func (h *hiss) powerRatio() float64 { return 1 + h.ratio }

// follow takes a bubble's amplitude on each channel, and the energy that it has at an amplitude of 1.
func (h *hiss) follow(gains []float32, energy float64) {
	for channel, gain := range gains {
		h.channels[channel].energy += float64(gain*gain) * energy
	}
}

// add adds one step, which begins at a frame.
func (h *hiss) add(out [][]float32, now *layer.Now, frame int64) {
	grain, frames := now.Grain(uint64(frame/stepFrames), frame), len(out[0])
	h.ratio = layer.Amplitude(2 * now.Draw(patch.WaterHiss, grain))
	k := follower.CoefficientAt(now.Draw(patch.WaterHissPitch, grain), h.rate)
	// The two filters pass this much power of a noise that is uniform from -1 to 1.
	passed := 2 * k / (3 * (2 - k) * (2 - k) * (2 - k))
	seconds := float64(frames) / h.rate
	for channel, samples := range out {
		c := &h.channels[channel]
		c.power.Coefficient = follower.Coefficient(hissSeconds / seconds)
		gain := math.Sqrt(h.ratio * c.power.Next(c.energy/seconds) / passed)
		if c.energy = 0; gain < 1e-8 {
			gain = 0
		}
		if c.gain.Toward(float32(gain)); c.gain.IsAt(0) {
			continue
		}
		low, lowest := c.low, c.lowest
		low.Coefficient, lowest.Coefficient = float32(k), float32(k)
		random, slope := h.random.Branch(uint64(channel)), (c.gain.To-c.gain.From)/float32(frames)
		for i := range samples {
			noise := float32(int32(random.Branch(uint64(frame)+uint64(i)))) * 0x1p-31
			samples[i] += (c.gain.From + slope*float32(i)) * lowest.Highpass(low.Next(noise))
		}
		c.low, c.lowest = low, lowest
	}
}
