package automaton

import (
	"math"
	"slices"
	"testing"
)

func TestAFilledLevelCoversItsRangeUnlessItIsNearlyStill(t *testing.T) {
	for swing, want := range map[float64]float64{0.1: 1, 0.01: 1, 0.0005: 0.1, 0: 0} {
		var (
			r      levelRange
			places []float64
		)
		for tick := range 1000 {
			places = append(places, r.fill(0.4+swing*math.Sin(float64(tick))))
		}
		low, high := slices.Min(places[500:]), slices.Max(places[500:])
		if math.Abs(high-low-want) > 0.02 || low < -1e-9 || high > 1+1e-9 {
			t.Errorf("a swing of %g fills %.2f to %.2f, want a span of %g", swing, low, high, want)
		}
	}
}
