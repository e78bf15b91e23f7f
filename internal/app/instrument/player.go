package instrument

import (
	"fmt"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/viewer"
)

// marks flags some partials. It is nil if there are none, and is replaced, never changed.
type marks []bool

func (m marks) has(partial int) bool { return partial < len(m) && m[partial] }

func (m marks) with(partial int, on bool, partials int) marks {
	changed, someOn := make(marks, partials), false
	for i := range changed {
		changed[i] = i == partial && on || i != partial && m.has(i)
		someOn = someOn || changed[i]
	}
	if !someOn {
		return nil
	}
	return changed
}

// Mute implements viewer.Player.
func (in *Instrument) Mute(partial int, on bool) {
	in.mark(func(s *state) { s.muted = s.muted.with(partial, on, s.patch.Partials()) })
}

// Solo implements viewer.Player.
func (in *Instrument) Solo(partial int, on bool) {
	in.mark(func(s *state) { s.solo = s.solo.with(partial, on, s.patch.Partials()) })
}

func (in *Instrument) mark(change func(*state)) {
	in.mu.Lock()
	defer in.mu.Unlock()
	next := *in.state.Load()
	change(&next)
	in.silence(&next)
	in.publish(next)
}

// silence tells the engine which partials are muted, or left out of a solo.
func (in *Instrument) silence(s *state) {
	silenced := make([]bool, s.patch.Partials())
	for i := range silenced {
		silenced[i] = s.muted.has(i) || s.solo != nil && !s.solo.has(i)
	}
	if err := in.engine.Silence(silenced); err != nil {
		in.Warn(err.Error())
	}
}

// Paint implements viewer.Player.
func (in *Instrument) Paint(stroke viewer.Stroke) {
	// A piece of a stroke that a stalled engine refuses is not worth a message.
	_ = in.engine.Edit(automaton.Edit{Kind: automaton.Paint, From: stroke.From, To: stroke.To, Radius: stroke.Radius, State: stroke.State})
}

var gridCommands = map[viewer.Command]automaton.EditKind{
	viewer.Pause: automaton.Pause, viewer.Resume: automaton.Resume,
	viewer.Step: automaton.Step, viewer.Reseed: automaton.Reseed,
}

// Do implements viewer.Player.
func (in *Instrument) Do(command viewer.Command) error {
	switch command {
	case viewer.Undo:
		return in.travel(&in.history.past, &in.history.future)
	case viewer.Redo:
		return in.travel(&in.history.future, &in.history.past)
	case viewer.StartRecording:
		return in.Record("")
	case viewer.StopRecording:
		return in.stopRecording()
	}
	kind, ok := gridCommands[command]
	if !ok {
		return fmt.Errorf("there is no command %d", command)
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	err := in.engine.Edit(automaton.Edit{Kind: kind})
	in.publish(*in.state.Load())
	return err
}
