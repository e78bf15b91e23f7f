package automaton

import (
	"hash/maphash"
	"math"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/internal/patch/tuning"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
	"github.com/chaosynth/chaosynth/partition"
)

// stillSeconds is how long grid.reseed lets a still grid sound before it acts.
const stillSeconds = 0.5

// stepper makes ticks. Only its first four fields are touched by other goroutines.
type stepper struct {
	settings atomic.Pointer[Settings]
	edits    *ring.Queue[Edit] // those that change cells
	paused   atomic.Bool
	owed     atomic.Int32 // single steps asked for

	config    Config
	grid      *chaos.Grid
	regions   *partition.Stepper
	values    *partition.Values
	evaluator *modulation.Evaluator
	clock     clock
	motion    motionWatch
	seeds     modulation.Stream

	ranges  []levelRange // by region
	filled  []float64
	painted []FiringCell // for the next tick

	read       *Settings // what regions was last told
	probe      int
	index      int64
	serial     uint64 // counts held ticks too
	stillSince float64
}

func newStepper(p *patch.Patch, config Config) (*stepper, error) {
	seed := uint64(patch.Seed.Value(p))
	s := &stepper{
		edits:  ring.New[Edit](1024),
		config: config,
		ranges: make([]levelRange, p.Regions()), filled: make([]float64, 0, p.Regions()),
		painted:   make([]FiringCell, 0, maxPaintedCells),
		evaluator: modulation.NewEvaluator(seed, p.Drivers()),
		clock:     clock{rate: patch.OutputRate.Value(p), origin: config.Seconds},
		motion:    motionWatch{seed: maphash.MakeSeed()},
		seeds:     modulation.NewStream(seed, patch.GridReseed.Key),
	}
	s.evaluator.Controls, s.evaluator.Traces = config.Controls, config.Traces
	s.settings.Store(Prepare(p))
	s.paused.Store(config.Paused)
	var err error
	if s.grid, err = chaos.NewGrid(patch.GridWidth.Int(p), patch.GridHeight.Int(p), s.law(p), config.Kernel); err != nil {
		return nil, err
	}
	cut := partition.Config{Cols: patch.GridCols.Int(p), Rows: patch.GridRows.Int(p), Workers: config.Workers}
	if s.regions, err = partition.New(s.grid, cut); err != nil {
		return nil, err
	}
	if image := patch.GridInit.Of(p); image != nil {
		s.grid.Fill(image)
	} else {
		s.regions.Randomize(seed)
	}
	s.values = s.regions.NewValues()
	for step := 0; step < patch.GridWarmup.Int(p) && !config.Cold; step++ {
		s.regions.Step(s.values)
	}
	return s, nil
}

func (s *stepper) draw(key patch.Number) float64 {
	return s.evaluator.Draw(key.Slot(), modulation.Grain{Serial: s.serial, Seconds: s.clock.seconds()})
}

func (s *stepper) law(p *patch.Patch) chaos.Law {
	return chaos.Law{
		Rule: patch.GridRule.Of(p), Edges: patch.GridEdges.Of(p), States: patch.GridStates.Int(p),
		R1: s.draw(patch.GridR1), R2: s.draw(patch.GridR2), K: int(s.draw(patch.GridK)),
	}
}

// next fills tick. The first is the grid as it was made; each later one follows a step.
func (s *stepper) next(tick *Tick) {
	settings := s.settings.Load()
	changed := s.applySettings(settings)
	stepped := s.serial > 0 && (!s.paused.Load() || s.owed.Load() > 0)
	if stepped {
		if s.owed.Load() > 0 {
			s.owed.Add(-1)
		}
		s.index++
		s.regions.Step(s.values)
	}
	// Edits come after the step, so that a painted cell is seen and heard as painted.
	edited := s.edit()
	if patch.GridReseed.Of(settings.patch) && stepped && s.isStale() {
		s.reseed()
		s.motion.Reseeds++
		edited = true
	}
	if edited || changed && !stepped {
		s.regions.Measure(s.values)
	}
	if edited || stepped || s.serial == 0 {
		s.motion.observe(s.grid, s.values.Frequencies, s.index)
	}
	s.describe(tick, settings)
	if s.config.Watch != nil {
		s.config.Watch(s.grid, tick)
	}
	s.serial++
}

