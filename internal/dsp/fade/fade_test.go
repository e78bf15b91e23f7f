package fade

import (
	"math"
	"slices"
	"testing"
)

func TestARampTurnsBackWithoutAStepInAnyBlocks(t *testing.T) {
	run := func(size int) []float32 {
		ramp, gains := Ramp{}, slices.Repeat([]float32{1}, 300)
		for block := range slices.Chunk(gains[:60], size) {
			ramp.Apply([][]float32{block}, 1, 100)
		}
		ramp.Apply([][]float32{gains[60:]}, 0, 100)
		return gains
	}
	gains := run(60)
	if !slices.Equal(gains, run(7)) || math.Abs(float64(gains[49])-0.5) > 1e-5 || gains[121] != 0 {
		t.Errorf("the gain is %g halfway up and %g at the end, or depends on the blocks", gains[49], gains[121])
	}
	for i := 1; i < len(gains); i++ {
		if math.Abs(float64(gains[i]-gains[i-1])) > 0.0151 {
			t.Errorf("frame %d steps from %g to %g", i, gains[i-1], gains[i])
		}
	}
}
