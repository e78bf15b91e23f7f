package granular

import (
	"math"
	"slices"
	"testing"
)

func gainsOf(e Envelope, from, frames, length int) []float32 {
	gains := slices.Repeat([]float32{-1}, frames)
	e.Fill(gains, from, length)
	return gains
}

func TestEnvelopesRiseFromZeroToOneAndReturnWithoutAStep(t *testing.T) {
	const length, margin = 6400, 5
	for shape := Linear; shape <= Decay; shape++ {
		gains := gainsOf(Envelope{shape, 100, 300}, -margin, length+2*margin, length)
		if slices.Max(gains[:margin+1]) != 0 || slices.Max(gains[margin+length:]) != 0 {
			t.Errorf("shape %d sounds at or beyond its ends", shape)
		}
		if low, high := slices.Min(gains), slices.Max(gains); low != 0 || math.Abs(float64(high)-1) > 1e-6 {
			t.Errorf("shape %d spans %v to %v", shape, low, high)
		}
		for i := 1; i < len(gains); i++ {
			if step := math.Abs(float64(gains[i] - gains[i-1])); step > 0.016 {
				t.Fatalf("shape %d steps by %v at frame %d", shape, step, i-margin)
			}
		}
	}
}

func TestEnvelopesDoNotDependOnTheCut(t *testing.T) {
	for shape := Linear; shape <= Decay; shape++ {
		for _, length := range []int{-1, 0, 1, 2, 37, 500} {
			e := Envelope{shape, 30, 50}
			var pieces []float32
			for from := -14; from < 511; from += 7 {
				pieces = append(pieces, gainsOf(e, from, 7, length)...)
			}
			if !slices.Equal(pieces, gainsOf(e, -14, 525, length)) {
				t.Errorf("shape %d, length %d: the pieces differ from the whole", shape, length)
			}
		}
	}
}

func TestLinearCrossfadeSumsToExactlyOne(t *testing.T) {
	for ramp := 1; ramp < 500; ramp++ {
		e := Envelope{Linear, ramp, ramp}
		rise, fall := gainsOf(e, 0, ramp+1, 1000), gainsOf(e, 1000-ramp, ramp+1, 1000)
		for i := range rise {
			if rise[i]+fall[i] != 1 {
				t.Fatalf("ramps of %d sum to %v at frame %d", ramp, rise[i]+fall[i], i)
			}
		}
	}
}

func TestRampsShrinkInProportion(t *testing.T) {
	for e, want := range map[Envelope][2]int{
		{Linear, 100, 300}:                 {25, 75},
		{Linear, -5, 300}:                  {0, 100},
		{Linear, math.MaxInt, math.MaxInt}: {50, 50},
	} {
		if attack, release := e.Ramps(100); [2]int{attack, release} != want {
			t.Errorf("%v has ramps of %d and %d, want %v", e, attack, release, want)
		}
	}
}

func TestHannMatchesItsFormula(t *testing.T) {
	const length = 9973
	for i, gain := range gainsOf(Envelope{Shape: Hann}, 0, length, length) {
		if want := math.Pow(math.Sin(math.Pi*float64(i)/length), 2); math.Abs(float64(gain)-want) > 1e-6 {
			t.Fatalf("frame %d is %v, want %v", i, gain, want)
		}
	}
}
