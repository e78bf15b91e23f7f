package fft

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomSamples(size int, seed uint64) []float32 {
	random, samples := rand.New(rand.NewPCG(seed, 1)), make([]float32, size)
	for i := range samples {
		samples[i] = random.Float32()
	}
	return samples
}

// thereAndBack returns the spectrum of random samples under a random window, and what it adds to those samples.
func thereAndBack(size int) (bins Split, sum []float32) {
	f, window := NewSingle(size), randomSamples(size, 2)
	bins, sum = MakeSplit(size/2+1), randomSamples(size, 1)
	f.Forward(bins, sum, window)
	ring := slices.Concat(sum[size-Alignment:], sum[:size-Alignment])
	f.AddInverse(ring, Alignment, bins, window)
	return bins, slices.Concat(ring[Alignment:], ring[:Alignment])
}

func TestSingleAgreesWithRealAndComesBack(t *testing.T) {
	for size := MinSingle; size <= 8192; size *= 2 {
		samples, window, windowed := randomSamples(size, 1), randomSamples(size, 2), make([]float64, size)
		for i := range windowed {
			windowed[i] = float64(samples[i] * window[i])
		}
		bins, sum := thereAndBack(size)
		for k, want := range New(size).Forward(make([]complex128, size/2+1), windowed) {
			if got := complex128(complex(bins.Re[k], bins.Im[k])); !(cmplx.Abs(got-want) < 2e-7*float64(size)) {
				t.Fatalf("size %d: bin %d is %v, want %v", size, k, got, want)
			}
		}
		for i := range sum {
			if got, want := float64(sum[i]-samples[i])/float64(size), windowed[i]*float64(window[i]); !(math.Abs(got-want) < 2e-6) {
				t.Fatalf("size %d: sample %d comes back as %v, want %v", size, i, got, want)
			}
		}
	}
}

func TestKernelsGiveTheSameBitsAsTheirTwins(t *testing.T) {
	for size := MinSingle; size <= 2048; size *= 2 {
		bins, sum := thereAndBack(size)
		a, b, c, d, e := deinterleave, addInterleaved, mirror, radix2, radix4
		deinterleave, addInterleaved, mirror, radix2, radix4 = deinterleaveGo, addInterleavedGo, mirrorGo, radix2Go, radix4Go
		wantBins, wantSum := thereAndBack(size)
		deinterleave, addInterleaved, mirror, radix2, radix4 = a, b, c, d, e
		if !slices.Equal(slices.Concat(bins.Re, bins.Im, sum), slices.Concat(wantBins.Re, wantBins.Im, wantSum)) {
			t.Errorf("they differ at size %d", size)
		}
	}
}

func BenchmarkSingleForward1024(b *testing.B) {
	samples, bins := randomSamples(1024, 1), MakeSplit(513)
	for f := NewSingle(len(samples)); b.Loop(); {
		f.Forward(bins, samples, samples)
	}
}
