package fft

import (
	"math"
	"math/cmplx"
)

// lanes is the number of values that a vector kernel takes at once.
const lanes = 8

const (
	// MinSingle is the least size of a Single.
	MinSingle = 64
	// Alignment is the number of samples that a Single's kernels write at once.
	Alignment = 2 * lanes
)

// Split is complex numbers with their real and imaginary parts apart, as vector code wants them.
type Split struct{ Re, Im []float32 }

// MakeSplit returns count zeros.
func MakeSplit(count int) Split { return Split{make([]float32, count), make([]float32, count)} }

// Slice returns a view of the numbers from up to to.
func (s Split) Slice(from, to int) Split { return Split{s.Re[from:to], s.Im[from:to]} }

// Clear sets every number to 0.
func (s Split) Clear() { clear(s.Re); clear(s.Im) }

// Set rounds z into place i.
func (s Split) Set(i int, z complex128) { s.Re[i], s.Im[i] = float32(real(z)), float32(imag(z)) }

func (s Split) swapped() Split { return Split{s.Im, s.Re} }

// Single is Real in single precision, for the audio path. With vector kernels
// it is several times as fast, and gives the same bits as without them.
// Only NewSingle allocates, and one goroutine at a time may use it.
type Single struct {
	twiddles [][]float32 // of each pass of radix 4; see twiddlesOf
	// A bin is a weighted sum of one packed bin and the conjugate of its mirror image, and the other way round.
	unpack, pack [2]Split
	data, spare  Split
}

// NewSingle returns a transform for a size that is a power of two, from MinSingle up.
func NewSingle(size int) *Single {
	half := size / 2
	f := &Single{
		unpack: [2]Split{MakeSplit(half), MakeSplit(half)}, pack: [2]Split{MakeSplit(half), MakeSplit(half)},
		data: MakeSplit(half + 1), spare: MakeSplit(half + 1),
	}
	for k := range half {
		turn := 1i * cmplx.Rect(1, -2*math.Pi*float64(k)/float64(size))
		for i, weight := range [2]complex128{1 - turn, 1 + turn} {
			f.unpack[i].Set(k, weight/2)
			f.pack[i].Set(k, cmplx.Conj(weight))
		}
	}
	for run := 1; 4*run <= half; run *= 4 {
		f.twiddles = append(f.twiddles, twiddlesOf(half, run))
	}
	return f
}

// twiddlesOf lays out a pass's factors as its kernel reads them. For each vector of
// butterflies there are six vectors: the real and imaginary parts of three factors.
func twiddlesOf(count, run int) []float32 {
	twiddles := make([]float32, 6*count/4)
	for i := range count / 4 {
		for j := range 3 {
			sin, cos := math.Sincos(-2 * math.Pi * float64((j+1)*(i&^(run-1))) / float64(count))
			at := 6*(i&^(lanes-1)) + 2*j*lanes + i%lanes
			twiddles[at], twiddles[at+lanes] = float32(cos), float32(sin)
		}
	}
	return twiddles
}

// Forward sets the first size/2+1 of bins to the spectrum of samples times window.
func (f *Single) Forward(bins Split, samples, window []float32) {
	half := len(f.data.Re) - 1
	deinterleave(f.data.Re[:half], f.data.Im[:half], samples[:2*half], window[:2*half])
	packed := f.transform(f.data, f.spare)
	packed.Re[half], packed.Im[half] = packed.Re[0], packed.Im[0]
	mirror(bins.Slice(0, half), packed, f.unpack[0], f.unpack[1])
	bins.Re[half], bins.Im[half] = packed.Re[0]-packed.Im[0], 0
}

// AddInverse adds the sound whose spectrum is bins, times size and times window, to a ring
// from a place on. That place and the ring's length must be multiples of Alignment.
// It clears the imaginary parts at 0 Hz and at the Nyquist frequency, which real sound cannot have.
func (f *Single) AddInverse(ring []float32, from int, bins Split, window []float32) {
	half := len(f.data.Re) - 1
	bins.Im[0], bins.Im[half] = 0, 0
	mirror(f.data.Slice(0, half), bins.Slice(0, half+1), f.pack[0], f.pack[1])
	// Swapping the parts before and after turns the forward passes around.
	packed := f.transform(f.data.swapped(), f.spare.swapped()).swapped()
	pairs := min(half, (len(ring)-from)/2)
	addInterleaved(packed.Re[:pairs], packed.Im[:pairs], ring[from:][:2*pairs], window[:2*half])
	if pairs < half {
		addInterleaved(packed.Re[pairs:half], packed.Im[pairs:half], ring[:2*(half-pairs)], window[2*pairs:])
	}
}

// transform returns the spectrum of from, in from or in to.
func (f *Single) transform(from, to Split) Split {
	half, run := len(from.Re)-1, 1
	for _, twiddles := range f.twiddles {
		radix4(to.Slice(0, half), from.Slice(0, half), twiddles, run)
		from, to, run = to, from, 4*run
	}
	if run < half {
		radix2(from.Re[:run], from.Re[run:half])
		radix2(from.Im[:run], from.Im[run:half])
	}
	return from
}
