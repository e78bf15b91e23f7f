package planar

import (
	"math"
	"slices"
	"testing"
)

func TestPeakIsFoundAnywhere(t *testing.T) {
	for at := range 19 {
		samples := slices.Repeat([]float32{0.25}, 19)
		if samples[at] = -0.5; Peak(samples) != 0.5 {
			t.Errorf("with -0.5 at %d the peak is %v", at, Peak(samples))
		}
		if samples[at] = float32(math.NaN()); !math.IsNaN(float64(Peak(samples))) {
			t.Errorf("with NaN at %d the peak is %v", at, Peak(samples))
		}
	}
	if Peak(nil) != 0 {
		t.Error("no sound has a peak")
	}
}
