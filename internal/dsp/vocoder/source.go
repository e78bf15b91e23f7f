package vocoder

import (
	"math"
	"slices"
)

// A Reader is sound that can be read at any position. It is silent where it holds nothing.
type Reader interface {
	Read(dst []float32, channel int, position int64)
}

// Source is a sound to stretch.
type Source struct {
	sound    Reader
	channels int
	rate     float64
	frames   int64 // so far, if it is live
	live     bool
	guide    *guide // nil unless a Clean will read it
	// looped is a prepared recording with its end before its start.
	looped *Source
}

// NewSource returns a recording as a source. It keeps the samples, which must not change afterwards.
func NewSource(channels [][]float32, rate float64) *Source {
	return &Source{sound: playable(channels), channels: len(channels), rate: rate, frames: int64(len(channels[0]))}
}

// NewLiveSource returns a delay line as a source. Extend tells it of each write.
func NewLiveSource(line Reader, channels int, rate float64) *Source {
	return &Source{sound: line, channels: channels, rate: rate, live: true}
}

// Prepare finds the attacks and chooses the windows, as a Clean needs. It allocates, and returns the source.
// capacity is the frames that it can hold: a recording's length, or a delay line's.
// A prepared recording never changes, so stretchers may share it.
func (s *Source) Prepare(capacity int) *Source {
	s.guide = newGuide(s, capacity)
	if !s.live {
		s.guide.finish()
		s.looped = &Source{sound: endFirst{s.sound, s.frames}, channels: s.channels, rate: s.rate, frames: s.frames}
	}
	return s
}

// Extend takes in a live source up to the frames that have been written.
func (s *Source) Extend(written int64) {
	if s.frames = written; s.guide != nil {
		s.guide.extend(written)
	}
}

// Channels counts the channels.
func (s *Source) Channels() int { return s.channels }

// recording is the Reader of sound in memory.
type recording [][]float32

// playable silences samples that are NaN or above +120 dBFS, in a copy. A phase
// that is carried from window to window would never recover from them.
func playable(channels [][]float32) recording {
	unplayable := func(sample float32) bool { return !(sample >= -1<<20 && sample <= 1<<20) }
	sound := slices.Clone(channels)
	for channel, samples := range channels {
		if !slices.ContainsFunc(samples, unplayable) {
			continue
		}
		sound[channel] = make([]float32, len(samples))
		for i, sample := range samples {
			if !unplayable(sample) {
				sound[channel][i] = sample
			}
		}
	}
	return sound
}

func (r recording) Read(dst []float32, channel int, position int64) {
	samples := r[channel]
	before := min(max(-position, 0), int64(len(dst)))
	clear(dst[:before])
	dst = dst[before:]
	clear(dst[copy(dst, samples[min(max(position, 0), int64(len(samples))):]):])
}

// endFirst is a Reader whose last frames also lie before frame 0.
type endFirst struct {
	Reader
	frames int64
}

func (r endFirst) Read(dst []float32, channel int, position int64) {
	r.Reader.Read(dst, channel, position)
	if position < 0 {
		r.Reader.Read(dst[:min(-position, int64(len(dst)))], channel, position+r.frames)
	}
}

// Course is how the head moves through a source, until it is given another.
type Course struct {
	// The head is at Position in the source when the output is at Frame.
	Position, Frame float64
	// Pace is the source frames for each output frame: 1 over the factor. At 0 the sound is frozen.
	Pace float64
	// The head stays from From up to To. If Loops, it goes round.
	From, To float64
	Loops    bool
}

// at returns where the head is at an output frame.
func (c *Course) at(frame int64) float64 {
	head := c.Position + c.Pace*(float64(frame)-c.Frame)
	if c.Loops && head >= c.To {
		return c.From + math.Mod(head-c.From, c.To-c.From)
	}
	return min(max(head, c.From), c.To)
}

// A Stretcher makes the stretched sound a block at a time, at its source's rate.
type Stretcher interface {
	// Start begins again at output frame 0. The seed decides the random phases.
	Start(source *Source, seed uint64)
	// Next returns the next block, which is valid until the next call. The course
	// must be good for Lookahead frames past the block's start.
	Next(course Course) [][]float32
	// Lookahead is at least the length of a block.
	Lookahead() int
	// Lag is how far the head must stay behind the end of a live source at a pace.
	Lag(pace float64) int
}
