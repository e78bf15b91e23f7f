package vocoder

import (
	"github.com/chaosynth/chaosynth/internal/dsp/fft"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

const (
	// blocksPerWindow is how many blocks of output the largest transform spans.
	blocksPerWindow = 8
	// mostOpen is more windows than can overlap the sums at once.
	mostOpen = 2 * overlap << (windowCount - 1)
)

// overlapAdd sums windows of any lengths into blocks of output. Each frame
// is divided by the weight that its windows had there.
type overlapAdd struct {
	sums  [][]float32 // rings
	block [][]float32
	reach int64 // half of the largest transform
	// open has the windows that reach past the blocks so far. Their weights are summed only for
	// the block at hand, which keeps the memory small that a crowd of stretchers goes through.
	open    []span
	weights []float32

	first  int64 // the output frame at which the next block begins
	centre int64 // of the next window
}

// span is a window in the output.
type span struct {
	start   int64
	weights []float32
}

func newOverlapAdd(channels, largestSize int) overlapAdd {
	frames := largestSize / blocksPerWindow
	return overlapAdd{
		sums: planar.Make(channels, largestSize+frames), block: planar.Make(channels, frames), reach: int64(largestSize / 2),
		open: make([]span, 0, mostOpen), weights: make([]float32, frames),
	}
}

// restart empties it, for a first window around frame 0. Half of that window
// lies before frame 0, and next drops it.
func (o *overlapAdd) restart(channels int) {
	o.sums, o.block, o.open = o.sums[:channels], o.block[:channels], o.open[:0]
	planar.Clear(o.sums)
	o.first, o.centre = -o.reach, 0
}

// lookahead is how far past the start of a block its last window may lie.
func (o *overlapAdd) lookahead() int { return int(o.reach) + len(o.weights) }

// place returns where a frame lies in the rings.
func (o *overlapAdd) place(frame int64) int { return int((frame + o.reach) % int64(len(o.sums[0]))) }

// add puts a channel's spectrum around the centre.
func (o *overlapAdd) add(t *transform, channel int, bins fft.Split) {
	t.fft.AddInverse(o.sums[channel], o.place(o.centre-int64(t.size/2)), bins, t.synthesis)
}

// advance ends a window, once each channel has been added.
func (o *overlapAdd) advance(t *transform) {
	o.open = append(o.open, span{o.centre - int64(t.size/2), t.weights})
	o.centre += t.hop()
}

// next calls addWindow until no later window can reach the next block, and returns the block.
func (o *overlapAdd) next(addWindow func()) [][]float32 {
	for {
		end := o.first + int64(len(o.weights))
		for o.centre-o.reach < end {
			addWindow()
		}
		o.weigh(end)
		for channel, ring := range o.sums {
			sum := ring[o.place(o.first):][:len(o.weights)]
			loops.divide(o.block[channel], sum, o.weights)
			clear(sum)
		}
		if o.first = end; end > 0 {
			return o.block
		}
	}
}

// weigh sums the weights of the block that lasts up to a frame, and forgets the windows that end in it.
func (o *overlapAdd) weigh(end int64) {
	clear(o.weights)
	open := o.open[:0]
	for _, s := range o.open {
		last := s.start + int64(len(s.weights))
		if from, to := max(s.start, o.first), min(last, end); from < to {
			loops.add(o.weights[from-o.first:to-o.first], s.weights[from-s.start:])
		}
		if last > end {
			open = append(open, s)
		}
	}
	o.open = open
}
