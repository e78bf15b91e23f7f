// Package measure takes the measurements by which tests judge a sound.
package measure

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Decibels converts an amplitude.
func Decibels(amplitude float64) float64 { return 20 * math.Log10(amplitude) }

// Cents is the interval from reference up to hz.
func Cents(hz, reference float64) float64 { return 1200 * math.Log2(hz/reference) }

// RMS is the root mean square.
func RMS(samples []float32) float64 {
	sum := 0.0
	for _, sample := range samples {
		sum += float64(sample) * float64(sample)
	}
	return math.Sqrt(sum / float64(len(samples)))
}

// Peak is the largest magnitude, or NaN if any sample is.
func Peak(samples []float32) (peak float64) {
	for _, sample := range samples {
		peak = max(peak, math.Abs(float64(sample)))
	}
	return peak
}

// Difference is the largest difference between two sounds of one length.
func Difference(a, b []float32) (largest float64) {
	for i := range a {
		largest = max(largest, math.Abs(float64(a[i]-b[i])))
	}
	return largest
}

// Kink is the largest second difference. A sine of amplitude a and w radians
// per frame has a·w², so on a low sound a click stands far above the rest.
func Kink(samples []float32) (largest float64) {
	for i := 2; i < len(samples); i++ {
		largest = max(largest, math.Abs(float64(samples[i]-2*samples[i-1]+samples[i-2])))
	}
	return largest
}

// Spectrum is the amplitude at each frequency, on which a sine reads as its own amplitude.
type Spectrum struct {
	Bins  []float64
	BinHz float64
}

// NewSpectrum analyses samples under a sin⁸ window, whose side lobes are below
// -120 dB from 10 cycles per window on. Tests measure with it, so it shares
// no transform with the code that they check.
func NewSpectrum(samples []float32, rate float64) Spectrum {
	padded := make([]float64, 2<<bits.Len(uint(len(samples))))
	sum := 0.0
	for i, sample := range samples {
		weight := math.Pow(math.Sin(math.Pi*(float64(i)+0.5)/float64(len(samples))), 8)
		padded[i], sum = float64(sample)*weight, sum+weight
	}
	s := Spectrum{BinHz: rate / float64(len(padded))}
	for _, c := range fourier.NewFFT(len(padded)).Coefficients(nil, padded) {
		s.Bins = append(s.Bins, 2*cmplx.Abs(c)/sum)
	}
	return s
}

// Strongest returns the frequency and amplitude of the highest point from low to high Hz.
func (s Spectrum) Strongest(low, high float64) (hz, amplitude float64) {
	first, last := max(int(low/s.BinHz), 1), min(int(high/s.BinHz), len(s.Bins)-2)
	best := first
	for bin := first; bin <= last; bin++ {
		if s.Bins[bin] > s.Bins[best] {
			best = bin
		}
	}
	a, b, c := math.Log(s.Bins[best-1]), math.Log(s.Bins[best]), math.Log(s.Bins[best+1])
	if !(b > a && b > c) {
		return float64(best) * s.BinHz, s.Bins[best]
	}
	shift := (a - c) / (2 * (a - 2*b + c)) // the top of a parabola through the three
	return (float64(best) + shift) * s.BinHz, math.Exp(b - (a-c)*shift/4)
}

// PowerShare is the part of all power that lies from low to high Hz.
func (s Spectrum) PowerShare(low, high float64) float64 {
	inside, all := 0.0, 0.0
	for bin, amplitude := range s.Bins {
		all += amplitude * amplitude
		if hz := float64(bin) * s.BinHz; hz >= low && hz < high {
			inside += amplitude * amplitude
		}
	}
	return inside / all
}
