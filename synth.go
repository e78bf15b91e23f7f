package chaosynth

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"sync"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// leadSeconds is how far a large grid runs ahead under Options.Realtime.
const leadSeconds = 0.09

// Synth is a patch that is playing. It has no end: the patch's duration is for
// [WriteFile]. One goroutine calls Render, and any may call Set and Send meanwhile.
type Synth struct {
	sound *engine.Sequencer
	input *input
	err   error

	mu         sync.Mutex // orders changes of the patch
	lastChange int64      // the engine's frame

	warningsMu sync.Mutex
	warnings   []string
}

// New returns a synth at the start of a patch. Close it to end its goroutines.
func New(p *Patch, options Options) (*Synth, error) {
	p, err := options.fit(p)
	if err != nil {
		return nil, err
	}
	s, rate := &Synth{warnings: slices.Clone(p.warnings)}, patch.OutputRate.Int(p.patch)
	config := engine.Options{Performed: true, Keyed: true, Sounds: engine.NewSounds(s.warn)}
	config.Workers, config.Live, config.Lead = options.Workers, options.Realtime && p.take == nil, int64(leadSeconds*float64(rate))
	if options.InputChannels > 0 {
		s.input = newInput(options.InputChannels, rate)
		config.Input = s.input
	}
	if p.take == nil {
		e, err := engine.New(p.patch, config)
		if err != nil {
			return nil, err
		}
		s.sound = engine.NewSequencer(e, nil)
		return s, nil
	}
	if s.sound, err = p.take.Replay(config); err != nil {
		return nil, err
	}
	if err := s.sound.Skip(context.Background(), p.take.Lead()); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Rate is the number of frames in a second.
func (s *Synth) Rate() int { return s.sound.Rate() }

// Channels is the number of slices that Render fills.
func (s *Synth) Channels() int { return s.sound.Layout().Channels() }

// Latency is how many frames later than they are given events and input are
// heard: the limiter's look-ahead of 1.5 ms. The patch's own sound is not late.
func (s *Synth) Latency() int { return s.sound.Latency() }

var errShape = errors.New("Render takes one slice for each channel, all of one length")

// Render fills out, one slice per channel and all of one length, with the next
// frames. Full scale is 1. The samples do not depend on the size of the blocks.
//
// It does not allocate, except when it replays a recording's changes. After a
// failure it gives silence, and Err says why.
func (s *Synth) Render(out [][]float32) {
	if s.err == nil && !isBlock(out, s.Channels()) {
		s.err = errShape
	}
	if s.err == nil {
		if s.input != nil && s.sound.Frame() == 0 {
			s.input.delayFor(len(out[0]), s.Latency())
		}
		s.err = s.sound.Render(out)
	}
	if s.err != nil {
		planar.Clear(out)
	}
}

func isBlock(block [][]float32, channels int) bool {
	return len(block) == channels && !slices.ContainsFunc(block, func(samples []float32) bool { return len(samples) != len(block[0]) })
}

// Err returns the failure that has silenced Render, or nil. It must not run beside Render.
func (s *Synth) Err() error { return s.err }

// Set gives a key a number as soon as it can be heard, or from the first frame
// if nothing has been rendered. Times are in seconds. It returns once whatever the change needs is built.
func (s *Synth) Set(key string, number float64) error {
	return s.change(func(now int64) int64 { return min(s.lastChange, now) }, SetNumber{key, number}.setting)
}

// Send has an event take effect at an offset in frames from the start of the
// next block, and so be heard Latency frames after that. The offset may lie
// beyond the block. Up to 4096 events can wait, and those that set keys must be sent in order of time.
func (s *Synth) Send(offset int, event Event) error {
	if offset < 0 || event == nil {
		return errors.New("Send takes an offset of 0 or more, and an event")
	}
	return event.send(s, int64(offset))
}

// now is the engine's frame for an offset of 0.
func (s *Synth) now() int64 { return s.sound.Frame() + int64(s.Latency()) }

func (s *Synth) change(frameFor func(now int64) int64, setting func(*patch.Patch) (patch.Setting, error)) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	frame, p := frameFor(s.now()), s.sound.Patch()
	wanted, err := setting(p)
	if err == nil {
		p, err = p.Edited(wanted)
	}
	if err == nil {
		err = s.sound.SendAt(frame, engine.Change{Patch: p})
	}
	if err == nil {
		s.lastChange = frame
	}
	return err
}

// Feed queues live input, one slice for each of Options.InputChannels, for Render
// to take. Up to 10 s can wait, and what is missing counts as silence. Feed each
// block before you render it, or feed Latency frames more at first to have no
// latency. One goroutine calls it; it neither allocates nor waits.
func (s *Synth) Feed(in [][]float32) error {
	if s.input == nil || !isBlock(in, s.input.Channels()) {
		return errFeedShape
	}
	return s.input.write(in)
}

// Warnings returns what a user should know of the sound so far, as sentences:
// flaws in its files, a grid that has frozen, work for the limiter. It must not run beside Render.
func (s *Synth) Warnings() []string {
	s.warningsMu.Lock()
	defer s.warningsMu.Unlock()
	return slices.Concat(s.warnings, s.sound.Report())
}

func (s *Synth) warn(sentence string) {
	s.warningsMu.Lock()
	defer s.warningsMu.Unlock()
	s.warnings = append(s.warnings, sentence)
}

// Close ends the synth's goroutines. It must not run beside another method. Calling it again does nothing.
func (s *Synth) Close() {
	if !errors.Is(s.err, fs.ErrClosed) {
		s.err = fs.ErrClosed
		s.sound.Close()
	}
}
