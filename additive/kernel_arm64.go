package additive

import "github.com/chaosynth/chaosynth/granular"

func kernelsFor(k granular.Kernel) kernels {
	if k == granular.NEON {
		return kernels{steadyNEON, glidingNEON, productNEON, ringingNEON}
	}
	return portable
}

func steadyNEON(sum *[2]plane, oscillators []oscillator, age uint64, rows int)
func glidingNEON(sum *[2]plane, chirps []chirp, rows int)
func productNEON(dst, src, gains []float32)
func ringingNEON(first, second []float32, r *ring)
