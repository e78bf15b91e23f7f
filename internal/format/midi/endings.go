package midi

import "slices"

// endNotes gives a note-off to each note that has none: where its key is struck
// again, or else at the song's end. The pedals that are down then come up too.
func (s *Song) endNotes() {
	var (
		keys [Channels][MaxData + 1]struct {
			spareOffs int // later ones that no later note needs
			struckAt  int // the index of the key's next note, or 0
		}
		pedalSeen [Channels][MaxData + 1]bool
		restruck  = make([]bool, len(s.Events)) // the key is still down from a note with no end
		closing   []Event
	)
	for i, event := range slices.Backward(s.Events) {
		switch key := &keys[event.Channel][event.Number]; {
		case event.Kind == NoteOff:
			key.spareOffs++
		case event.Kind == NoteOn:
			switch {
			case key.spareOffs > 0:
				key.spareOffs--
			case key.struckAt > 0:
				restruck[key.struckAt] = true
			default:
				closing = append(closing, event.ended(s.Seconds))
			}
			key.struckAt = i
		case event.Kind == Control && (event.Number == Sustain || event.Number == Sostenuto):
			if !pedalSeen[event.Channel][event.Number] && event.IsDown() {
				closing = append(closing, event.ended(s.Seconds))
			}
			pedalSeen[event.Channel][event.Number] = true
		}
	}
	written := s.Events
	s.Events = make([]Event, 0, len(written)+len(closing))
	for i, event := range written {
		if restruck[i] {
			s.Events = append(s.Events, event.ended(event.Seconds))
		}
		s.Events = append(s.Events, event)
	}
	s.Events = append(s.Events, closing...)
}

// ended returns the event that ends a note or lifts a pedal.
func (e Event) ended(seconds float64) Event {
	return Event{seconds, newMessage(byte(e.Kind)|e.Channel, e.Number, 0)}
}
