// Package bench measures how the automaton scales on this machine: over
// workers, grid sizes, kernels, rules, mappings and ways to cut the grid.
//
// Each measurement steps a grid and reads its regions, as a render does, with
// no synthesis. It stands beside a plain memory copy of the same size, and it
// must end with the same cells as a run on one goroutine.
//
// The command in the peers folder compares the whole program with others.
package bench

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
	"github.com/chaosynth/chaosynth/partition"
)

// Axis is what changes within one group of measurements.
type Axis string

// The axes.
const (
	Strong   Axis = "strong"  // more workers on one grid
	Weak     Axis = "weak"    // more workers, each with as many cells
	Sizes    Axis = "size"    // the fewest and the most workers at each size
	Kernels  Axis = "kernel"  // each that the processor runs
	Rules    Axis = "rule"    // both, at 40 and at 256 states
	Mappings Axis = "mapping" // all four, and the mean of 1024 regions
	Cuts     Axis = "cut"     // each [partition.Cut]
	Live     Axis = "live"    // the largest square grid that keeps up with the clock
)

var allAxes = []Axis{Strong, Weak, Sizes, Kernels, Rules, Mappings, Cuts, Live}

const (
	mostRepeats   = 1000
	longestRepeat = time.Minute
)

// Plan says what to measure. Each zero field takes its default.
type Plan struct {
	Axes    []Axis        // all
	Grid    image.Point   // for the axes that keep one size: 5000x5000
	Sizes   []image.Point // for the Sizes axis: six from 33x21 to 16000x16000
	Workers []int         // powers of 2 up to the number of cores, and that number
	Kernel  chaos.Kernel  // for every axis but Kernels
	Repeats int           // after one to warm up: 5
	Repeat  time.Duration // about how long a repeat takes one worker with Kernel: 20 ms
	Tick    time.Duration // the sound that a step stands for: 30 ms

	// Progress, unless nil, is told how many of all measurements are done.
	Progress func(done, all int)
}

// Check reports what is wrong with the plan, without measuring anything.
func (p Plan) Check() error {
	for _, axis := range p.Axes {
		if !slices.Contains(allAxes, axis) {
			return fmt.Errorf("there is no axis %q; the axes are %v", axis, allAxes)
		}
	}
	for _, size := range append([]image.Point{cmp.Or(p.Grid, paperGrid)}, p.Sizes...) {
		if min(size.X, size.Y) < chaos.MinSide || max(size.X, size.Y) > chaos.MaxSide || int64(size.X)*int64(size.Y) > chaos.MaxCells {
			return fmt.Errorf("a grid of %dx%d is not allowed; a side takes %d to %d, and the grid up to %d cells", size.X, size.Y, chaos.MinSide, chaos.MaxSide, chaos.MaxCells)
		}
	}
	for _, workers := range p.Workers {
		if workers < 1 || workers > partition.MaxWorkers {
			return fmt.Errorf("%d workers are not allowed; it takes 1 to %d", workers, partition.MaxWorkers)
		}
	}
	switch {
	case p.Repeats < 0 || p.Repeats > mostRepeats:
		return fmt.Errorf("%d repeats are not allowed; it takes 1 to %d", p.Repeats, mostRepeats)
	case p.Repeat < 0 || p.Repeat > longestRepeat:
		return fmt.Errorf("a repeat of %v is not allowed; it takes up to %v", p.Repeat, longestRepeat)
	case p.Tick < 0:
		return fmt.Errorf("a tick of %v is not allowed; it must be above 0", p.Tick)
	}
	_, err := p.Kernel.Resolve()
	return err
}

// paperGrid is Miranda's largest run.
var paperGrid = image.Pt(5000, 5000)

// filled returns a checked plan with its defaults. Workers ascend from 1, which speed-ups need.
func (p Plan) filled() Plan {
	if len(p.Axes) == 0 {
		p.Axes = allAxes
	}
	if len(p.Sizes) == 0 {
		p.Sizes = []image.Point{{33, 21}, {120, 120}, {500, 500}, {1500, 1500}, paperGrid, {16000, 16000}}
	}
	workers := append([]int{1}, p.Workers...)
	if cores := min(runtime.GOMAXPROCS(0), partition.MaxWorkers); len(p.Workers) == 0 {
		for count := 2; count < 2*cores; count *= 2 {
			workers = append(workers, min(count, cores))
		}
	}
	slices.Sort(workers)
	p.Workers = slices.Compact(workers)
	p.Kernel, _ = p.Kernel.Resolve()
	p.Grid, p.Repeats = cmp.Or(p.Grid, paperGrid), cmp.Or(p.Repeats, 5)
	p.Repeat, p.Tick = cmp.Or(p.Repeat, 20*time.Millisecond), cmp.Or(p.Tick, 30*time.Millisecond)
	return p
}

// world is all that decides a grid's cells.
type world struct {
	size   image.Point
	rule   chaos.Rule
	states int
}

// setup is one configuration.
type setup struct {
	world
	regions int // along each side, if they fit
	mapping partition.Mapping
	kernel  chaos.Kernel
	cut     partition.Cut
	workers int
}

// A series is setups whose speed-ups are reckoned from the first.
type series struct {
	axis   Axis
	setups []setup
}

// usual is the paper's configuration on the most workers.
func (p Plan) usual() setup {
	return setup{world: world{p.Grid, chaos.Chaos, 40}, regions: 5, kernel: p.Kernel, workers: slices.Max(p.Workers)}
}

// sweep returns one copy of a setup for each value.
func sweep[T any](from setup, values []T, set func(*setup, T)) []setup {
	setups := slices.Repeat([]setup{from}, len(values))
	for i, value := range values {
		set(&setups[i], value)
	}
	return setups
}

func setWorkers(s *setup, workers int) { s.workers = workers }

// series lists what an axis measures. Live is a search, and has none.
func (p Plan) series(axis Axis) []series {
	usual := p.usual()
	var setups []setup
	switch axis {
	case Strong:
		setups = sweep(usual, p.Workers, setWorkers)
	case Weak: // the most workers get the whole grid
		setups = sweep(usual, p.Workers, func(s *setup, workers int) {
			rows := math.Round(float64(p.Grid.Y*workers) / float64(usual.workers))
			s.workers, s.size.Y = workers, max(int(rows), chaos.MinSide)
		})
	case Sizes:
		var all []series
		for _, usual.size = range p.Sizes {
			all = append(all, series{axis, sweep(usual, slices.Compact([]int{1, usual.workers}), setWorkers)})
		}
		return all
	case Kernels:
		setups = sweep(usual, simd.Available(), func(s *setup, kernel chaos.Kernel) { s.kernel = kernel })
	case Rules:
		worlds := []world{usual.world, {p.Grid, chaos.Chaos, 256}, {p.Grid, chaos.Hodgepodge, 40}, {p.Grid, chaos.Hodgepodge, 256}}
		setups = sweep(usual, worlds, func(s *setup, w world) { s.world = w })
	case Mappings:
		mappings := []partition.Mapping{partition.Mean, partition.Mode, partition.Probe, partition.Histogram}
		setups = sweep(usual, mappings, func(s *setup, mapping partition.Mapping) { s.mapping = mapping })
		usual.regions = 32
		setups = append(setups, usual)
	case Cuts:
		cuts := []partition.Cut{partition.Best, partition.Strips, partition.Tiles, partition.Regions}
		setups = sweep(usual, cuts, func(s *setup, cut partition.Cut) { s.cut = cut })
	default:
		return nil
	}
	return []series{{axis, setups}}
}
