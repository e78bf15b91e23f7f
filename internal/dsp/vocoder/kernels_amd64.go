package vocoder

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

//go:generate go run -C ../../asmgen ./vocoder -out ../dsp/vocoder/avx2_amd64.s -stubs ../dsp/vocoder/avx2_amd64.go -pkg vocoder

func fastestKernels() kernels {
	if !slices.Contains(simd.Available(), simd.AVX2) {
		return portable
	}
	return kernels{
		add: addAVX2, scale: scaleAVX2, divide: divideAVX2, sumBits: sumBitsAVX2,
		climb:    func(out, in fft.Split, power []float32) { climbAVX2(out.Re, out.Im, in.Re, in.Im, power) },
		addPower: func(power []float32, bins fft.Split) { addPowerAVX2(power, bins.Re, bins.Im) },
		addCross: func(sum, a, b fft.Split) { addCrossAVX2(sum.Re, sum.Im, a.Re, a.Im, b.Re, b.Im) },
		multiply: func(out, a, b fft.Split) { multiplyAVX2(out.Re, out.Im, a.Re, a.Im, b.Re, b.Im) },
		sumRoots: func(power, weights []float32) (sums [lanes]float32) {
			sumRootsAVX2(power, weights, &sums)
			return sums
		},
		normalise: func(turns fft.Split) { normaliseAVX2(turns.Re, turns.Im, silentPower) },
		resetGrowing: func(turns fft.Split, peaks, quiet []float32) {
			resetGrowingAVX2(turns.Re, turns.Im, peaks, quiet, attackGrowth)
		},
		mixNoise: func(mixed, turns, random fft.Split, peaks, floors []float32, amount float32) {
			mixNoiseAVX2(mixed.Re, mixed.Im, turns.Re, turns.Im, random.Re, random.Im, peaks, floors, silentPower, noiseMargin, amount)
		},
	}
}
