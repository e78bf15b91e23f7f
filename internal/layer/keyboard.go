package layer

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
	Bend     float64 // -1 to 1
	Held     bool    // by its key or the sustain pedal
}
