package additive

import (
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

func TestEveryKernelRingsAsTheFormula(t *testing.T) {
	for _, kernel := range simd.Available() {
		ringer, err := NewRinger(kernel)
		if err != nil {
			t.Fatal(err)
		}
		for _, gains := range [][]float32{{0.5}, {0.3, 0.9}, {0, 0.2, 0, -0.7, 0.4}} {
			sine := Damped{Frequency: 0.031, Glide: 2e-6, Decay: 0.002}
			out := planar.Make(len(gains), 3000)
			ringer.Add(out, 7, 2990, sine, gains)
			for channel, samples := range out {
				for i, got := range samples {
					age, want := float64(i-7), 0.0
					if age >= 0 && age < 2976 {
						want = float64(gains[channel]) * math.Exp(-sine.Decay*age) * math.Sin(2*math.Pi*(sine.Frequency*age+sine.Glide*age*(age-1)/2))
					}
					if math.Abs(float64(got)-want) > 3e-6 {
						t.Fatalf("%v, gains %v: frame %d of channel %d is %g, want %g", kernel, gains, i, channel, got, want)
					}
				}
			}
		}
	}
}
