//go:build !amd64

package soundfile

func (Spec) packStereo([]byte, []float32, []float32, int64) int { return 0 }
