package vocoder

import (
	"github.com/chaosynth/chaosynth/internal/dsp/fft"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

// overlapAdd sums windows of any lengths into blocks of output. Each frame
// is divided by the weight that its windows had there.
type overlapAdd struct {
	sums    [][]float32
	weights []float32
	block   [][]float32
	reach   int64 // half of the largest transform

	first  int64 // the output frame at the start of sums
	centre int64 // of the next window
}

func newOverlapAdd(channels, largestSize, blockFrames int) overlapAdd {
	return overlapAdd{
		sums: planar.Make(channels, largestSize+blockFrames), weights: make([]float32, largestSize+blockFrames),
		block: planar.Make(channels, blockFrames), reach: int64(largestSize / 2),
	}
}

// restart empties it, for a first window around frame 0. Half of that window
// lies before frame 0, and next drops it.
func (o *overlapAdd) restart(channels int) {
	o.sums, o.block = o.sums[:channels], o.block[:channels]
	planar.Clear(o.sums)
	clear(o.weights)
	o.first, o.centre = -o.reach, 0
}

// add puts a channel's spectrum around the centre.
func (o *overlapAdd) add(t *transform, channel int, bins fft.Split) {
	t.fft.AddInverse(o.under(t, o.sums[channel]), bins, t.synthesis)
}

// advance ends a window, once each channel has been added.
func (o *overlapAdd) advance(t *transform) {
	loops.add(o.under(t, o.weights), t.weights)
	o.centre += t.hop()
}

func (o *overlapAdd) under(t *transform, frames []float32) []float32 {
	return frames[int(o.centre-o.first)-t.size/2:][:t.size]
}

// next calls addWindow until no later window can reach the next block, and returns the block.
func (o *overlapAdd) next(addWindow func()) [][]float32 {
	frames := len(o.block[0])
	for {
		for o.centre-o.reach < o.first+int64(frames) {
			addWindow()
		}
		for channel, sum := range o.sums {
			if o.first >= 0 {
				loops.divide(o.block[channel], sum, o.weights)
			}
			clear(sum[copy(sum, sum[frames:]):])
		}
		clear(o.weights[copy(o.weights, o.weights[frames:]):])
		if o.first += int64(frames); o.first > 0 {
			return o.block
		}
	}
}
