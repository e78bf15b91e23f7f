package granular

import (
	"fmt"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

// loudest bounds a source's samples, at +120 dBFS, so that no sum of grains
// overflows.
const loudest = 1 << 20

// Source is sound that grains read. Positions count its own frames from 0,
// and it is silent wherever it holds nothing. A grain keeps its source alive,
// so a caller may drop or swap one at any time.
//
// A source from NewSource or Sine never changes, and pools may share it.
type Source struct {
	channels [][]float32 // nil for a sine
	rate     float64
	// The frames from oldest up to newest are held, each at its position
	// modulo the channels' length.
	oldest, newest int64
}

// NewSource returns a source of one or more equally long channels at rate
// frames a second. It keeps the slices, which must not change afterwards.
// Samples that are NaN, infinite or above +120 dBFS are read as silence.
func NewSource(channels [][]float32, rate float64) (*Source, error) {
	frames := 0
	if len(channels) > 0 {
		frames = len(channels[0])
	}
	if err := checkSource(len(channels), frames, rate); err != nil {
		return nil, err
	}
	channels = slices.Clone(channels)
	for i, samples := range channels {
		if len(samples) != frames {
			return nil, fmt.Errorf("channel %d has %d frames, but channel 1 has %d", i+1, len(samples), frames)
		}
		if slices.ContainsFunc(samples, unplayable) {
			channels[i] = make([]float32, frames)
			copyPlayable(channels[i], samples)
		}
	}
	return &Source{channels: channels, rate: rate, newest: int64(frames)}, nil
}

// Sine returns an endless sine that sounds at hertz when read at speed 1. Its
// positions count cycles. A grain at or above half the pool's rate is skipped.
func Sine(hertz float64) *Source { return &Source{rate: hertz} }

// Channels counts the channels.
func (s *Source) Channels() int { return max(1, len(s.channels)) }

// Frames returns the source's length, a Recorder's capacity, or 1 for a sine.
func (s *Source) Frames() int {
	if s.isSine() {
		return 1
	}
	return len(s.channels[0])
}

// Rate returns the positions that pass in a second at speed 1.
func (s *Source) Rate() float64 { return s.rate }

func (s *Source) isSine() bool { return s.channels == nil }

func checkSource(channels, frames int, rate float64) error {
	switch {
	case channels < 1 || frames < 1:
		return fmt.Errorf("a source needs sound, but has %d channels of %d frames", channels, frames)
	case !(rate > 0) || math.IsInf(rate, 0):
		return fmt.Errorf("a source's rate must be above 0 Hz, not %v", rate)
	}
	return nil
}

func unplayable(sample float32) bool { return !(sample >= -loudest && sample <= loudest) }

func copyPlayable(dst, src []float32) {
	if planar.Peak(src) <= loudest {
		copy(dst, src)
		return
	}
	for i, sample := range src {
		if unplayable(sample) {
			sample = 0
		}
		dst[i] = sample
	}
}

// view returns count frames of a channel in place, or nil if they are not all
// held in one piece.
func (s *Source) view(channel int, from int64, count int, loop bool) []float32 {
	if loop {
		from = s.looped(from)
	}
	if from < s.oldest || from+int64(count) > s.newest {
		return nil
	}
	if run := s.run(channel, from); len(run) >= count {
		return run[:count]
	}
	return nil
}

// assemble fills dst with a channel's frames, across ends and seams.
func (s *Source) assemble(dst []float32, channel int, from int64, loop bool) {
	for len(dst) > 0 {
		if loop {
			from = s.looped(from)
		}
		count := len(dst)
		switch {
		case from >= s.newest:
			clear(dst)
		case from < s.oldest:
			count = int(min(int64(count), s.oldest-from))
			clear(dst[:count])
		default:
			count = copy(dst, s.run(channel, from))
		}
		dst, from = dst[count:], from+int64(count)
	}
}

// run returns the frames that lie in one piece from a held position on.
func (s *Source) run(channel int, from int64) []float32 {
	samples := s.channels[channel]
	held := s.newest - from
	if from >= int64(len(samples)) {
		from %= int64(len(samples))
	}
	return samples[from:min(from+held, int64(len(samples)))]
}

// looped brings a position among the held frames.
func (s *Source) looped(position int64) int64 {
	held := s.newest - s.oldest
	if held == 0 || (position >= s.oldest && position < s.newest) {
		return position
	}
	return s.oldest + ((position-s.oldest)%held+held)%held
}
