package additive

import "github.com/chaosynth/chaosynth/granular"

func kernelsFor(k granular.Kernel) kernels {
	switch k {
	case granular.AVX512:
		return kernels{steadyAVX512, glidingAVX512, productAVX512, ringingAVX512}
	case granular.AVX2:
		return kernels{steadyAVX2, glidingAVX2, productAVX2, ringingAVX2}
	}
	return portable
}

func steadyAVX2(sum *[2]plane, oscillators []oscillator, age uint64, rows int)
func glidingAVX2(sum *[2]plane, chirps []chirp, rows int)
func productAVX2(dst, src, gains []float32)
func ringingAVX2(first, second []float32, r *ring)

func steadyAVX512(sum *[2]plane, oscillators []oscillator, age uint64, rows int)
func glidingAVX512(sum *[2]plane, chirps []chirp, rows int)
func productAVX512(dst, src, gains []float32)
func ringingAVX512(first, second []float32, r *ring)
