package granular

var (
	avx2Loops = loops{twoPointAVX2, cubicAVX2, sincAVX2, sineAVX2, rampAVX2, multiplyAVX2, mixAVX2, mixPairAVX2}

	avx512Loops = loops{
		byStep(twoPointNearAVX512, twoPointAVX512), byStep(cubicNearAVX512, cubicAVX512),
		sincAVX512, sineAVX512, rampAVX512, multiplyAVX512, mixAVX512, mixPairAVX512,
	}
)

// nearStep is the longest step at which the four taps of all the lanes lie
// within two vectors.
const nearStep = (2*lanes - 4) * wholeFrame / (lanes - 1)

func byStep(near, far readLoop) readLoop {
	return func(dst, src []float32, position, step int64) {
		if step >= -nearStep && step <= nearStep {
			near(dst, src, position, step)
		} else {
			far(dst, src, position, step)
		}
	}
}

func loopsFor(kernel Kernel) *loops {
	switch kernel {
	case AVX2:
		return &avx2Loops
	case AVX512:
		return &avx512Loops
	}
	return &goLoops
}

// claim is prefetch for memory that will be written, which takes it from any other core's cache.
//
//go:noescape
func claim(first *byte, bytes int)
