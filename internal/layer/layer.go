// Package layer is the contract between the engine and the things that sound.
package layer

import (
	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// MaxBlock is the most frames in one call of Mix.
const MaxBlock = 4096

// A Layer makes the sound of one table of a patch.
//
// Mix adds frames from now.Frame on to out, which has one slice per channel;
// an effect, which comes after every layer, may change what is there. Calls
// are consecutive, the first at any frame. A block has 1 to MaxBlock frames and
// lies within one tick. The samples must not depend on how time is cut into
// blocks or on the number of workers, and every random choice must come from
// the patch's seed. Mix must not allocate, wait or do I/O.
//
// A layer reads its live keys from now.Patch, which may differ from call to
// call. When a Rebuild key of its table changes, the engine makes a new layer
// and crossfades. Close is called off the audio path.
type Layer interface {
	Mix(out [][]float32, now *Now)
	Close()
}

// A Fitter is a layer that set memory aside according to live keys. If a
// changed patch does not fit, the engine makes a new layer. Fits is called off
// the audio path while the layer plays.
type Fitter interface {
	Fits(*patch.Patch) bool
}

// An ActionHandler is a layer whose table has actions. HandleAction is called on the
// audio path, between blocks.
type ActionHandler interface {
	HandleAction(action *patch.Param)
}

// A Reporter is a layer that can have something to tell the user, such as
// skipped grains. Report is called after the last Mix and returns sentences.
type Reporter interface {
	Report() []string
}

// Setup is what a layer is made from.
type Setup struct {
	Patch   *patch.Patch
	Rate    int
	Layout  *granular.Layout
	Workers int // 0 for all cores
	Kernel  granular.Kernel
	// InputChannels is the width of Now.Input, and 0 only if the patch needs no input.
	InputChannels int
	// Keyed says that notes may be played, and so that Now.Keyboard is not nil.
	Keyed bool

	// Load returns the sound of a file, at its own rate, or of a preset. It
	// is cached and shared, so a layer must not change it.
	Load func(patch.Source) (*soundfile.Sound, error)
	// OnFile, if not nil, is told of each file that a layer reads without Load.
	OnFile func(path string)
	// OnParticle, if not nil, is told of every particle as it starts.
	OnParticle func(*automaton.Tick, additive.Particle)
}

// Stream returns random numbers for choices that no driver makes.
func (s Setup) Stream(name string) modulation.Stream {
	return modulation.NewStream(uint64(patch.Seed.Value(s.Patch)), name)
}

// Now is the moment of one block.
type Now struct {
	Frame     int64 // since the patch began
	Rate      float64
	Patch     *patch.Patch
	Evaluator *modulation.Evaluator

	Tick *automaton.Tick
	// OnTick says that Tick begins with this block.
	OnTick bool
	// Paused says that the player holds the automaton, and so all else that moves through a sound.
	Paused bool
	// TimeHeld says that the pause has taken hold, a moment later, and PausedFrames
	// counts such frames so far. Ramps and LFOs leave them out.
	TimeHeld     bool
	PausedFrames int64
	// Silenced marks the regions that the player has muted. It may be short or nil.
	Silenced []bool
	// Input is the live input for the same frames, or nil.
	Input [][]float32
	// Keyboard is the notes being played, or nil.
	Keyboard *Keyboard
}

// Grain returns the occasion on which to draw the values of a layer's grain
// number serial, which begins at frame. That must lie within this block.
func (n *Now) Grain(serial uint64, frame int64) modulation.Grain {
	return modulation.Grain{Serial: serial, Seconds: float64(frame) / n.Rate}
}

// Draw returns a parameter's value for a grain, in the parameter's unit.
func (n *Now) Draw(key patch.Number, grain modulation.Grain) float64 {
	return n.Evaluator.Draw(key.Slot(), grain)
}

// IsSilenced reports whether the player has muted a region.
func (n *Now) IsSilenced(region int) bool { return region < len(n.Silenced) && n.Silenced[region] }
