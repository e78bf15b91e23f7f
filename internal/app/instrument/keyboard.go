package instrument

import (
	"errors"
	"slices"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
)

var _ viewmodel.Keyboard = (*View)(nil)

// PressNote implements viewmodel.Keyboard.
func (v *View) PressNote(key, velocity int) error {
	if err := v.letNotesPlay(); err != nil {
		return err
	}
	m := midi.Message{Kind: midi.NoteOn, Number: uint8(key), Value: uint8(velocity)}
	if p := v.in.Editor.Patch(); !engine.Listens(p, m) {
		m.Channel = uint8(patch.MIDIChannel.Int(p) - 1)
	}
	v.in.noteChannels[key] = m.Channel
	return v.in.Editor.PlayMIDI(m)
}

// letNotesPlay changes midi.plays if a note would play none of the patch's layers.
func (v *View) letNotesPlay() error {
	p := v.in.Editor.Patch()
	if slices.ContainsFunc(p.Layers(), p.NotesPlay) {
		return nil
	}
	if !slices.ContainsFunc(p.Layers(), func(table *patch.Table) bool { return table.Polyphonic }) {
		return errors.New("notes cannot play an expander or a scene; switch on another layer")
	}
	return v.in.notices.Confirm(v.in.Editor.EditAlone(patch.NotesPlayAll()), "Notes now play every layer; MIDI in the panel chooses which")
}

// LiftNote implements viewmodel.Keyboard.
func (v *View) LiftNote(key int) error {
	return v.in.Editor.PlayMIDI(midi.Message{Kind: midi.NoteOff, Channel: v.in.noteChannels[key], Number: uint8(key)})
}

// ResumeDrone implements viewmodel.Keyboard.
func (v *View) ResumeDrone() error { return v.in.Editor.ResumeDrone() }
