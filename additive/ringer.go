package additive

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
)

// Damped is a sine that starts at a rising zero crossing, dies away and may glide, as a bubble rings.
type Damped struct {
	Frequency float64 // at its start, in cycles per frame, below 0.5
	Glide     float64 // what the frequency gains in each frame
	Decay     float64 // the amplitude falls as exp(-Decay × frames)
}

// RingMultiple divides the length of every span that a [Ringer] renders.
const RingMultiple = 2 * rowFrames

// Ringer renders damped sines, each in one go. It never allocates, and one goroutine at a time may use it.
type Ringer struct {
	ringing func(first, second []float32, r *ring)
	ring    ring
}

// ring is a damped sine at its start. The assembly knows its layout.
type ring struct {
	envelope [rowFrames]float32 // the first row's, at the first channel's gain
	chirp                       // whose gain is what the envelope keeps from row to row
}

// NewRinger returns a ringer with a family of kernels; the zero value picks the fastest.
func NewRinger(kernel granular.Kernel) (*Ringer, error) {
	kernel, err := kernel.Resolve()
	return &Ringer{ringing: kernelsFor(kernel).ringing}, err
}

// Add adds a sine to the channels of out, at a gain for each, from a frame up to
// another. Their difference is rounded down to a multiple of RingMultiple.
func (r *Ringer) Add(out [][]float32, from, to int, sine Damped, gains []float32) {
	if to -= (to - from) % RingMultiple; to <= from {
		return
	}
	const turn = 0x1p64
	glide := uint64(int64(sine.Glide * turn))
	o := oscillator{sine: newSine(uint64(sine.Frequency*turn), glide)}
	r.ring.set(&o, instant{})
	kept := math.Exp(-sine.Decay)
	// A panned sound is on two channels, so they are taken in pairs.
	for first := nextHeard(gains, 0); first < len(gains); {
		second := nextHeard(gains, first+1)
		r.ring.gain = r.ring.fill(float64(gains[first]), kept)
		if second == len(gains) {
			r.ring.balance = 0
			r.ringing(out[first][from:to], out[first][from:to], &r.ring)
			return
		}
		r.ring.balance = gains[second] / gains[first]
		r.ringing(out[first][from:to], out[second][from:to], &r.ring)
		first = nextHeard(gains, second+1)
	}
}

func newSine(step, bend uint64) sine {
	const risingZero = 3 << 62
	return sine{phase: risingZero, step: step, bend: bend}
}

// nextHeard returns the first channel from one on whose gain is above -200 dB, or the number of channels.
func nextHeard(gains []float32, from int) int {
	for from < len(gains) && !(max(gains[from], -gains[from]) > 1e-10) {
		from++
	}
	return from
}

// fill sets the first row's envelope, and returns what a row keeps of the one before.
func (r *ring) fill(gain, kept float64) float32 {
	twice := kept * kept
	even, odd := gain, gain*kept
	for lane := 0; lane < rowFrames; lane += 2 {
		r.envelope[lane], r.envelope[lane+1] = float32(even), float32(odd)
		even, odd = even*twice, odd*twice
	}
	return float32(even / gain)
}

// ringingGo adds to the first channel before it reads the second, which may be the same.
func ringingGo(first, second []float32, r *ring) {
	for lane := range uint32(rowFrames) {
		phase := r.phase + lane*r.step + lane*(lane-1)/2*r.bend
		step, envelope := r.rowStep+lane*r.rowStepPerLane, r.envelope[lane]
		for i := int(lane); i < len(first); i += rowFrames {
			y := envelope * cosine[float32](phase)
			first[i] += y
			second[i] += y * r.balance
			phase, step, envelope = phase+step, step+r.rowBend, envelope*r.gain
		}
	}
}
