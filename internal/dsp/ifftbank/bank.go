// Package ifftbank is a bank of sines by inverse FFT, after Rodet and Depalle.
//
// Each partial adds the main lobe of a Blackman-Harris window to a spectrum,
// whatever the hop's length, so a large bank is cheaper than oscillators.
// Frequencies hold within a frame, and frames crossfade under triangles.
package ifftbank

import (
	"math"
	"math/cmplx"
	"sync"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

// Hop is the frames from one set of partials to the next.
const Hop = 256

const (
	size       = 4 * Hop
	lobeBins   = 8
	margin     = lobeBins / 2 // bins beyond 0 Hz and half the rate
	lobePlaces = 1024         // between two bins
	turnSteps  = 1 << 14
)

type tables struct {
	lobes [lobePlaces + 1][lobeBins]float64
	turns [turnSteps]complex64
	shape [2 * Hop]float64 // a triangle over the window
}

var sharedTables = sync.OnceValue(func() *tables {
	t := &tables{}
	sinc := func(x float64) float64 { return math.Sin(math.Pi*(x+1e-9)) / (math.Pi * (x + 1e-9)) }
	var window [len(t.shape)]float64
	for term, weight := range []float64{0.35875, 0.48829, 0.14128, 0.01168} {
		for place := range t.lobes {
			for bin := range lobeBins {
				x := float64(bin+1-margin) - float64(place)/lobePlaces
				t.lobes[place][bin] += weight * (sinc(x-float64(term)) + sinc(x+float64(term))) / 4
			}
		}
		for i := range window {
			window[i] += weight * math.Cos(2*math.Pi*float64(term*(i-Hop))/size)
		}
	}
	for i := range t.shape {
		t.shape[i] = (1 - math.Abs(float64(i-Hop))/Hop) / window[i]
	}
	for i := range t.turns {
		t.turns[i] = complex64(cmplx.Rect(1, 2*math.Pi*float64(i)/turnSteps))
	}
	return t
})

// Bank makes one channel. Only New allocates.
type Bank struct {
	*tables
	fft       *fft.Real
	binsPerHz float64
	bins      [size/2 + 1 + 2*margin]complex128
	frame     [size]float64
	tail      [Hop]float64
	sound     [Hop]float32
	phases    []float64 // in turns, half a hop after the last frame's middle
}

// New returns a bank for up to so many partials.
func New(rate, partials int) *Bank {
	b := &Bank{tables: sharedTables(), fft: fft.New(size), binsPerHz: size / float64(rate), phases: make([]float64, partials)}
	b.Reset()
	return b
}

// Reset silences the bank and spreads its phases, as Schroeder did for a low peak.
func (b *Bank) Reset() {
	clear(b.tail[:])
	for i := range b.phases {
		_, b.phases[i] = math.Modf(float64(i*i) * math.Phi)
	}
}

// Next returns the hop in which the last partials give way to these. It is
// valid until the next call. Pans are ignored, and a partial is silent unless
// its frequency is above 0 and below half the rate.
func (b *Bank) Next(partials []additive.Partial) []float32 {
	clear(b.bins[:])
	for i, p := range partials {
		place := p.Frequency * b.binsPerHz
		if !(place > 0 && place < size/2) {
			continue
		}
		// Two frames meet in phase in the middle of their crossfade.
		advance := place * (Hop / 2.0 / size)
		phase := b.phases[i] + advance
		b.phases[i] = phase + advance - float64(int(phase))
		turn, first := b.turns[int(phase*turnSteps+0.5)&(turnSteps-1)], int(place)
		re, im := p.Amplitude*float64(real(turn)), p.Amplitude*float64(imag(turn))
		bins := (*[lobeBins]complex128)(b.bins[first+1:])
		for bin, weight := range &b.lobes[int((place-float64(first))*lobePlaces+0.5)] {
			bins[bin] += complex(re*weight, im*weight)
		}
	}
	// What lies beyond the ends is the mirror image's, reaching in.
	const top = margin + size/2
	for i := range margin + 1 {
		b.bins[margin+i] += cmplx.Conj(b.bins[margin-i])
		b.bins[top-i] += cmplx.Conj(b.bins[top+i])
	}
	b.fft.Inverse(b.frame[:], b.bins[margin:top+1])
	for i := range Hop {
		b.sound[i] = float32(b.tail[i] + b.frame[size-Hop+i]*b.shape[i])
		b.tail[i] = b.frame[i] * b.shape[Hop+i]
	}
	return b.sound[:]
}
