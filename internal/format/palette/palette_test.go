package palette

import (
	"image/color"
	"math"
	"testing"
)

func lightness(c color.RGBA) float64 {
	return toOKLab(uint32(c.R)<<16 | uint32(c.G)<<8 | uint32(c.B))[0]
}

func TestRedHasItsKnownOKLabValue(t *testing.T) {
	got := toOKLab(0xff0000)
	for i, want := range (vector{0.62796, 0.22486, 0.12585}) {
		if math.Abs(got[i]-want) > 1e-4 {
			t.Errorf("got %v, want %v at %d", got, want, i)
		}
	}
}

func TestLightnessChangesEvenly(t *testing.T) {
	for _, name := range Names() {
		p, _ := Named(name)
		first, last := lightness(p[0]), lightness(p[255])
		if math.Abs(last-first) < 0.8 {
			t.Errorf("%s spans only %.2f to %.2f", name, first, last)
		}
		for i, c := range p {
			// Eight bits are too coarse to follow lightness next to black.
			if want := first + (last-first)*float64(i)/255; want > 0.1 && math.Abs(lightness(c)-want) > 0.01 {
				t.Errorf("%s[%d] has lightness %.3f, want %.3f", name, i, lightness(c), want)
			}
		}
	}
}

func TestStatesRunFromWhiteToBlackOnPaper(t *testing.T) {
	paper, found := Named("Paper")
	p := ForStates(paper, 3)
	if !found || p[0] != (color.RGBA{255, 255, 255, 255}) || p[1] != paper[128] || p[2] != (color.RGBA{A: 255}) {
		t.Errorf("got %v", p[:3])
	}
	if _, found := Named("plaid"); found {
		t.Error("found a palette that does not exist")
	}
}
