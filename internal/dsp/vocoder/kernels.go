package vocoder

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

// lanes is the number of values that a vector kernel takes at once. Every kernel
// goes through its first argument, whose length is a multiple of it.
const lanes = 8

// kernels are the inner loops.
type kernels struct {
	add          func(sum, more []float32)
	scale        func(out, in []float32, gain float32)
	divide       func(out, sum, weights []float32)
	addPower     func(power []float32, bins fft.Split)
	sumRoots     func(power, weights []float32) [lanes]float32
	addCross     func(sum, a, b fft.Split)
	multiply     func(out, a, b fft.Split)
	climb        func(out, in fft.Split, power []float32)
	sumBits      func(power []float32, sums []uint32)
	normalise    func(turns fft.Split)
	resetGrowing func(turns fft.Split, peaks, quiet []float32)
	mixNoise     func(mixed, turns, random fft.Split, peaks, floors []float32, amount float32)
}

// portable are the twins of the vector kernels. Each product is converted to float32,
// which keeps the compiler from fusing it into a sum that rounds otherwise.
var portable = kernels{addGo, scaleGo, divideGo, addPowerGo, sumRootsGo, addCrossGo, multiplyGo, climbGo, sumBitsGo, normaliseGo, resetGrowingGo, mixNoiseGo}

// loops are the fastest kernels that the processor runs. All give the same bits.
var loops = fastestKernels()

func addGo(sum, more []float32) {
	for i := range sum {
		sum[i] += more[i]
	}
}

func scaleGo(out, in []float32, gain float32) {
	for i := range out {
		out[i] = in[i] * gain
	}
}

func divideGo(out, sum, weights []float32) {
	for i := range out {
		out[i] = sum[i] / weights[i]
	}
}

func powerOf(re, im float32) float32 { return float32(re*re) + float32(im*im) }

func root(x float32) float32 { return float32(math.Sqrt(float64(x))) }

func addPowerGo(power []float32, bins fft.Split) {
	for k := range power {
		power[k] += powerOf(bins.Re[k], bins.Im[k])
	}
}

// sumRootsGo returns the weighted sum of the magnitudes in each lane.
func sumRootsGo(power, weights []float32) (sums [lanes]float32) {
	for k := range power {
		sums[k%lanes] += float32(root(power[k]) * weights[k])
	}
	return sums
}

// addCrossGo adds a·conj(b).
func addCrossGo(sum, a, b fft.Split) {
	for k := range sum.Re {
		sum.Re[k] += float32(a.Re[k]*b.Re[k]) + float32(a.Im[k]*b.Im[k])
		sum.Im[k] += float32(a.Im[k]*b.Re[k]) - float32(a.Re[k]*b.Im[k])
	}
}

func multiplyGo(out, a, b fft.Split) {
	for k := range out.Re {
		out.Re[k], out.Im[k] = float32(a.Re[k]*b.Re[k])-float32(a.Im[k]*b.Im[k]), float32(a.Re[k]*b.Im[k])+float32(a.Im[k]*b.Re[k])
	}
}

// climbGo gives each bin the value of the strongest among itself and its two neighbours.
// in and power begin one bin before out, and end one after.
func climbGo(out, in fft.Split, power []float32) {
	for k := range out.Re {
		strongest := k + 1
		if power[k] > power[strongest] {
			strongest = k
		}
		if power[k+2] > power[strongest] {
			strongest = k + 2
		}
		out.Re[k], out.Im[k] = in.Re[strongest], in.Im[strongest]
	}
}

// sumBitsGo sums the bits of each vector of powers, shifted so that 64 of them fit a word.
// The bits of a float are nearly its logarithm.
func sumBitsGo(power []float32, sums []uint32) {
	clear(sums[:len(power)/lanes])
	for k, p := range power {
		sums[k/lanes] += math.Float32bits(p) >> 6
	}
}

// normaliseGo scales each turn to a magnitude of 1. In silence it is no turn at all.
func normaliseGo(turns fft.Split) {
	for k := range turns.Re {
		re, im := turns.Re[k]+silentPower, turns.Im[k]
		scale := 1 / root(max(powerOf(re, im), silentPower*silentPower))
		turns.Re[k], turns.Im[k] = re*scale, im*scale
	}
}

// resetGrowingGo gives the source's own phases to the peaks that an attack brings.
func resetGrowingGo(turns fft.Split, peaks, quiet []float32) {
	for k := range turns.Re {
		if peaks[k] > attackGrowth*quiet[k] {
			turns.Re[k], turns.Im[k] = 1, 0
		}
	}
}

// mixNoiseGo mixes turns and random. The random share of the power rises from 0 to amount as
// floor/peak goes from noiseMargin to 1 more. There is one floor for each vector of bins.
func mixNoiseGo(mixed, turns, random fft.Split, peaks, floors []float32, amount float32) {
	for k := range mixed.Re {
		noise := float32(min(max(floors[k/lanes]/(peaks[k]+silentPower)-noiseMargin, 0), 1) * amount)
		kept, drawn := root(1-noise), root(noise)
		mixed.Re[k] = float32(turns.Re[k]*kept) + float32(random.Re[k]*drawn)
		mixed.Im[k] = float32(turns.Im[k]*kept) + float32(random.Im[k]*drawn)
	}
}