// applySettings passes the settings on, and reports whether they are new. They come from
// a checked patch, so the cores accept them.
func (s *stepper) applySettings(settings *Settings) (changed bool) {
	p := settings.patch
	s.evaluator.Drivers = p.Drivers()
	if law := s.law(p); law != s.grid.Law() {
		_ = s.grid.SetLaw(law)
		changed = true
	}
	if probe := int(s.draw(settings.reading.Probe)); settings != s.read || probe != s.probe {
		s.read, s.probe, changed = settings, probe, true
		_ = s.regions.SetReading(partition.Reading{
			Mapping: settings.reading.Mapping, Frequencies: settings.frequencies, Probe: probe,
			Levels: settings.levels || s.config.Levels, Shares: settings.shares,
		})
	}
	return changed
}

// edit applies the waiting edits and reports whether they touched any cell. So
// that a flood of them cannot make the tick late, the rest wait once a grid's
// worth of cells is done.
func (s *stepper) edit() (touched bool) {
	cells := s.grid.Width() * s.grid.Height()
	for budget := max(cells, SmallGrid); budget > 0; {
		edit, ok := s.edits.Pop()
		switch {
		case !ok:
			return touched
		case edit.Kind == Reseed:
			s.reseed()
			budget -= cells
		case edit.Kind == Restore:
			edit.Cells.copyTo(s.grid)
			budget -= cells
		default:
			budget -= 1 + paint(s.grid, edit, s.seeds.Branch(s.serial))
			s.painted = sampleStroke(s.painted, edit, s.grid, s.seeds.Branch(s.serial))
		}
		touched = true
	}
	return touched
}

func (s *stepper) reseed() {
	s.regions.Randomize(uint64(s.seeds.Branch(s.serial)))
	s.motion.Activity = Lively
}

func (s *stepper) isStale() bool {
	if s.motion.Activity == Lively {
		s.stillSince = s.clock.seconds()
	}
	return s.clock.seconds()-s.stillSince >= stillSeconds
}

func (s *stepper) describe(tick *Tick, settings *Settings) {
	p := settings.patch
	states := len(settings.frequencies)
	*tick = Tick{
		Index: s.index, Seconds: s.clock.seconds(), Motion: s.motion.Motion,
		Cols: patch.GridCols.Int(p), Rows: patch.GridRows.Int(p), States: states, Cells: s.grid.Width() * s.grid.Height(),
		ByState:     settings.reading.Mapping == partition.Histogram,
		Frequencies: tick.Frequencies[:0], Levels: tick.Levels[:0], Shares: tick.Shares[:0], Firing: tick.Firing[:0],
		Filled: tick.Filled[:0], FiringCells: tick.FiringCells[:0], PaintedCells: append(tick.PaintedCells[:0], s.painted...), Pitches: settings.pitches,
	}
	switch {
	case tick.ByState:
		tick.Frequencies = append(tick.Frequencies, settings.frequencies...)
	case settings.reading.Snap:
		for _, hz := range s.values.Frequencies {
			tick.Frequencies = append(tick.Frequencies, tuning.Nearest(settings.pitches, hz))
		}
	default:
		tick.Frequencies = append(tick.Frequencies, s.values.Frequencies...)
	}
	if settings.levels || s.config.Levels {
		tick.Levels = append(tick.Levels, s.values.Levels...)
		s.filled = s.filled[:0]
		for region, level := range s.values.Levels {
			s.filled = append(s.filled, s.ranges[region].fill(level))
		}
		tick.Filled = append(tick.Filled, s.filled...)
		s.evaluator.Levels, s.evaluator.Filled = s.values.Levels, s.filled
	}
	if settings.shares || tick.ByState {
		tick.Shares = append(tick.Shares, s.values.Shares[:states]...)
		s.evaluator.Shares = s.values.Shares[:states]
	}
	if settings.firing {
		tick.Firing = tick.Firing[:tick.Cols*tick.Rows]
		countFiring(tick.Firing, s.grid, tick.Cols, tick.Rows)
	}
	if s.painted = s.painted[:0]; settings.firingCells {
		tick.FiringCells, tick.FiringShare = sampleFiring(tick.FiringCells, s.grid, s.seeds.At(s.serial))
	}
	tick.Last = s.config.Frames > 0 && s.clock.frame() >= s.config.Frames
	tick.Frames = s.clock.advance(s.draw(patch.GridTick))
	if tick.Last {
		tick.Frames = math.MaxInt64 / 2
	}
}
