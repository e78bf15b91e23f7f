// Package viewer is Chaosynth's window: the automaton, a spectrogram, meters
// and a control panel generated from a parameter table.
//
// It knows nothing of engines or patches. It shows and plays any [Instrument].
// One that is also a [Performer], an [Explorer], an [Analyst] or an [Arranger]
// gets the views and keys that go with that.
package viewer
