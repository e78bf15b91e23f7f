package chaosynth

import (
	"image"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Event is something that a player does, for [Synth.Send]. The events are
// [SetNumber], [SetText], [Load], [MIDI], [Paint] and [Action].
type Event interface {
	send(s *Synth, offset int64) error
}

// SetNumber gives a key a number. Times are in seconds.
type SetNumber struct {
	Key    string
	Number float64
}

func (e SetNumber) send(s *Synth, offset int64) error {
	return s.change(func(now int64) int64 { return now + offset }, e.setting)
}

func (e SetNumber) setting(p *patch.Patch) (patch.Setting, error) {
	param, err := p.Find(e.Key)
	if err != nil {
		return patch.Setting{}, err
	}
	return param.SetNumber(e.Number), nil
}

// SetText gives a key any value, as [Patch.With] does. The name of a layer takes "true" or "false".
type SetText struct{ Key, Value string }

func (e SetText) send(s *Synth, offset int64) error {
	return s.change(func(now int64) int64 { return now + offset }, func(*patch.Patch) (patch.Setting, error) {
		return patch.Setting{Key: e.Key, Value: e.Value}, nil
	})
}

// Load crossfades to the start of another patch. The rate and the speakers stay as they are.
type Load struct{ Patch *Patch }

func (e Load) send(s *Synth, offset int64) error {
	if e.Patch == nil || e.Patch.patch == nil {
		return errNoPatch
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	frame := s.now() + offset
	p, err := e.Patch.patch.With(s.sound.Patch().FixedSettings()...)
	if err == nil {
		err = s.sound.SendAt(frame, engine.Load{Patch: p})
	}
	if err == nil {
		s.lastChange = frame
	}
	return err
}

// MIDI is a channel message as a cable carries it: MIDI{0x90, 60, 100} strikes
// middle C. Notes, controllers and the pitch wheel are played, and the rest ignored.
type MIDI [3]byte

func (e MIDI) send(s *Synth, offset int64) error {
	m, err := midi.NewMessage(e[0], e[1], e[2])
	if err != nil {
		return err
	}
	return s.sound.SendAt(s.now()+offset, engine.MIDI(m))
}

// Paint gives a state to the cells within Radius of the line between two cells. It shows in the next tick.
type Paint struct {
	From, To image.Point
	Radius   int
	State    uint8
}

func (e Paint) send(s *Synth, offset int64) error {
	edit := automaton.Edit{Kind: automaton.Paint, From: e.From, To: e.To, Radius: e.Radius, State: e.State}
	if err := edit.Check(); err != nil {
		return err
	}
	return s.sound.SendAt(s.now()+offset, engine.GridEdit(edit))
}

// Action sets off a key that is a moment and not a value, such as "expander.start".
type Action string

func (e Action) send(s *Synth, offset int64) error {
	key, err := s.sound.Patch().FindAction(string(e))
	if err != nil {
		return err
	}
	return s.sound.SendAt(s.now()+offset, engine.Action{Key: key})
}
