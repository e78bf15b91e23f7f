package engine

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
)

// A Sequence returns events in order of time, and then io.EOF.
type Sequence func() (Timed, error)

// Sequencer renders an engine while it sends it the events of a sequence. Each
// change is built as it falls due, so it cannot serve as an audio path.
type Sequencer struct {
	*Engine
	sequence Sequence // nil once it has ended
	next     Timed    // with no event if it is still to be read
	rendered int64
	view     *planar.Buffer
}

// NewSequencer takes an engine that has not rendered yet. The sequence may be nil.
func NewSequencer(e *Engine, sequence Sequence) *Sequencer {
	return &Sequencer{Engine: e, sequence: sequence, view: planar.NewBuffer(e.layout.Channels(), 0)}
}

// Render is Engine.Render. It fails if an event cannot be read or built.
func (s *Sequencer) Render(out [][]float32) error {
	frames := len(out[0])
	for from := 0; ; {
		to := frames
		if err := s.readNext(); err != nil {
			return err
		}
		if s.next.Event != nil { // the engine mixes ahead by its latency
			to = int(min(max(s.next.Frame-int64(s.Latency())-s.rendered, int64(from)), int64(frames)))
		}
		s.Engine.Render(s.view.View(out, from, to))
		if from = to; from == frames {
			s.rendered += int64(frames)
			return nil
		}
		if err := s.SendAt(s.next.Frame, s.next.Event); err != nil {
			return err
		}
		s.next = Timed{}
	}
}

func (s *Sequencer) readNext() (err error) {
	if s.next.Event != nil || s.sequence == nil {
		return nil
	}
	if s.next, err = s.sequence(); errors.Is(err, io.EOF) {
		s.sequence, err = nil, nil
	}
	return err
}

// Skip renders frames that are not wanted.
func (s *Sequencer) Skip(ctx context.Context, frames int64) error {
	if frames <= 0 {
		return nil
	}
	unwanted := planar.NewBuffer(s.layout.Channels(), layer.MaxBlock)
	for ; frames > 0; frames -= layer.MaxBlock {
		if err := cmp.Or(ctx.Err(), s.Render(unwanted.First(int(min(frames, layer.MaxBlock))))); err != nil {
			return err
		}
	}
	return nil
}
