// Package automaton runs a patch's [grid] and hands the engine one [Tick] at a
// time.
//
// A small grid is stepped by the caller at the moment that its tick is due,
// which takes microseconds and can never be late. A large one runs ahead on
// goroutines of its own.
package automaton

import (
	"math"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// SmallGrid is the most cells that are stepped on the audio path.
const SmallGrid = 1 << 17

// Config is what the patch does not say.
type Config struct {
	Frames  int64   // the length of the sound; 0 for no end
	Seconds float64 // the time of the first tick, since the patch began
	Workers int     // 0 for all cores
	Kernel  chaos.Kernel
	Paused  bool
	Cold    bool // skip grid.warmup
	Levels  bool // fill Tick.Levels even if the patch does not use them

	// Live forbids Next to wait. Lead is then how many frames a large grid runs ahead.
	Live bool
	Lead int64
	// Lockstep keeps a large grid from running ahead offline, so that edits,
	// settings and Controls act on the very next tick.
	Lockstep bool

	Controls *modulation.Controls
	Traces   modulation.Traces
	// Watch sees the grid of every tick, on the goroutine that steps it.
	Watch func(*chaos.Grid, *Tick)
}

// Automaton is a running grid. Next, Use, Edit and TakeOver are for the audio
// path: one goroutine calls them, and they neither allocate nor, live, wait.
type Automaton struct {
	stepper *stepper
	ahead   *ahead // nil if the caller steps
	tick    *Tick
}

// New makes the grid that a patch describes.
func New(p *patch.Patch, config Config) (*Automaton, error) {
	s, err := newStepper(p, config)
	if err != nil {
		return nil, err
	}
	a := &Automaton{stepper: s}
	makeTick := func() *Tick { return newTick(p.Regions(), chaos.MaxStates) }
	switch large := IsLarge(p); {
	case large && config.Live:
		a.ahead = runAhead(s, config.Lead, makeTick)
	case large && !config.Lockstep && config.Workers != 1:
		a.ahead = runAhead(s, math.MaxInt64, makeTick)
	default:
		a.tick = makeTick()
	}
	return a, nil
}

// Next returns the next tick. Live, if that is not ready, it returns the
// previous one again and reports it late.
func (a *Automaton) Next() (tick *Tick, late bool) {
	if a.ahead == nil {
		a.stepper.next(a.tick)
	} else if next := a.ahead.swap(a.tick, !a.stepper.config.Live); next != nil {
		a.tick = next
	} else {
		late = true
	}
	return a.tick, late
}

// Use takes the settings of a patch with the same size and regions.
func (a *Automaton) Use(settings *Settings) { a.stepper.settings.Store(settings) }

// Edit queues an edit. Past a thousand in one tick, it drops them.
func (a *Automaton) Edit(edit Edit) {
	switch edit.Kind {
	case Pause, Resume:
		a.stepper.paused.Store(edit.Kind == Pause)
	case Step:
		a.stepper.paused.Store(true)
		a.stepper.owed.Add(1)
	default:
		a.stepper.edits.Push(edit)
	}
}

// TakeOver has a go on from old, before a's first tick. That tick falls at
// seconds, unless a runs ahead and has made it already. With inherit, a copies
// the cells that the two share, so that a pattern survives a change of size or
// regions; a grid that runs ahead starts afresh.
func (a *Automaton) TakeOver(old *Automaton, seconds float64, inherit, paused bool) {
	a.stepper.paused.Store(paused)
	if a.RunsAhead() {
		return
	}
	a.stepper.clock.origin = seconds
	if !inherit || old.RunsAhead() {
		return
	}
	from, to := old.stepper.grid, a.stepper.grid
	for y := range min(from.Height(), to.Height()) {
		for x, state := range from.Row(y) {
			to.Set(x, y, state)
		}
	}
}

// RunsAhead reports whether the ticks are made on another goroutine, before they are due.
func (a *Automaton) RunsAhead() bool { return a.ahead != nil }

// FollowsControllers reports whether a MIDI controller may change the ticks.
func (a *Automaton) FollowsControllers() bool { return a.stepper.settings.Load().controlled }

// IsLarge reports whether a patch's grid is too large to step on the audio path.
func IsLarge(p *patch.Patch) bool { return patch.GridWidth.Int(p)*patch.GridHeight.Int(p) > SmallGrid }

// Close ends the goroutines.
func (a *Automaton) Close() {
	if a.ahead != nil {
		a.ahead.close()
	}
	a.stepper.regions.Close()
}

// Frames returns the length of a patch's render. Only where the automaton
// drives the length of its own ticks does it have to run the grid for that.
func Frames(p *patch.Patch, config Config) (int64, error) {
	length := patch.Duration.Of(p)
	c := clock{rate: patch.OutputRate.Value(p), origin: length.Seconds}
	if tick := patch.GridTick.Of(p); length.Ticks == 0 || tick.Form == modulation.Constant {
		c.length, c.ticks = tick.Value, length.Ticks
		return max(c.frame(), 1), nil
	}
	s, err := newStepper(p, Config{Workers: config.Workers, Kernel: config.Kernel, Paused: !p.UsesLevels() && !p.Uses(modulation.Histogram)})
	if err != nil {
		return 0, err
	}
	defer s.regions.Close()
	tick := newTick(p.Regions(), chaos.MaxStates)
	for range length.Ticks {
		s.next(tick)
	}
	return s.clock.frame(), nil
}
