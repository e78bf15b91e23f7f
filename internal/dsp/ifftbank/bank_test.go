package ifftbank

import (
	"fmt"
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
)

const rate = 48000

func TestAPartialIsAPureSineAtAnyFrequency(t *testing.T) {
	for _, want := range []float64{30, 1234.5, 23950} {
		var out []float32
		for bank := New(rate, 2); len(out) < rate; {
			out = append(out, bank.Next([]additive.Partial{{Frequency: want, Amplitude: 0.5}, {Frequency: rate, Amplitude: 1}})...)
		}
		spectrum := measure.NewSpectrum(out, rate)
		hz, amplitude := spectrum.Strongest(10, rate/2)
		if rest := 10 * math.Log10(1-spectrum.PowerShare(want-12, want+12)); math.Abs(hz-want) > 0.1 || math.Abs(amplitude-0.5) > 0.001 || !(rest < -70) {
			t.Errorf("%v Hz gives %.2f Hz at %.4f, and the rest is at %.1f dB", want, hz, amplitude, rest)
		}
	}
}

// BenchmarkBanks times one hop of 256 stereo frames, in which every partial
// takes a new frequency. Only the gliding oscillators move within the hop.
func BenchmarkBanks(b *testing.B) {
	layout, _ := granular.NewLayout(2)
	out := [][]float32{make([]float32, Hop), make([]float32, Hop)}
	for _, count := range []int{10, 50, 200, 1000, 10_000} {
		var sets [2][]additive.Partial
		for i := range 2 * count {
			sets[i%2] = append(sets[i%2], additive.Partial{Frequency: 200 + 8000*float64(i)/float64(count), Amplitude: 1e-4})
		}
		b.Run(fmt.Sprintf("%d/inverse", count), func(b *testing.B) {
			for bank, hop := New(rate, count), 0; b.Loop(); hop++ {
				for i, sample := range bank.Next(sets[hop%2]) {
					out[0][i] += 0.7 * sample
					out[1][i] += 0.7 * sample
				}
			}
		})
		for glide, name := range []string{"steady", "gliding"} {
			b.Run(fmt.Sprintf("%d/%s", count, name), func(b *testing.B) {
				synth, err := additive.New(additive.Config{Rate: rate, Layout: layout, Partials: count, Particles: 2, Workers: 1})
				if err != nil {
					b.Fatal(err)
				}
				defer synth.Close()
				particle := additive.Particle{Length: 2 * Hop, Glide: glide * 2 * Hop, Envelope: granular.Envelope{Attack: Hop, Release: Hop}}
				for hop := 0; b.Loop(); hop++ {
					particle.Onset, particle.Partials = int64(hop)*Hop, sets[hop%2]
					synth.Start(particle)
					synth.Mix(out, particle.Onset)
				}
			})
		}
	}
}
