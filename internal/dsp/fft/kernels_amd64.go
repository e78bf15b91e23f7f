package fft

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

//go:generate go run -C ../../asmgen ./fft -out ../dsp/fft/avx2_amd64.s -stubs ../dsp/fft/avx2_amd64.go -pkg fft

// The kernels give the same bits as their twins, so there is nothing to choose.
func init() {
	if !slices.Contains(simd.Available(), simd.AVX2) {
		return
	}
	deinterleave, addInterleaved, radix2 = deinterleaveAVX2, addInterleavedAVX2, radix2AVX2
	mirror = func(out, in, direct, mirrored Split) {
		mirrorAVX2(out.Re, out.Im, in.Re, in.Im, direct.Re, direct.Im, mirrored.Re, mirrored.Im)
	}
	radix4 = func(out, in Split, twiddles []float32, run int) {
		switch run {
		case 1:
			radix4Run1AVX2(in.Re, in.Im, out.Re, out.Im, twiddles, run)
		case 4:
			radix4Run4AVX2(in.Re, in.Im, out.Re, out.Im, twiddles, run)
		default:
			radix4AVX2(in.Re, in.Im, out.Re, out.Im, twiddles, run)
		}
	}
}
