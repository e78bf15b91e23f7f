package engine

import (
	"errors"
	"fmt"
	"image"
	"math"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/follower"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// meterFrames is how often the input's level is taken. Blocks are cut
	// there, so that the level does not depend on how the caller cuts them.
	meterFrames = 256
	// fallDecibels is how far the level falls in a second.
	fallDecibels = 150
	// widestStir keeps a stir of a huge grid from making its tick late.
	widestStir = 256 // cells from the centre
)

// Input is sound that comes in while the engine plays.
type Input interface {
	Channels() int
	// Read fills block, with silence if there is nothing. [audio path]
	Read(block [][]float32)
}

// A Connector is an Input that may have no source for the time being.
type Connector interface {
	IsConnected() bool // [any goroutine]
}

// HasInput reports whether sound can come in. [any goroutine]
func (e *Engine) HasInput() bool {
	connector, ok := e.options.Input.(Connector)
	return e.options.Input != nil && (!ok || connector.IsConnected())
}

// ErrNoInput is wrapped by the error for a patch that listens, in an engine without an Input.
var ErrNoInput = errors.New("there is no live input")

// inputMeter follows the peaks of the input.
type inputMeter struct {
	peak  float32       // since the level was last updated
	level atomic.Uint64 // bits of a peak that falls slowly
}

func (e *Engine) updateInputLevel() {
	const inaudible = 1e-9
	level := follower.Peak(e.InputPeak(), max(float64(e.meter.peak), inaudible), fallDecibels*meterFrames/float64(e.rate))
	e.meter.peak = 0
	e.meter.level.Store(math.Float64bits(level))
	e.options.Controls.SetInputLevel(min(max(1-20*math.Log10(level)/patch.InputFloor.Value(e.current.patch), 0), 1))
}

// InputPeak is the input's latest peak, with 1 as full scale. [any goroutine]
func (e *Engine) InputPeak() float64 { return math.Float64frombits(e.meter.level.Load()) }

// checkInput reports whether a patch listens, and refuses one that does so in vain.
func (e *Engine) checkInput(p *patch.Patch) (listens bool, err error) {
	switch needy := p.NeedsInput(); {
	case needy == nil || e.HasInput() || e.options.Layers != nil:
		return needy != nil, nil
	case e.Patch() != nil && e.Patch().NeedsInput() != nil: // the input was taken away, and the patch can still be edited
		return true, nil
	case needy == p.Listener(needy.Table()):
		return true, p.Blame(needy, fmt.Errorf(`"input" needs sound to come in, and %w`, ErrNoInput))
	default:
		return true, p.Blame(needy, ErrNoInput)
	}
}

// stir lets the input scramble the grid, in a new place each tick.
func (p *playback) stir() {
	now := &p.now
	p.evaluator.Drivers = p.patch.Drivers()
	share := p.evaluator.Draw(patch.InputStir.Slot(), now.Grain(p.stirs, now.Frame)) * p.engine.options.Controls.InputLevel()
	dice := modulation.NewStream(uint64(patch.Seed.Value(p.patch)), patch.InputStir.Param.Key).Branch(p.stirs)
	p.scramble(dice.At(0), dice.At(1), share)
	p.stirs++
}

// strike scrambles the grid from left to right as a piano's keys lie, and higher for a harder note.
func (p *playback) strike(note layer.Note) {
	const lowestKey, keys = 21, 88
	across := min(max(float64(note.Key-lowestKey)/(keys-1), 0), 1)
	p.scramble(across, 1-0.8*note.Velocity, patch.MIDIStrike.Value(p.patch)*note.Velocity)
}

// scramble stirs a disc that has a share of the grid's area, at a place from 0 to 1 across and down.
func (p *playback) scramble(across, down, share float64) {
	if share <= 0 {
		return
	}
	width, height := patch.GridWidth.Value(p.patch), patch.GridHeight.Value(p.patch)
	centre := image.Pt(int(across*(width-1)), int(down*(height-1)))
	radius := min(int(math.Sqrt(share*width*height/math.Pi)), widestStir)
	p.edit(automaton.Edit{Kind: automaton.Stir, From: centre, To: centre, Radius: radius})
}
