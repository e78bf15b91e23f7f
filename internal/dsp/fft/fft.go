// Package fft is the Fourier transform of real sound, in powers of two.
//
// It gives the same values as gonum's dsp/fourier, which takes any length and
// is several times slower: too slow for a vocoder on every voice.
package fft

import (
	"math"
	"math/cmplx"
)

// Real transforms one size. Only New allocates, and one goroutine at a time may use it.
//
// Even and odd samples are packed into a complex sequence of half the size,
// which goes through Stockham's self-sorting passes of radix 4.
type Real struct {
	turns       []complex128 // e^(-2πik/size)
	data, spare []complex128
}

// New returns a transform for a size that is a power of two, from 4 up.
func New(size int) *Real {
	f := &Real{turns: make([]complex128, size), data: make([]complex128, size/2), spare: make([]complex128, size/2)}
	for k := range f.turns {
		f.turns[k] = cmplx.Rect(1, -2*math.Pi*float64(k)/float64(size))
	}
	return f
}

// Forward sets bins, of which there are size/2+1, to the spectrum of samples, and returns them.
func (f *Real) Forward(bins []complex128, samples []float64) []complex128 {
	for i := range f.data {
		f.data[i] = complex(samples[2*i], samples[2*i+1])
	}
	packed := f.transform()
	half := len(packed)
	bins[0], bins[half] = complex(real(packed[0])+imag(packed[0]), 0), complex(real(packed[0])-imag(packed[0]), 0)
	for k := 1; k <= half/2; k++ {
		a, b := packed[k], cmplx.Conj(packed[half-k])
		even, odd := halve(a+b), quarterBack(halve(a-b))*f.turns[k]
		bins[k], bins[half-k] = even+odd, cmplx.Conj(even-odd)
	}
	return bins
}

// Inverse sets samples to size times the sound whose spectrum is bins, and returns them.
func (f *Real) Inverse(samples []float64, bins []complex128) []float64 {
	// Conjugating before and after turns the forward passes around.
	half := len(f.data)
	f.data[0] = complex(real(bins[0])+real(bins[half]), real(bins[half])-real(bins[0]))
	for k := 1; k <= half/2; k++ {
		a, b := cmplx.Conj(bins[k]), bins[half-k]
		even, odd := a+b, quarterBack(a-b)*f.turns[k]
		f.data[k], f.data[half-k] = even+odd, cmplx.Conj(even-odd)
	}
	for i, value := range f.transform() {
		samples[2*i], samples[2*i+1] = real(value), -imag(value)
	}
	return samples
}

func halve(z complex128) complex128 { return complex(real(z)/2, imag(z)/2) }

// quarterBack multiplies by -i.
func quarterBack(z complex128) complex128 { return complex(imag(z), -real(z)) }

// transform returns the spectrum of data, in data or in spare.
func (f *Real) transform() []complex128 {
	from, to := f.data, f.spare
	run := 1
	for ; 4*run <= len(from); run *= 4 {
		pass(to, from, f.turns, run)
		from, to = to, from
	}
	if run < len(from) {
		for i, a := range from[:run] {
			from[i], from[run+i] = a+from[run+i], a-from[run+i]
		}
	}
	return from
}

// pass makes four adjacent runs of out from each four runs of in that lie a quarter apart.
func pass(out, in, turns []complex128, run int) {
	quarter := len(in) / 4
	first, second, third, fourth := in[:quarter], in[quarter:][:quarter], in[2*quarter:][:quarter], in[3*quarter:][:quarter]
	if run == 1 {
		for i, a := range first {
			to := (*[4]complex128)(out[4*i:])
			sum, difference, otherSum, otherDifference := a+third[i], a-third[i], second[i]+fourth[i], quarterBack(second[i]-fourth[i])
			to[0], to[1], to[2], to[3] = sum+otherSum, (difference+otherDifference)*turns[2*i], (sum-otherSum)*turns[4*i], (difference-otherDifference)*turns[6*i]
		}
		return
	}
	for at := 0; at < quarter; at += run {
		once, twice, thrice := turns[2*at], turns[4*at], turns[6*at]
		a, b, c, d := first[at:][:run], second[at:][:run], third[at:][:run], fourth[at:][:run]
		w, x, y, z := out[4*at:][:run], out[4*at+run:][:run], out[4*at+2*run:][:run], out[4*at+3*run:][:run]
		for i := range a {
			sum, difference, otherSum, otherDifference := a[i]+c[i], a[i]-c[i], b[i]+d[i], quarterBack(b[i]-d[i])
			w[i], x[i], y[i], z[i] = sum+otherSum, (difference+otherDifference)*once, (sum-otherSum)*twice, (difference-otherDifference)*thrice
		}
	}
}
