package layer

import (
	"slices"
	"testing"
)

func TestOutlineHoldsThePeaksOfAllChannels(t *testing.T) {
	if got := Outline([][]float32{{1, -2, 0, 0}, {0, 0, 3, 0}}, 2); !slices.Equal(got, []float32{2, 3}) {
		t.Errorf("got %v", got)
	}
	if got := Outline([][]float32{{-1}}, 3); !slices.Equal(got, []float32{1, 1, 1}) {
		t.Errorf("a sound shorter than its outline gives %v", got)
	}
}

func TestTrailFillsAndThenScrolls(t *testing.T) {
	trail := NewTrail(6, 3)
	trail.Add([]float32{9, 0, -2})
	if got := trail.AppendTo(nil); !slices.Equal(got, []float32{9, 2, 0}) {
		t.Errorf("filling: %v", got)
	}
	trail.Add([]float32{0, 3, 0, 4})
	if got := trail.AppendTo(nil); !slices.Equal(got, []float32{2, 3, 4}) {
		t.Errorf("scrolling: %v", got)
	}
}
