package cloud

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	hannPower = 3.0 / 8 // the mean square of the usual envelope
	// lengthMemory is the number of grains over which their length is averaged.
	lengthMemory = 64

	ceilingDecibels = -10  // of the power in all channels together
	averageSeconds  = 0.03 // over which that power is measured
)

// autoGain keeps a cloud's loudness as its density changes. Unrelated grains
// add in power, so each is turned down by the root of their overlap. Grains
// that are in phase add up to more than that, and a ceiling holds them.
type autoGain struct {
	grains     float64 // up to lengthMemory
	meanLength float64 // frames

	decibels, factor float64 // the last conversion

	energy, power float64   // of this step so far, and the running mean per frame
	gain          fade.Line // over this step
}

func (v *autoGain) amplitude(decibels float64) float64 {
	if decibels != v.decibels || v.factor == 0 {
		v.decibels, v.factor = decibels, layer.Amplitude(decibels)
	}
	return v.factor
}

// share is the gain of a grain among others that start at rate per frame.
func (v *autoGain) share(rate, length float64) float64 {
	v.grains = min(v.grains+1, lengthMemory)
	v.meanLength += (length - v.meanLength) / v.grains
	return 1 / math.Sqrt(max(1, hannPower*min(rate*v.meanLength, poolLimit)))
}

// add mixes the cloud into out, under the ceiling.
func (v *autoGain) add(out, cloud [][]float32, now *layer.Now) {
	for from := 0; from < len(out[0]); {
		offset := int((now.Frame + int64(from)) % stepFrames)
		if offset == 0 {
			v.adjust(now)
		}
		to := min(len(out[0]), from+stepFrames-offset)
		for i := from; i < to; i++ {
			gain, energy := v.gain.At(offset+i-from, stepFrames), float32(0)
			for channel, samples := range cloud {
				energy += samples[i] * samples[i]
				out[channel][i] += gain * samples[i]
			}
			v.energy += float64(energy)
		}
		from = to
	}
}

func (v *autoGain) adjust(now *layer.Now) {
	v.power += (v.energy/stepFrames - v.power) * min(stepFrames/(averageSeconds*now.Rate), 1)
	v.energy = 0
	v.gain.Toward(1)
	if !(v.power > 1e-20 && v.power < math.MaxFloat32) {
		v.power = 0
	}
	if v.power < 0.01 || !patch.CloudNormalize.Of(now.Patch) {
		return
	}
	ceiling := float64(ceilingDecibels)
	if !patch.CloudLevel.IsAuto(now.Patch) {
		_, loudest := patch.CloudLevel.Bounds(now.Patch)
		ceiling = max(ceiling, min(loudest, 0)-3) // a full-scale sine at the level asked for passes
	}
	v.gain.To = float32(min(1, layer.Amplitude(ceiling)/math.Sqrt(v.power)))
}
