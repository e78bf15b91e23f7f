package layer

import "github.com/chaosynth/chaosynth/internal/patch"

// Polyphony is how many notes can sound at once.
const Polyphony = 16

// Keyboard is the notes that a player holds. It changes only between blocks.
type Keyboard struct {
	Notes [Polyphony]Note
	// Played says that there has been a note.
	Played bool
}

// Note is the latest note of one voice.
type Note struct {
	// Serial differs from that of the voice's earlier notes, and is 0 before the first.
	Serial   uint64
	Key      int
	Velocity float64 // 0 to 1
	// Bend is a pitch wheel whose range is midi.bend, from -1 to 1.
	Bend float64
	// Detune is the semitones of the channel's tuning, and of wheels whose range came by MIDI.
	Detune float64 `json:",omitzero"`
	Held   bool    // by its key or a pedal
	// Silenced says that the note is not held and must end at once, without its release.
	Silenced bool `json:",omitzero"`
}

// Transposition is the semitones by which the note moves a layer's sound: its
// key's pitch from midi.root under the patch's scale and keyboard map, and its bends. [audio path]
func (n Note) Transposition(p *patch.Patch) float64 {
	semitones, _ := p.KeyPitch(n.Key) // a note that a new map leaves out goes on in equal temperament
	return semitones + n.Bend*patch.MIDIBend.Value(p) + n.Detune
}

// Gain is the note's amplitude at a level of its envelope, from 0 to 1. Velocity follows General MIDI's curve.
func (n Note) Gain(level float64) float64 { return n.Velocity * n.Velocity * level * level }
