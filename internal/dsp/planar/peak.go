package planar

import (
	"math"
	"unsafe"
)

// Peak returns the largest magnitude among the samples, or NaN if one is.
func Peak(samples []float32) float32 {
	// Without the sign, a float's bits are in the order of its magnitude.
	bits := unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(samples))), len(samples))
	var a, b uint32
	for ; len(bits) >= 8; bits = bits[8:] {
		a = max(a, bits[0]<<1, bits[1]<<1, bits[2]<<1, bits[3]<<1)
		b = max(b, bits[4]<<1, bits[5]<<1, bits[6]<<1, bits[7]<<1)
	}
	for _, sample := range bits {
		a = max(a, sample<<1)
	}
	return math.Float32frombits(max(a, b) >> 1)
}

// Raise returns the largest of peak and the samples' magnitudes. Unlike Peak it passes over NaN.
func Raise(peak float32, samples []float32) float32 {
	for _, sample := range samples {
		if sample > peak {
			peak = sample
		} else if -sample > peak {
			peak = -sample
		}
	}
	return peak
}

// PeakOf is Raise over every channel.
func PeakOf(sound [][]float32) (peak float32) {
	for _, samples := range sound {
		peak = Raise(peak, samples)
	}
	return peak
}
