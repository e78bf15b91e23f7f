// Package chaosynth is a granular synthesizer played by a cellular automaton.
//
// A [Patch] describes a sound. A [Synth] plays one block by block, and takes
// changes and notes while it does. [WriteFile] renders one to a file. The
// samples are those of the chaosynth command, and the keys are those that
// "chaosynth params" lists.
package chaosynth
