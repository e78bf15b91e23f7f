package viewmodel

// A Keyboard is an instrument that plays notes. The window lets the computer's keys play them.
type Keyboard interface {
	// PressNote begins a note. Key and velocity are as in MIDI.
	PressNote(key, velocity int) error
	// LiftNote ends a note that PressNote began.
	LiftNote(key int) error
	// ResumeDrone lets the layers sound with no key down, as they did before the first note.
	ResumeDrone() error
}
