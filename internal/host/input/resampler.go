package input

import (
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/resample"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

// filter is short, since its reach is latency.
var filter = resample.Filter{Reach: 24, Cutoff: 0.46, Window: resample.BlackmanHarris}

// phases is the number of positions between two frames that have weights; others are interpolated.
const phases = 256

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
	taps := filter.Phases(phases, max(ratio, 1))
	size := len(taps[0])
	return &resampler{
		ratio: ratio, taps: taps, weights: make([]float32, size), frame: make([]float32, channels),
		history: planar.Make(channels, 2*size), position: float64(size/2 + 1),
	}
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
				block[channel][i] = resample.Dot(history, 0, r.weights)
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
