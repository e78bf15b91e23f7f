package viewmodel

// A Sampler is a Performer whose waveforms can be played by mouse. Its edits
// are gestures, as a Panel's are, and its times are seconds in a Layer's File.
type Sampler interface {
	// Select has a layer read only a part of its file.
	Select(layer *Layer, from, to float64) error
	// Seek has a layer read at a time.
	Seek(layer *Layer, seconds float64) error
	// OpenIn is Library.Open, but makes any sound the source of one section's layer.
	OpenIn(section, path string) error
}

// A SourceFile is the one recording that a Layer reads. It is zero for any other source.
type SourceFile struct {
	Seconds float64
	// TimeKeys are the sliders that give a time in it, and so span it.
	TimeKeys []string
	// Channels is its sound, if that is what the Outline shows and a part of it
	// can be chosen. It is shared, and never changes.
	Channels [][]float32
	// From and To are the ends of the chosen part.
	From, To float64
}
