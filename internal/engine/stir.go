package engine

import (
	"errors"
	"image"
	"math"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// listenFrames is how often the input's level is taken. Blocks are cut
	// there, so that the level does not depend on how the caller cuts them.
	listenFrames = 256
	// fallDecibels is how far the level falls in a second.
	fallDecibels = 150
	// widestStir keeps a stir of a huge grid from making its tick late.
	widestStir = 256 // cells from the centre
)

// ear follows the peaks of the input.
type ear struct {
	peak  float32       // since the level was last taken
	level atomic.Uint64 // bits of a peak that falls slowly
}

func (e *Engine) listen(input [][]float32) {
	for _, samples := range input {
		for _, sample := range samples {
			if size := max(sample, -sample); size > e.ear.peak {
				e.ear.peak = size
			}
		}
	}
}

func (e *Engine) takeLevel() {
	const inaudible = 1e-9
	level := max(float64(e.ear.peak), inaudible, e.InputPeak()*layer.Amplitude(-fallDecibels*listenFrames/float64(e.rate)))
	e.ear.peak = 0
	e.ear.level.Store(math.Float64bits(level))
	e.options.Controls.SetInputLevel(min(max(1-20*math.Log10(level)/patch.InputFloor.Value(e.current.patch), 0), 1))
}

// InputPeak is the input's latest peak, with 1 as full scale. Any goroutine may ask.
func (e *Engine) InputPeak() float64 { return math.Float64frombits(e.ear.level.Load()) }

func (e *Engine) checkInput(p *patch.Patch) error {
	if e.options.Input != nil {
		return nil
	}
	switch needy := p.NeedsInput(); {
	case needy == nil:
		return nil
	case needy == p.Listener(needy.Table()):
		return p.Blame(needy, errors.New(`"input" needs sound to come in; give --input, or name a sound file here`))
	default:
		return p.Blame(needy, errors.New("there is no live input; give one with --input"))
	}
}

// stir lets the input scramble the grid, in a new place each tick.
func (p *performance) stir() {
	now := &p.now
	p.evaluator.Drivers = p.patch.Drivers()
	share := p.evaluator.Draw(patch.InputStir.Slot(), now.Grain(p.stirs, now.Frame)) * p.engine.options.Controls.InputLevel()
	dice := modulation.NewStream(uint64(patch.Seed.Value(p.patch)), patch.InputStir.Param.Key).Branch(p.stirs)
	p.scramble(dice.At(0), dice.At(1), share)
	p.stirs++
}

// strike scrambles the grid from left to right as a piano's keys lie, and higher for a harder note.
func (p *performance) strike(note layer.Note) {
	const lowestKey, keys = 21, 88
	across := min(max(float64(note.Key-lowestKey)/(keys-1), 0), 1)
	p.scramble(across, 1-0.8*note.Velocity, patch.MIDIStrike.Value(p.patch)*note.Velocity)
}

// scramble stirs a disc that has a share of the grid's area, at a place from 0 to 1 across and down.
func (p *performance) scramble(across, down, share float64) {
	if share <= 0 {
		return
	}
	width, height := patch.GridWidth.Value(p.patch), patch.GridHeight.Value(p.patch)
	centre := image.Pt(int(across*(width-1)), int(down*(height-1)))
	radius := min(int(math.Sqrt(share*width*height/math.Pi)), widestStir)
	p.automaton.Edit(automaton.Edit{Kind: automaton.Stir, From: centre, To: centre, Radius: radius})
}
