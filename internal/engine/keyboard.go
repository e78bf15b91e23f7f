package engine

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// maxWaitingMIDI is how many messages can wait for one block.
const maxWaitingMIDI = 1024

// keyboard gives notes their voices. It belongs to the audio path, and outlasts patches.
type keyboard struct {
	layer.Keyboard
	fingers  [layer.Polyphony]finger
	channels [midi.Channels]struct {
		bend      float64
		sustained bool
	}
	events uint64                 // counts presses and releases
	down   [midi.MaxData + 1]bool // by controller
}

type finger struct {
	channel uint8
	down    bool
	since   uint64 // the event at which the note began or was let go
}

// Receive plays a MIDI message in the next block, and reports whether there
// was room for it. Program changes are for the caller.
func (e *Engine) Receive(m midi.Message) bool {
	e.receiving.Lock()
	defer e.receiving.Unlock()
	if e.received.Push(m) {
		return true
	}
	e.overrun.Store(true)
	return false
}

// hearPlayer takes the messages that Receive was given. If one was dropped, it
// may have been the end of a note, so all notes end.
func (e *Engine) hearPlayer() {
	overrun := e.overrun.Swap(false)
	for range e.received.Len() {
		m, _ := e.received.Pop()
		e.obey(m)
	}
	if overrun {
		e.keyboard.letGo()
	}
}

// hearSong plays the song's events that are due, and returns the frames until the next.
func (e *Engine) hearSong() int64 {
	for ; len(e.song) > 0; e.song = e.song[1:] {
		if due := int64(math.Round(e.song[0].Seconds * float64(e.rate))); due > e.frame {
			return due - e.frame
		}
		e.obey(e.song[0].Message)
	}
	return math.MaxInt64
}

// Listens reports whether a patch's midi.channel lets a message through.
func Listens(p *patch.Patch, m midi.Message) bool {
	return patch.MIDIChannel.IsAuto(p) || patch.MIDIChannel.Int(p) == int(m.Channel)+1
}

func (e *Engine) obey(m midi.Message) {
	k, p := &e.keyboard, e.current.patch
	switch {
	case m.Kind == midi.NoteOff: // whatever the channel has become since
		k.lift(m.Channel, int(m.Number))
	case !Listens(p, m):
	case m.Kind == midi.NoteOn:
		e.current.strike(k.press(m))
	case m.Kind == midi.Bend:
		k.channels[m.Channel].bend = m.Bent()
	case m.Kind == midi.Control:
		e.control(m)
	}
	k.settle()
}

func (e *Engine) control(m midi.Message) {
	k, p := &e.keyboard, e.current.patch
	e.options.Controls.SetController(int(m.Number), float64(m.Value)/midi.MaxData)
	action, wasDown := patch.MIDIAction.Of(p), k.down[m.Number]
	k.down[m.Number] = m.IsDown()
	switch {
	// A pedal that comes up ends a sustain, even if the patch has given it another job since it went down.
	case m.IsDown() && int(m.Number) == patch.MIDIPedal.Int(p) && action != nil && p.Has(action.Table()):
		if !wasDown {
			e.current.perform(action)
		}
	case m.Number == midi.Sustain:
		k.channels[m.Channel].sustained = m.IsDown()
	case m.Number == midi.AllSoundOff || m.Number >= midi.AllNotesOff:
		for i := range k.fingers {
			k.fingers[i].down = k.fingers[i].down && k.fingers[i].channel != m.Channel
		}
		k.channels[m.Channel].sustained = false
	}
}

// press takes the voice that was let go longest ago or, if all are held, the one that has sounded longest.
func (k *keyboard) press(m midi.Message) layer.Note {
	chosen := 0
	for i := range k.Notes {
		note, finger := &k.Notes[i], &k.fingers[i]
		if note.Held && note.Key == int(m.Number) && finger.channel == m.Channel {
			note.Held, finger.down, finger.since = false, false, k.events
		}
		if best := k.Notes[chosen]; best.Held && !note.Held || best.Held == note.Held && finger.since < k.fingers[chosen].since {
			chosen = i
		}
	}
	k.events++
	k.Played = true
	k.fingers[chosen] = finger{channel: m.Channel, down: true, since: k.events}
	k.Notes[chosen] = layer.Note{Serial: k.events, Key: int(m.Number), Velocity: float64(m.Value) / midi.MaxData, Held: true}
	return k.Notes[chosen]
}

func (k *keyboard) lift(channel uint8, key int) {
	for i := range k.fingers {
		if k.fingers[i].channel == channel && k.Notes[i].Key == key {
			k.fingers[i].down = false
		}
	}
}

func (k *keyboard) letGo() {
	for i := range k.fingers {
		k.fingers[i].down, k.channels[k.fingers[i].channel].sustained = false, false
	}
	k.settle()
}

// settle ends the notes that neither a finger nor the pedal holds, and bends all.
func (k *keyboard) settle() {
	for i := range k.Notes {
		note, finger := &k.Notes[i], &k.fingers[i]
		channel := k.channels[finger.channel]
		if note.Held && !finger.down && !channel.sustained {
			k.events++
			note.Held, finger.since = false, k.events
		}
		note.Bend = channel.bend
	}
}

// Halt ends every note, and performs each layer's action that is called stop.
func (e *Engine) Halt() error {
	var stops []*patch.Param
	for _, table := range patch.Tables() {
		if stop, err := patch.Find(table.Name + ".stop"); err == nil && stop.Kind == patch.ActionKind {
			stops = append(stops, stop)
		}
	}
	return e.send(func() {
		e.keyboard.letGo()
		for _, stop := range stops {
			e.current.perform(stop)
		}
	})
}
