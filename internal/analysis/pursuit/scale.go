package pursuit

import (
	"math"
	"math/cmplx"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/fft"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

// scale is the grains of one length. Their envelope is the pool's own, so
// that what a scene plays is what was subtracted.
type scale struct {
	envelope []float32
	energy   float64 // of the envelope
	fft      *fft.Real
	samples  []float64
	bins     []complex128
	wave     []complex128
}

func newScale(length int) *scale {
	s := &scale{
		envelope: make([]float32, length), fft: fft.New(length),
		samples: make([]float64, length), bins: make([]complex128, length/2+1), wave: make([]complex128, length),
	}
	granular.Envelope{Shape: granular.Gaussian}.Fill(s.envelope, 0, length)
	for _, gain := range s.envelope {
		s.energy += float64(gain * gain)
	}
	return s
}

// best returns about how much energy the best grain at the start of rest would take, and its cycles.
func (s *scale) best(rest []float64) (energy, cycles float64) {
	for i, gain := range s.envelope {
		s.samples[i] = rest[i] * float64(gain)
	}
	s.fft.Forward(s.bins, s.samples)
	power := func(bin int) float64 {
		return real(s.bins[bin])*real(s.bins[bin]) + imag(s.bins[bin])*imag(s.bins[bin])
	}
	// Below two cycles a grain overlaps its mirror image, and would promise too much.
	top, most := 2, 0.0
	for bin := 2; bin < len(s.bins)-1; bin++ {
		if p := power(bin); p > most {
			top, most = bin, p
		}
	}
	cycles = float64(top)
	if below, above := power(top-1), power(top+1); min(below, above) > 0 && max(below, above) < most {
		a, c := math.Log(below/most), math.Log(above/most)
		cycles += (a - c) / (2 * (a + c)) // a Gaussian's spectrum is a parabola in dB
	}
	return 2 * most / s.energy, cycles
}

// take subtracts the grain of so many cycles whose amplitude and phase fit
// best, and returns it with the energy that it took.
func (s *scale) take(rest []float64, cycles, rate float64) (template.Grain, float64) {
	length := float64(len(s.envelope))
	turn, step := complex(1, 0), cmplx.Rect(1, 2*math.Pi*cycles/length)
	var cosCos, sinSin, cosSin, withCos, withSin float64
	for i, gain := range s.envelope {
		cos, sin := float64(gain)*real(turn), float64(gain)*imag(turn)
		s.wave[i], turn = complex(cos, sin), turn*step
		cosCos, sinSin, cosSin = cosCos+cos*cos, sinSin+sin*sin, cosSin+cos*sin
		withCos, withSin = withCos+rest[i]*cos, withSin+rest[i]*sin
	}
	determinant := cosCos*sinSin - cosSin*cosSin
	a, b := (withCos*sinSin-withSin*cosSin)/determinant, (withSin*cosCos-withCos*cosSin)/determinant
	for i, wave := range s.wave {
		rest[i] -= a*real(wave) + b*imag(wave)
	}
	grain := template.Grain{Length: length / rate, Hertz: cycles * rate / length, Amplitude: math.Hypot(a, b), Phase: math.Atan2(a, b) / (2 * math.Pi)}
	return grain, a*withCos + b*withSin
}
