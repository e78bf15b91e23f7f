package salience

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type sine struct{ hertz, amplitude float64 }

func find(noise float64, sines ...sine) []Partial {
	const rate = 44100
	f, random := NewFinder(rate), rand.New(rand.NewPCG(1, 2))
	samples := make([]float32, f.Frames())
	for i := range samples {
		sample := noise * random.NormFloat64()
		for _, s := range sines {
			sample += s.amplitude * math.Sin(2*math.Pi*s.hertz*float64(i)/rate)
		}
		samples[i] = float32(sample)
	}
	return f.Find(samples)
}

func TestOnlyWhatIsHeardIsFound(t *testing.T) {
	for name, c := range map[string]struct {
		got  []Partial
		want []sine
	}{
		"the middle first":      {find(0.001, sine{110, 0.1}, sine{5000, 0.1}, sine{701.3, 0.1}), []sine{{701.3, 0.1}, {110, 0.1}, {5000, 0.1}}},
		"masked by a neighbour": {find(0, sine{1000, 0.3}, sine{1150, 0.01}), []sine{{1000, 0.3}}},
		"as weak, but far away": {find(0, sine{1000, 0.3}, sine{4000, 0.01}), []sine{{1000, 0.3}, {4000, 0.01}}},
		"too high to hear":      {find(0, sine{19000, 0.1}), nil},
		"masked by noise":       {find(0.1, sine{8000, 0.02}), nil},
		"silence":               {find(0), nil},
	} {
		if name == "masked by noise" { // low down, a critical band is so narrow that noise has peaks of its own
			c.got = slices.DeleteFunc(c.got, func(p Partial) bool { return p.Hertz < 2000 })
		}
		if !slices.EqualFunc(c.got, c.want, func(p Partial, s sine) bool {
			return math.Abs(p.Hertz-s.hertz) < 0.3 && math.Abs(p.Amplitude/s.amplitude-1) < 0.05
		}) {
			t.Errorf("%s: found %+v", name, c.got)
		}
	}
}
