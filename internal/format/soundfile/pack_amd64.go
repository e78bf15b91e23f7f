package soundfile

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

//go:generate go run -C ../../asmgen ./soundfile -out ../format/soundfile/pack_avx2_amd64.s -stubs ../format/soundfile/pack_avx2_amd64.go -pkg soundfile

// The kernels write the same bytes as packPortably, so there is nothing to choose.
var hasAVX2 = slices.Contains(simd.Available(), simd.AVX2)

// packStereo packs as many frames as fill whole vectors, and returns their number.
func (s Spec) packStereo(out []byte, left, right []float32, position int64) int {
	const vectorFrames = 8
	frames := len(left) &^ (vectorFrames - 1)
	if !hasAVX2 || frames == 0 {
		return 0
	}
	out, right = out[:frames*s.frameBytes()+packSlack], right[:frames]
	switch s.Format {
	case S16:
		packStereo16(&out[0], &left[0], &right[0], frames, s.ditherAt(position, 0), s.ditherAt(position, 1))
	case S24:
		packStereo24(&out[0], &left[0], &right[0], frames)
	case F32:
		packStereo32(&out[0], &left[0], &right[0], frames)
	}
	return frames
}
