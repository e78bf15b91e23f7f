package granular

var neonLoops = loops{twoPointNEON, cubicNEON, sincNEON, sineNEON, rampNEON, multiplyNEON, mixNEON, mixPairNEON}

func loopsFor(kernel Kernel) *loops {
	if kernel == NEON {
		return &neonLoops
	}
	return &goLoops
}

//go:noescape
func twoPointNEON(dst, src []float32, position, step int64)

//go:noescape
func cubicNEON(dst, src []float32, position, step int64)

//go:noescape
func sincNEON(dst, src []float32, position, step int64, rows []float32, taps, phaseBits int)

//go:noescape
func sineNEON(dst []float32, phase, step uint32, series *[6]float32)

//go:noescape
func rampNEON(dst, src []float32, curve *polynomial, frame, slope, offset float32)

//go:noescape
func multiplyNEON(dst, src, gains []float32)

//go:noescape
func mixNEON(src, dst []float32, gain float32)

//go:noescape
func mixPairNEON(src, first, second []float32, firstGain, secondGain float32)

//go:noescape
func prefetch(first *byte, bytes int)

func claim(first *byte, bytes int) { prefetch(first, bytes) }
