package granular

import "github.com/chaosynth/chaosynth/internal/rt/simd"

// Kernel is a family of inner loops. All give the same sound to -100 dBFS.
type Kernel = simd.Kernel

// The kernels. One that the processor cannot run is refused with an error.
const (
	Auto   = simd.Auto   // the fastest that the processor runs
	Go     = simd.Go     // portable Go
	NEON   = simd.NEON   // arm64 Advanced SIMD
	AVX2   = simd.AVX2   // amd64 with AVX2 and FMA
	AVX512 = simd.AVX512 // amd64 with AVX-512
)
