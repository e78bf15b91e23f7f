package fft

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func TestItAgreesWithGonumAndComesBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for size := 4; size <= 8192; size *= 2 {
		samples := make([]float64, size)
		for i := range samples {
			samples[i] = random.NormFloat64()
		}
		f := New(size)
		bins := f.Forward(make([]complex128, size/2+1), samples)
		for k, want := range fourier.NewFFT(size).Coefficients(nil, samples) {
			if !(cmplx.Abs(bins[k]-want) < 1e-9) {
				t.Fatalf("size %d: bin %d is %v, want %v", size, k, bins[k], want)
			}
		}
		for i, got := range f.Inverse(make([]float64, size), bins) {
			if !(math.Abs(got/float64(size)-samples[i]) < 1e-12) {
				t.Fatalf("size %d: sample %d comes back as %v, want %v", size, i, got/float64(size), samples[i])
			}
		}
	}
}

func BenchmarkForward1024(b *testing.B) {
	samples, bins := make([]float64, 1024), make([]complex128, 513)
	b.Run("ours", func(b *testing.B) {
		for f := New(len(samples)); b.Loop(); {
			f.Forward(bins, samples)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for f := fourier.NewFFT(len(samples)); b.Loop(); {
			f.Coefficients(bins, samples)
		}
	})
}
