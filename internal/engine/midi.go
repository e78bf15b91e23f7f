package engine

import (
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Listens reports whether a patch's midi.channel lets a message through.
func Listens(p *patch.Patch, m midi.Message) bool {
	return patch.MIDIChannel.IsAuto(p) || patch.MIDIChannel.Int(p) == int(m.Channel)+1
}

// hears is Listens, with the master channel of an MPE zone standing for its members too.
func (e *Engine) hears(m midi.Message) bool {
	p := e.current.patch
	return Listens(p, m) || Listens(p, midi.Message{Channel: e.keyboard.zones(p).Master(m.Channel)})
}

// handleMIDI follows the state of every channel, heard or not, so that a change
// of midi.channel leaves no key, pedal or wheel stuck.
func (e *Engine) handleMIDI(m midi.Message) {
	k, p := &e.keyboard, e.current.patch
	switch {
	case m.Kind == midi.NoteOff:
		k.lift(m.Channel, int(m.Number))
	case m.Kind == midi.NoteOn:
		if _, mapped := p.KeyPitch(int(m.Number)); mapped && e.hears(m) {
			e.current.strike(k.press(m))
		}
	case m.Kind == midi.Bend:
		k.Channels[m.Channel].Bend = m.Bent()
	case m.Kind == midi.Control && m.Number >= midi.AllSoundOff:
		e.handleMode(m)
	case m.Kind == midi.Control:
		e.handleController(m)
	}
	k.update(k.zones(p))
}

func (e *Engine) handleController(m midi.Message) {
	k, p := &e.keyboard, e.current.patch
	pressed := e.hears(m) && e.moveController(m)
	action, state := patch.MIDIAction.Of(p), &k.Channels[m.Channel]
	switch {
	// A pedal that comes up ends a sustain, even if the patch has given it another job since it went down.
	case m.IsDown() && int(m.Number) == patch.MIDIPedal.Int(p) && action != nil && p.Has(action.Table()):
		if pressed {
			e.current.handleAction(action)
		}
	case m.Number == midi.Sustain:
		state.Sustained = m.IsDown()
	case m.Number == midi.Sostenuto && m.IsDown() != state.Sostenuto:
		state.Sostenuto = m.IsDown()
		k.latch(k.zones(p).Reach(m.Channel), m.IsDown())
	default:
		e.handleParameter(m)
	}
}

// moveController moves the drivers that follow a controller, and reports whether it has just gone down.
func (e *Engine) moveController(m midi.Message) (pressed bool) {
	k := &e.keyboard
	e.options.Controls.SetController(int(m.Number), float64(m.Value)/midi.MaxData)
	if e.current.automaton.FollowsControllers() {
		e.current.noteGridMoved()
	}
	pressed = m.IsDown() && !k.Down[m.Number]
	k.Down[m.Number], k.MovedBy[m.Number] = m.IsDown(), m.Channel+1
	return pressed
}

// handleParameter takes a controller that may be part of a registered parameter.
func (e *Engine) handleParameter(m midi.Message) {
	k := &e.keyboard
	zones, state := k.zones(e.current.patch), &k.Channels[m.Channel]
	switch state.Enter(m) {
	case midi.BendRange: // the members of a zone share theirs
		if master := zones.Master(m.Channel); master != m.Channel {
			for member := range zones.Members(master).All {
				k.Channels[member].BendRange = state.BendRange
			}
		}
	case midi.ZoneSize:
		if m.Channel == midi.LowerMaster || m.Channel == midi.UpperMaster {
			k.setZone(zones, m.Channel, m.Value)
		}
	}
}

// setZone takes MPE's configuration message. The zone's bend ranges return to
// their defaults, and a channel that changes its role ends its notes and starts afresh.
func (k *keyboard) setZone(old midi.Zones, master, members uint8) {
	k.Zones = old.With(master, members)
	for channel := range k.Zones.Reach(master).All {
		k.Channels[channel].BendRange = midi.Entry{}
	}
	changed := k.Zones.Changed(old)
	for channel := range changed.All {
		k.Channels[channel] = midi.ChannelState{Selected: k.Channels[channel].Selected}
	}
	k.liftAll(changed)
	k.latch(changed, false)
}

// handleMode takes a channel mode message. From a master channel, it is for the whole zone.
func (e *Engine) handleMode(m midi.Message) {
	k := &e.keyboard
	switch channels := k.zones(e.current.patch).Reach(m.Channel); {
	case m.Number == midi.AllSoundOff:
		k.silence(channels)
	case m.Number == midi.ResetControllers:
		e.resetControllers(channels)
	case m.Number >= midi.AllNotesOff: // omni, mono and poly imply it
		k.liftAll(channels)
	}
}

// resetControllers leaves a driver alone unless one of the channels was the last to move it.
func (e *Engine) resetControllers(channels midi.ChannelSet) {
	k := &e.keyboard
	for channel := range channels.All {
		k.Channels[channel].ResetControllers()
	}
	k.latch(channels, false)
	for _, m := range &midi.Resets {
		if by := k.MovedBy[m.Number]; by > 0 && channels.Has(by-1) {
			m.Channel = by - 1
			e.moveController(m)
		}
	}
}
