// Package viewer is Chaosynth's window: the automaton, a spectrogram, meters
// and a control panel generated from a parameter table.
//
// It knows nothing of engines or patches. It shows and plays any [Instrument].
package viewer
