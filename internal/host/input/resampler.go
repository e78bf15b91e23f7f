package input

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

// The filter is a sinc under a Blackman-Harris window, cut off just below half the lower rate.
const (
	reach  = 24 // frames to each side, at the lower rate
	cutoff = 0.46
	phases = 256 // positions between two frames; others are interpolated
)

// resampler reads a queue at a speed that may change from block to block.
type resampler struct {
	ratio   float64     // source frames to one of the engine's
	taps    [][]float32 // by phase
	weights []float32
	frame   []float32

	// history has each channel's latest frames twice over, so that they lie in order from oldest on.
	history [][]float32
	oldest  int
	// position is where the next frame lies, counted from the last before the middle of the history.
	position float64
}

func newResampler(from, to, channels int) *resampler {
	ratio := float64(from) / float64(to)
	stretch := max(ratio, 1)
	half := int(math.Ceil(reach * stretch))
	r := &resampler{ratio: ratio, weights: make([]float32, 2*half), frame: make([]float32, channels), position: float64(half + 1)}
	for phase := range phases + 1 {
		taps := make([]float32, 2*half)
		for i := range taps {
			distance := float64(i-half+1) - float64(phase)/phases
			taps[i] = float32(sinc(2*cutoff*distance/stretch) * 2 * cutoff / stretch * window(distance/float64(half)))
		}
		r.taps = append(r.taps, taps)
	}
	for range channels {
		r.history = append(r.history, make([]float32, 4*half))
	}
	return r
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// window runs from -1 to 1.
func window(x float64) float64 {
	return 0.35875 + 0.48829*math.Cos(math.Pi*x) + 0.14128*math.Cos(2*math.Pi*x) + 0.01168*math.Cos(3*math.Pi*x)
}

// padding is the silent frames that bring a source's last frame out of the filter.
func (r *resampler) padding() int { return len(r.weights) / 2 }

// read fills block from a frame on, as far as the queue lasts, and returns how
// many frames that was. At the source's own rate and speed it changes no bit.
func (r *resampler) read(block [][]float32, from int, queue *ring.Queue[float32], speed float64) int {
	step, size := r.ratio*speed, len(r.weights)
	for i := from; i < len(block[0]); i++ {
		for ; r.position >= 1; r.position-- {
			if !r.take(queue) {
				return i - from
			}
		}
		exact := step == 1 && r.position == 0
		if !exact {
			r.weigh()
		}
		for channel, history := range r.history {
			if history = history[r.oldest:][:size]; exact {
				block[channel][i] = history[size/2-1]
			} else {
				block[channel][i] = dot(history, r.weights)
			}
		}
		r.position += step
	}
	return len(block[0]) - from
}

func (r *resampler) take(queue *ring.Queue[float32]) bool {
	if queue.Read(r.frame) == 0 { // frames are written whole
		return false
	}
	size := len(r.weights)
	for channel, sample := range r.frame {
		r.history[channel][r.oldest], r.history[channel][r.oldest+size] = sample, sample
	}
	if r.oldest++; r.oldest == size {
		r.oldest = 0
	}
	return true
}

// restart makes the next read fill the history afresh, so that nothing is filtered across a gap.
func (r *resampler) restart() { r.position = float64(len(r.weights)) }

// owed is how many frames the next read takes before it makes one.
func (r *resampler) owed() int { return int(r.position) }

// skip passes over frames.
func (r *resampler) skip(queue *ring.Queue[float32], frames int) {
	for range frames {
		r.take(queue)
	}
}

func (r *resampler) weigh() {
	phase := int(r.position * phases)
	between := float32(r.position*phases - float64(phase))
	before, after := r.taps[phase][:len(r.weights)], r.taps[phase+1][:len(r.weights)]
	for i := range r.weights {
		r.weights[i] = before[i] + between*(after[i]-before[i])
	}
}

// dot takes slices of one even length.
func dot(a, b []float32) float32 {
	var even, odd float32
	for i := 1; i < len(a) && i < len(b); i += 2 {
		even += a[i-1] * b[i-1]
		odd += a[i] * b[i]
	}
	return even + odd
}
