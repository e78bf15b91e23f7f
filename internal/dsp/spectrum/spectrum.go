// Package spectrum takes short-time spectra, for analysis, for pictures and for comparing sounds.
package spectrum

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

// Hann returns a periodic Hann window with a gain at its middle. Under a gain
// of 4/size, a sine's bin holds its amplitude.
func Hann(size int, gain float64) []float64 {
	window := make([]float64, size)
	for i := range window {
		window[i] = gain * (1 - math.Cos(2*math.Pi*float64(i)/float64(size))) / 2
	}
	return window
}

// SizeNear returns the power of two that is nearest in ratio to a number of frames.
func SizeNear(frames float64) int { return 1 << max(int(math.Round(math.Log2(frames))), 2) }

// Power is the squared magnitude of a bin.
func Power(bin complex128) float64 { return real(bin)*real(bin) + imag(bin)*imag(bin) }

// Analyser takes spectra under one window. Only New allocates, and one goroutine at a time may use it.
type Analyser struct {
	Window []float64
	// Bins is the latest spectrum, from 0 Hz to half the rate.
	Bins []complex128

	fft     *fft.Real
	samples []float64
}

// New takes a window whose size is a power of two.
func New(window []float64) *Analyser {
	size := len(window)
	return &Analyser{Window: window, Bins: make([]complex128, size/2+1), fft: fft.New(size), samples: make([]float64, size)}
}

// Analyse sets and returns Bins for the window that begins at a frame. There is silence around the samples.
func (a *Analyser) Analyse(samples []float32, start int) []complex128 {
	clear(a.samples)
	for i := max(-start, 0); i < min(len(a.Window), len(samples)-start); i++ {
		a.samples[i] = float64(samples[start+i]) * a.Window[i]
	}
	return a.fft.Forward(a.Bins, a.samples)
}

// Inverse returns the sound of Bins, times the size. It is valid until the next call of either method.
func (a *Analyser) Inverse() []float64 { return a.fft.Inverse(a.samples, a.Bins) }
