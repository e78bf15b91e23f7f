// Package vocoder stretches a sound in time and keeps its pitch: a phase
// vocoder with Laroche and Dolson's locking of each bin to its peak.
package vocoder

import (
	"math"
	"math/cmplx"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

const (
	overlap = 4
	// storedHops covers the usual longest transient, half a second, in about 1 MB.
	storedHops = 200
)

// Vocoder makes the stretched sound a hop at a time. Only New allocates.
//
// The sound's first hop passes unstretched, which keeps an attack sharp and on time.
type Vocoder struct {
	fft             *fft.Real
	window, samples []float64
	sum             []float64 // the overlapping frames
	hop             []float32
	power           []float64
	// Room for the source's spectrum at the read point and a hop before, and the last one that was written.
	current, before, written []complex128

	source  *Source
	stretch float64
	frame   int // counted in hops; frame 0 is centred on the sound's start
}

// New returns a vocoder whose window is about 11 ms at a sample rate.
func New(rate int) *Vocoder {
	size := 1 << int(max(math.Round(math.Log2(0.011*float64(rate))), 5))
	spectrum := func() []complex128 { return make([]complex128, size/2+1) }
	v := &Vocoder{
		fft: fft.New(size), window: make([]float64, size), samples: make([]float64, size),
		sum: make([]float64, size), hop: make([]float32, size/overlap), power: make([]float64, size/2+1),
		current: spectrum(), before: spectrum(), written: spectrum(),
	}
	for i := range v.window {
		v.window[i] = (1 - math.Cos(2*math.Pi*float64(i)/float64(size))) / 2
	}
	return v
}

// Source is a sound to stretch. It never changes, so vocoders of one rate may share it.
type Source struct {
	samples []float32
	spectra [][]complex128 // of its first hops, which spares each vocoder two transforms in three
}

// NewSource keeps samples, which must not change afterwards.
func NewSource(samples []float32, rate int) *Source {
	v, s := New(rate), &Source{samples: samples}
	for frame := range min(len(samples)/v.Hop()+overlap, storedHops) {
		s.spectra = append(s.spectra, v.analyse(make([]complex128, len(v.written)), samples, frame))
	}
	return s
}

// Hop is the number of frames that Next returns.
func (v *Vocoder) Hop() int { return len(v.hop) }

// Start begins to make source stretch times as long.
func (v *Vocoder) Start(source *Source, stretch float64) {
	v.source, v.stretch, v.frame = source, stretch, 1-overlap/2
	clear(v.sum)
	for range overlap - 1 { // these frames complete what comes before the start
		v.Next()
	}
}

// Next returns the next hop, which is valid until the next call. Past the end it is silent.
func (v *Vocoder) Next() []float32 {
	hop := len(v.hop)
	if v.frame <= 1 {
		v.analyse(v.written, v.source.samples, v.frame)
	} else {
		frame := 1 + int(math.Round(float64(v.frame-1)/v.stretch))
		v.lock(v.spectrum(v.current, frame), v.spectrum(v.before, frame-1))
	}
	v.frame++
	scale := 1 / (1.5 * float64(len(v.window))) // squared Hann windows sum to 1.5
	for i, sample := range v.fft.Inverse(v.samples, v.written) {
		v.sum[i] += sample * v.window[i] * scale
	}
	for i := range v.hop {
		v.hop[i] = float32(v.sum[i])
	}
	clear(v.sum[copy(v.sum, v.sum[hop:]):])
	return v.hop
}

// spectrum returns a frame of the source, from its store or else in spare.
func (v *Vocoder) spectrum(spare []complex128, frame int) []complex128 {
	if frame < len(v.source.spectra) {
		return v.source.spectra[frame]
	}
	return v.analyse(spare, v.source.samples, frame)
}

func (v *Vocoder) analyse(bins []complex128, samples []float32, frame int) []complex128 {
	start := frame*len(v.hop) - len(v.window)/2
	clear(v.samples)
	for i := max(-start, 0); i < min(len(v.window), len(samples)-start); i++ {
		v.samples[i] = float64(samples[start+i]) * v.window[i]
	}
	return v.fft.Forward(bins, v.samples)
}

// lock turns each hill of the spectrum as a whole, so that its peak advances
// from the last frame as it did in the source over one hop.
func (v *Vocoder) lock(current, before []complex128) {
	for bin, value := range current {
		v.power[bin] = real(value)*real(value) + imag(value)*imag(value)
	}
	for from := 0; from < len(v.power); {
		peak := from
		for peak+1 < len(v.power) && v.power[peak+1] >= v.power[peak] {
			peak++
		}
		to := peak + 1
		for to < len(v.power) && v.power[to] < v.power[to-1] {
			to++
		}
		turn := v.written[peak] * cmplx.Conj(before[peak])
		if size := math.Sqrt(real(turn)*real(turn) + imag(turn)*imag(turn)); size > 1e-100 {
			turn = complex(real(turn)/size, imag(turn)/size)
		} else {
			turn = 1
		}
		for ; from < to; from++ {
			v.written[from] = current[from] * turn
		}
	}
}
