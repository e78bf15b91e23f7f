package wavelet

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// leastSegment is the smallest tree, in frames.
const leastSegment = 64

// Texture is an endless sound like a model's. Each segment is learned from a
// random stretch of the model and crossfaded with the last. Only NewTexture
// allocates, and the sound does not depend on how it is cut into reads.
type Texture struct {
	// Learning may be changed between reads, and holds from the next segment.
	Learning Learning

	model   *Model
	seeds   *rand.PCG
	learner learner
	source  []float32
	scratch []float32
	fade    []float32 // rising, at equal power
	strands []strand
	next    int // frame of the segment
}

// strand is one channel of a texture.
type strand struct {
	segment, tail []float32
	filter
}

// NewTexture returns a texture whose segments are the largest power of two
// that is no longer than segment frames or than the model.
func NewTexture(model *Model, segment int, seed uint64) *Texture {
	size := 1 << min(bits.Len(uint(max(min(segment, len(model.white[0])), leastSegment)))-1, MaxLevels)
	t := &Texture{
		Learning: DefaultLearning, model: model, seeds: rand.NewPCG(0, 0),
		source: make([]float32, size), scratch: make([]float32, size+taps),
		fade: make([]float32, size/8), strands: make([]strand, model.Channels()),
	}
	t.learner = learner{random: rand.New(t.seeds), origin: make([]int32, size), parent: make([]int32, size/2)}
	for i := range t.fade {
		t.fade[i] = float32(math.Sin(math.Pi / 2 * (float64(i) + 0.5) / float64(len(t.fade))))
	}
	for i := range t.strands {
		t.strands[i] = strand{segment: make([]float32, size), tail: make([]float32, len(t.fade))}
	}
	t.Restart(seed)
	return t
}

// Restart begins the sound that belongs to a seed.
func (t *Texture) Restart(seed uint64) {
	t.seeds.Seed(seed, 0)
	t.next = -1
	for i, s := range t.strands {
		t.strands[i] = strand{segment: s.segment, tail: s.tail}
	}
}

// Read replaces out, one slice for each of the model's channels, with the next frames.
func (t *Texture) Read(out [][]float32) {
	stride := len(t.source) - len(t.fade)
	for done := 0; done < len(out[0]); {
		if t.next < 0 || t.next == stride {
			t.grow()
		}
		count := min(len(out[0])-done, stride-t.next)
		for channel := range t.strands {
			s := &t.strands[channel]
			for i, white := range s.segment[t.next:][:count] {
				out[channel][done+i] = float32(s.colour(float64(white), &t.model.colour))
			}
		}
		done, t.next = done+count, t.next+count
	}
}

// grow makes the next segment. The first channel decides the moves for all, which keeps the image.
func (t *Texture) grow() {
	size, frames := len(t.source), len(t.model.white[0])
	// Stretches may wrap, so that the model's ends are heard as often as its middle.
	start := t.learner.random.IntN(frames)
	for channel := range t.strands {
		s := &t.strands[channel]
		copy(s.tail, s.segment[size-len(s.tail):])
		for filled := copy(t.source, t.model.white[channel][start:]); filled < size; {
			filled += copy(t.source[filled:], t.model.white[channel])
		}
		decompose(t.source, t.scratch)
		if channel == 0 {
			t.learner.learn(t.source, &t.Learning)
		}
		t.arrange(s.segment)
		recompose(s.segment, t.scratch)
		if t.next < 0 {
			continue
		}
		for i, rising := range t.fade {
			s.segment[i] = s.segment[i]*rising + s.tail[i]*t.fade[len(t.fade)-1-i]
		}
	}
	t.next = 0
}

// arrange puts the source's nodes where the learner says, each level at its gain.
func (t *Texture) arrange(tree []float32) {
	var gain float32
	for octave, first := 0, len(tree)/2; first > 0; octave, first = octave+1, first/2 {
		gain = float32(math.Pow(10, t.Learning.Decibels[octave]/20))
		for node := first; node < 2*first; node++ {
			tree[node] = gain * t.source[t.learner.origin[node]]
		}
	}
	tree[0] = gain * t.source[0]
}
