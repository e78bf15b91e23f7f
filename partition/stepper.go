// Package partition steps a [chaos.Grid] on many cores and reduces each of its
// regions to the values that drive a sound.
//
// Regions are musical: each gives one partial. How the work is cut among
// workers is a separate matter, so even one region uses every core. Regions are
// added up in integers while their new cells are still in the cache, which
// makes the values the same to the bit for every kernel, cut and worker count.
package partition

import (
	"fmt"
	"image"
	"runtime"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/rt/workers"
)

// Limits on a Config.
const (
	MaxRegions = 4096
	MaxWorkers = 1024
)

// bandCells is how many cells are stepped before they are added up: few enough
// to stay in a core's own cache.
const bandCells = 1 << 17

// cellsPerWorker is the least work that repays waking a worker.
func cellsPerWorker(kernel chaos.Kernel) int {
	if kernel == chaos.Go {
		return 1 << 17
	}
	return 500_000
}

// Config lays out the regions and the work.
type Config struct {
	// Cols and Rows divide the grid into regions, numbered row by row from 0.
	// Column c spans x from ⌊c·width/Cols⌋ up to ⌊(c+1)·width/Cols⌋, and rows likewise.
	Cols, Rows int
	// Workers is the most goroutines to use, the caller's included; 0 means
	// one for each core. A grid too small to repay them uses fewer, and one of
	// up to 131,072 cells always uses the caller's alone.
	Workers int
	Cut     Cut
}

// Stepper steps one grid and reads its regions. It is for one goroutine at a
// time, and only New and NewValues allocate. Between steps the grid's cells and
// law may be changed freely.
type Stepper struct {
	grid       *chaos.Grid
	cols, rows []span            // the regions along each axis
	blocks     []image.Rectangle // the workers' tasks
	team       *workers.Team
	tallies    []tally // one for each worker
	reading    reading

	// The pass that is under way.
	plane    chaos.Plane
	stepping bool
	seed     uint64

	// passOver and randomizeStrip, bound once.
	doBlock, doStrip func(index, worker int)
}

// New starts the workers for a grid; Close ends them. Until SetReading, the
// mapping is Mean and every frequency is 0.
func New(g *chaos.Grid, c Config) (*Stepper, error) {
	if err := c.check(g); err != nil {
		return nil, err
	}
	count := c.Workers
	if count == 0 {
		count = runtime.GOMAXPROCS(0)
	}
	return start(g, c, max(min(count, g.Width()*g.Height()/cellsPerWorker(g.Kernel())), 1)), nil
}

func start(g *chaos.Grid, c Config, count int) *Stepper {
	s := &Stepper{grid: g, cols: divide(g.Width(), c.Cols), rows: divide(g.Height(), c.Rows)}
	s.blocks = c.blocks(g.Width(), g.Height(), count)
	s.team = workers.New(min(count, len(s.blocks)))
	for range s.team.Workers() {
		s.tallies = append(s.tallies, newTally(c.Cols*c.Rows))
	}
	s.reading.kernel = g.Kernel()
	s.reading.cols, s.reading.rows = make([]span, c.Cols), make([]span, c.Rows)
	s.reading.weights.fill(&s.reading.frequencies)
	s.adopt(Reading{})
	s.doBlock, s.doStrip = s.passOver, s.randomizeStrip
	return s
}

func (c Config) check(g *chaos.Grid) error {
	switch {
	case c.Cols < 1 || c.Cols > g.Width():
		return fmt.Errorf("cols is %d; it must be from 1 to the grid's width, %d", c.Cols, g.Width())
	case c.Rows < 1 || c.Rows > g.Height():
		return fmt.Errorf("rows is %d; it must be from 1 to the grid's height, %d", c.Rows, g.Height())
	case c.Cols*c.Rows > MaxRegions:
		return fmt.Errorf("%d cols by %d rows are %d regions; the limit is %d", c.Cols, c.Rows, c.Cols*c.Rows, MaxRegions)
	case c.Workers < 0 || c.Workers > MaxWorkers:
		return fmt.Errorf("workers is %d; it must be from 1 to %d, or 0 for all cores", c.Workers, MaxWorkers)
	case c.Cut > Regions:
		return fmt.Errorf("%v is unknown; the cuts are %v, %v, %v and %v", c.Cut, Best, Strips, Tiles, Regions)
	}
	return nil
}

// Workers is how many goroutines share a step, which on a small grid is fewer
// than were asked for.
func (s *Stepper) Workers() int { return s.team.Workers() }

// Close ends the workers. The Stepper still works, on the caller's goroutine.
func (s *Stepper) Close() { s.team.Close() }

// Randomize is the grid's Randomize, shared among the workers.
func (s *Stepper) Randomize(seed uint64) {
	s.seed = seed
	s.team.Run(len(s.blocks), s.doStrip)
}

func (s *Stepper) randomizeStrip(index, _ int) {
	if block := s.blocks[index]; block.Min.X == 0 {
		s.grid.RandomizeRows(s.seed, block.Min.Y, block.Max.Y)
	}
}

// Measure fills v, which NewValues made, from the grid as it is.
func (s *Stepper) Measure(v *Values) {
	s.pass(s.grid.Plane(), false)
	s.report(v)
}

// Step advances the grid by one tick and fills v, which NewValues made, from
// the new cells.
func (s *Stepper) Step(v *Values) {
	s.pass(s.grid.BeginStep(), true)
	s.grid.EndStep()
	s.report(v)
}

func (s *Stepper) pass(plane chaos.Plane, stepping bool) {
	s.plane, s.stepping = plane, stepping
	s.reading.states = s.grid.Law().States
	s.team.Run(len(s.blocks), s.doBlock)
}

// passOver steps and tallies one block, a band of rows at a time.
func (s *Stepper) passOver(index, worker int) {
	block := s.blocks[index]
	height := max(bandCells/block.Dx(), 1)
	for band := block; band.Min.Y < block.Max.Y; band.Min.Y = band.Max.Y {
		band.Max.Y = min(band.Min.Y+height, block.Max.Y)
		if s.stepping {
			s.grid.StepBlock(band)
		}
		s.tallies[worker].add(s.plane, band, &s.reading)
	}
}
