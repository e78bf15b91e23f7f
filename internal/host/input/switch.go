package input

import (
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

const (
	sourceChannels = 2 // the most that a sound server's source has
	switchFrames   = 256
)

// Switch is an engine's input whose source can be changed, or absent, while the engine plays.
// Read and Await belong to the audio path; any goroutine may call the rest.
type Switch struct {
	channels int
	current  atomic.Pointer[Input]
	other    *planar.Buffer // for a source with other channels
}

// NewSwitch returns a switch that has the channels of its first input or, if that is nil, two.
func NewSwitch(first *Input) *Switch {
	s := &Switch{channels: sourceChannels, other: planar.NewBuffer(sourceChannels, switchFrames)}
	if first != nil {
		s.channels = first.Channels()
	}
	s.current.Store(first)
	return s
}

// Use closes the present input, and takes one from OpenSource, or nil.
func (s *Switch) Use(in *Input) {
	if old := s.current.Swap(in); old != nil {
		old.Close()
	}
}

// Current returns the present input, or nil.
func (s *Switch) Current() *Input { return s.current.Load() }

// IsConnected implements engine.Connector.
func (s *Switch) IsConnected() bool { return s.Current() != nil }

// Channels implements engine.Input.
func (s *Switch) Channels() int { return s.channels }

// Problem is that of the present input.
func (s *Switch) Problem() string {
	if in := s.Current(); in != nil {
		return in.Problem()
	}
	return ""
}

// HasEnded is that of the present input.
func (s *Switch) HasEnded() bool {
	in := s.Current()
	return in != nil && in.HasEnded()
}

// Await is that of the present input.
func (s *Switch) Await(frames int) {
	if in := s.Current(); in != nil {
		in.Await(frames)
	}
}

// Read implements engine.Input. A source's channels are averaged into one, or repeated over more.
func (s *Switch) Read(block [][]float32) {
	switch in := s.Current(); {
	case in == nil:
		planar.Clear(block)
	case in.Channels() == s.channels:
		in.Read(block)
	default:
		for from, frames := 0, len(block[0]); from < frames; from += switchFrames {
			sound := s.other.First(min(frames-from, switchFrames))[:in.Channels()]
			in.Read(sound)
			if len(block) == 1 {
				planar.MixDown(block[0][from:][:len(sound[0])], sound, 0)
				continue
			}
			for channel, samples := range block {
				copy(samples[from:], sound[channel%len(sound)])
			}
		}
	}
}
