package engine

import (
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// keyboard gives notes their voices. It belongs to the audio path, and outlasts
// patches. A take stores it as JSON, so its fields keep their names and meanings.
type keyboard struct {
	layer.Keyboard
	Fingers  [layer.Polyphony]finger
	Channels [midi.Channels]struct {
		Bend      float64
		Sustained bool
	}
	Events uint64                 // counts presses and releases
	Down   [midi.MaxData + 1]bool // by controller
}

// finger is the key that plays one voice.
type finger struct {
	Channel uint8
	Down    bool
	Since   uint64 // the event at which the note began or was released
}

// Listens reports whether a patch's midi.Channel lets a message through.
func Listens(p *patch.Patch, m midi.Message) bool {
	return patch.MIDIChannel.IsAuto(p) || patch.MIDIChannel.Int(p) == int(m.Channel)+1
}

func (e *Engine) handleMIDI(m midi.Message) {
	k, p := &e.keyboard, e.current.patch
	switch {
	case m.Kind == midi.NoteOff: // whatever the channel has become since
		k.lift(m.Channel, int(m.Number))
	case !Listens(p, m):
	case m.Kind == midi.NoteOn:
		e.current.strike(k.press(m))
	case m.Kind == midi.Bend:
		k.Channels[m.Channel].Bend = m.Bent()
	case m.Kind == midi.Control:
		e.handleController(m)
	}
	k.update()
}

func (e *Engine) handleController(m midi.Message) {
	k, p := &e.keyboard, e.current.patch
	e.options.Controls.SetController(int(m.Number), float64(m.Value)/midi.MaxData)
	if e.current.automaton.FollowsControllers() {
		e.current.noteGridMoved()
	}
	action, wasDown := patch.MIDIAction.Of(p), k.Down[m.Number]
	k.Down[m.Number] = m.IsDown()
	switch {
	// A pedal that comes up ends a sustain, even if the patch has given it another job since it went down.
	case m.IsDown() && int(m.Number) == patch.MIDIPedal.Int(p) && action != nil && p.Has(action.Table()):
		if !wasDown {
			e.current.handleAction(action)
		}
	case m.Number == midi.Sustain:
		k.Channels[m.Channel].Sustained = m.IsDown()
	case m.Number == midi.AllSoundOff || m.Number >= midi.AllNotesOff:
		for i := range k.Fingers {
			k.Fingers[i].Down = k.Fingers[i].Down && k.Fingers[i].Channel != m.Channel
		}
		k.Channels[m.Channel].Sustained = false
	}
}

// press takes the voice that was released longest ago or, if all are held, the one that has sounded longest.
func (k *keyboard) press(m midi.Message) layer.Note {
	chosen := 0
	for i := range k.Notes {
		note, finger := &k.Notes[i], &k.Fingers[i]
		if note.Held && note.Key == int(m.Number) && finger.Channel == m.Channel {
			note.Held, finger.Down, finger.Since = false, false, k.Events
		}
		if best := k.Notes[chosen]; best.Held && !note.Held || best.Held == note.Held && finger.Since < k.Fingers[chosen].Since {
			chosen = i
		}
	}
	k.Events++
	k.Played = true
	k.Fingers[chosen] = finger{Channel: m.Channel, Down: true, Since: k.Events}
	k.Notes[chosen] = layer.Note{Serial: k.Events, Key: int(m.Number), Velocity: float64(m.Value) / midi.MaxData, Held: true}
	return k.Notes[chosen]
}

func (k *keyboard) lift(channel uint8, key int) {
	for i := range k.Fingers {
		if k.Fingers[i].Channel == channel && k.Notes[i].Key == key {
			k.Fingers[i].Down = false
		}
	}
}

func (k *keyboard) releaseAll() {
	for i := range k.Fingers {
		k.Fingers[i].Down, k.Channels[k.Fingers[i].Channel].Sustained = false, false
	}
	k.update()
}

// update ends the notes that neither a finger nor the pedal holds, and bends all.
func (k *keyboard) update() {
	for i := range k.Notes {
		note, finger := &k.Notes[i], &k.Fingers[i]
		channel := k.Channels[finger.Channel]
		if note.Held && !finger.Down && !channel.Sustained {
			k.Events++
			note.Held, finger.Since = false, k.Events
		}
		note.Bend = channel.Bend
	}
}
