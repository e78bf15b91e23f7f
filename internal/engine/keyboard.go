package engine

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// keyboard gives notes their voices. It belongs to the audio path, and outlasts
// patches. A take stores it as JSON, so its fields keep their names and meanings.
type keyboard struct {
	layer.Keyboard
	Fingers  [layer.Polyphony]finger
	Channels [midi.Channels]midi.ChannelState
	Zones    midi.Zones             `json:",omitzero"` // as MIDI has set them
	Events   uint64                 // counts presses and releases
	Down     [midi.MaxData + 1]bool // by controller
	// MovedBy is the channel, from 1, that last moved each controller.
	MovedBy [midi.MaxData + 1]uint8 `json:",omitzero"`
}

// finger is the key that plays one voice.
type finger struct {
	Channel uint8
	Down    bool
	Since   uint64 // the event at which the note began or was released
	// Overlaps counts the earlier notes of this key whose note-offs are still to come.
	Overlaps uint32 `json:",omitzero"`
	// Latched says that the sostenuto pedal holds the note.
	Latched bool `json:",omitzero"`
	// MemberDetune is the semitones that the note has from its own channel in an MPE zone.
	MemberDetune float64 `json:",omitzero"`
}

// press takes the voice that was released longest ago or, if all are held, the
// one that has sounded longest. A key that sounds already is struck again.
func (k *keyboard) press(m midi.Message) layer.Note {
	chosen, overlaps, latched := 0, uint32(0), false
	for i := range k.Notes {
		note, finger := &k.Notes[i], &k.Fingers[i]
		if note.Held && note.Key == int(m.Number) && finger.Channel == m.Channel {
			if latched = finger.Latched; finger.Down {
				overlaps = finger.Overlaps + 1
			}
			note.Held, finger.Down, finger.Since = false, false, k.Events
		}
		if best := k.Notes[chosen]; best.Held && !note.Held || best.Held == note.Held && finger.Since < k.Fingers[chosen].Since {
			chosen = i
		}
	}
	k.Events++
	k.Played = true
	k.Fingers[chosen] = finger{Channel: m.Channel, Down: true, Since: k.Events, Overlaps: overlaps, Latched: latched}
	k.Notes[chosen] = layer.Note{Serial: k.Events, Key: int(m.Number), Velocity: float64(m.Value) / midi.MaxData, Held: true}
	return k.Notes[chosen]
}

// lift takes one note-off. A key comes up when each of its note-ons has had one.
func (k *keyboard) lift(channel uint8, key int) {
	for i := range k.Fingers {
		switch finger := &k.Fingers[i]; {
		case finger.Channel != channel || k.Notes[i].Key != key:
		case finger.Overlaps > 0:
			finger.Overlaps--
		default:
			finger.Down = false
		}
	}
}

// liftAll lifts every key of some channels. The pedals hold what they held.
func (k *keyboard) liftAll(channels midi.ChannelSet) {
	for i := range k.Fingers {
		if finger := &k.Fingers[i]; channels.Has(finger.Channel) {
			finger.Down = false
		}
	}
}

// latch has the sostenuto pedal hold the keys of some channels that are down, or let go.
func (k *keyboard) latch(channels midi.ChannelSet, down bool) {
	for i := range k.Fingers {
		if finger := &k.Fingers[i]; channels.Has(finger.Channel) {
			finger.Latched = down && finger.Down
		}
	}
}

// silence ends the notes of some channels at once, whatever holds them.
func (k *keyboard) silence(channels midi.ChannelSet) {
	for i := range k.Fingers {
		if finger := &k.Fingers[i]; channels.Has(finger.Channel) && k.Notes[i].Serial > 0 {
			k.release(i)
			k.Notes[i].Silenced = true
		}
	}
}

// releaseAll lifts every key and pedal.
func (k *keyboard) releaseAll() {
	for channel := range k.Channels {
		k.Channels[channel].Sustained, k.Channels[channel].Sostenuto = false, false
	}
	for voice := range k.Notes {
		k.release(voice)
	}
}

func (k *keyboard) release(voice int) {
	note, finger := &k.Notes[voice], &k.Fingers[voice]
	if finger.Down, finger.Latched = false, false; note.Held {
		k.Events++
		note.Held, finger.Since = false, k.Events
	}
}

// update ends the notes that neither a finger nor a pedal holds, and bends all.
func (k *keyboard) update(zones midi.Zones) {
	for i := range k.Notes {
		note, finger := &k.Notes[i], &k.Fingers[i]
		if note.Serial == 0 {
			continue
		}
		own, master := &k.Channels[finger.Channel], &k.Channels[zones.Master(finger.Channel)]
		if !finger.Down && !finger.Latched && !own.Sustained && !master.Sustained {
			k.release(i)
		}
		switch {
		case own == master:
			finger.MemberDetune = 0
		case finger.Down: // once the key is up, the channel may serve another note
			bend, detune := own.Pitch()
			finger.MemberDetune = bend*midi.MemberBendRange + detune
		}
		note.Bend, note.Detune = master.Pitch()
		note.Detune += finger.MemberDetune
	}
}

// zones returns the MPE zones that MIDI has set, or else those of the patch.
func (k *keyboard) zones(p *patch.Patch) midi.Zones {
	switch zone := patch.MIDIMPE.Of(p); {
	case k.Zones != midi.Zones{} || zone == patch.ZoneAuto:
		return k.Zones
	case zone == patch.ZoneUpper:
		return midi.Zones{Upper: midi.Channels - 1}
	}
	return midi.Zones{Lower: midi.Channels - 1}
}

// isValid reports whether messages could have left the keyboard as it is.
func (k *keyboard) isValid() bool {
	const mostDetune = 2 * midi.MaxDetune // a member's and its master's
	valid := k.Zones.IsValid()
	for i, note := range &k.Notes {
		finger := k.Fingers[i]
		valid = valid && finger.Channel < midi.Channels && math.Abs(finger.MemberDetune) <= midi.MaxDetune &&
			note.Key >= 0 && note.Key <= midi.MaxData && note.Velocity >= 0 && note.Velocity <= 1 &&
			math.Abs(note.Bend) <= 1 && math.Abs(note.Detune) <= mostDetune && (!note.Held || !note.Silenced)
	}
	for _, channel := range &k.Channels {
		valid = valid && channel.IsValid()
	}
	for _, channel := range &k.MovedBy {
		valid = valid && channel <= midi.Channels
	}
	return valid
}
