package additive

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
)

// Partial is one sine of a particle. It is silent, and costs nothing, unless
// its frequency is above 0 and below half the sample rate and its amplitude is
// finite and not 0.
type Partial struct {
	Frequency float64 // Hz
	Amplitude float64 // linear; 1 is full scale
	Pan       float64 // as for [granular.Layout.Pan]
}

// Particle is a bank of sines under one envelope.
type Particle struct {
	Onset    int64 // the frame at which it begins
	Length   int   // frames
	Envelope granular.Envelope
	// Glide is the frames over which each partial bends, evenly in Hz, from
	// the frequency that the previous particle's partial of the same index
	// has at Onset. A partial with no playable frequency before it does not
	// bend.
	Glide int
	// Partials are copied by Start. Those beyond Config.Partials are ignored.
	Partials []Partial
}

// timing is what the partials of a particle share, in frames.
type timing struct {
	onset  int64
	length int
	glide  int
}

func timingOf(p Particle) timing {
	length := min(int64(p.Length), math.MaxInt64-max(p.Onset, 0))
	// The limit keeps the square of a glide within 64 bits.
	return timing{onset: p.Onset, length: int(length), glide: max(0, min(p.Glide, math.MaxInt32))}
}

func (t timing) end() int64 { return t.onset + int64(t.length) }

// instant is a frame of a particle, in the terms that give a sine's phase.
type instant struct {
	age       uint64 // frames since the onset, modulo 2^64
	glideLeft uint64 // frames
	bends     uint64 // 1 + 2 + ... + glideLeft
}

func (t timing) instant(age int64) instant {
	left := uint64(max(0, int64(t.glide)-max(age, 0)))
	return instant{age: uint64(age), glideLeft: left, bends: left * (left + 1) / 2}
}

// segment is the frames of a particle, from start up to end, that are rendered
// in one go. Segments are counted from the onset, never from the caller's
// blocks, so that rounding does not depend on the blocks.
type segment struct{ start, end int }

// segmentAt returns the segment that holds a frame. None spans a glide's end.
func (t timing) segmentAt(age int) segment {
	first, limit := t.glide, t.length
	if age < t.glide {
		first, limit = 0, min(t.glide, t.length)
	}
	start := age - (age-first)%segmentFrames
	return segment{start, start + min(segmentFrames, limit-start)}
}

// activeParticle is a particle that has been started.
type activeParticle struct {
	timing
	bank
	envelope granular.Envelope
	rendered segment
	sound    []plane // the rendered segment before its envelope, by channel
}

func newVoice(channels, oscillators, batches int) *activeParticle {
	return &activeParticle{
		bank:  bank{oscillators: make([]oscillator, oscillators), batches: make([]batch, 0, batches)},
		sound: make([]plane, channels),
	}
}
