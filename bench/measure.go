package bench

import (
	"bytes"
	"context"
	"fmt"
	"hash/crc32"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/rt/workers"
	"github.com/chaosynth/chaosynth/partition"
)

const seed = 1

// meter takes the measurements of one run.
type meter struct {
	Plan
	references map[world]reference
	copies     map[[2]int]float64 // cells per second, by cells and workers
}

// reference is a world stepped on one goroutine, without regions.
type reference struct {
	ticks    int    // in a repeat
	checksum uint32 // after the warm-up and all repeats
}

func (w world) cells() int { return w.size.X * w.size.Y }

func (w world) newGrid(kernel chaos.Kernel) (*chaos.Grid, error) {
	release(w.cells())
	// k keeps its proportion to the states, so that the grid stays active.
	grid, err := chaos.NewGrid(w.size.X, w.size.Y, chaos.Law{Rule: w.rule, States: w.states, R1: 2, R2: 3, K: w.states / 5}, kernel)
	if err == nil {
		grid.Randomize(seed)
	}
	return grid, err
}

// release frees earlier grids before a large one is made, so that a run holds
// one at a time and no collection falls into a repeat.
func release(cells int) {
	if cells > 1<<26 {
		debug.FreeOSMemory()
	} else if cells > 1<<20 {
		runtime.GC()
	}
}

func checksumOf(grid *chaos.Grid) (sum uint32) {
	for y := range grid.Height() {
		sum = crc32.Update(sum, crc32.IEEETable, grid.Row(y))
	}
	return sum
}

// reference also decides how many ticks make a repeat: as many as fill the planned time.
func (m *meter) reference(ctx context.Context, w world) (reference, error) {
	if known, ok := m.references[w]; ok {
		return known, nil
	}
	grid, err := w.newGrid(m.Kernel)
	if err != nil {
		return reference{}, err
	}
	grid.Step() // this one touches fresh memory, and is not timed
	ticks := 0
	for began := time.Now(); ticks == 0 || time.Since(began) < m.Repeat && ctx.Err() == nil; ticks++ {
		grid.Step()
	}
	err = repeatedly(ctx, ticks*m.Repeats-1, grid.Step)
	m.references[w] = reference{ticks, checksumOf(grid)}
	return m.references[w], err
}

func repeatedly(ctx context.Context, times int, do func()) error {
	done := ctx.Done()
	for range times {
		select {
		case <-done:
			return ctx.Err()
		default:
			do()
		}
	}
	return nil
}

// rate times repeats of some ticks, after one to warm up, in cells per second.
func (m *meter) rate(ctx context.Context, cells, ticks int, tick func()) (Range, error) {
	rates := make([]float64, m.Repeats+1)
	for i := range rates {
		began := time.Now()
		if err := repeatedly(ctx, ticks, tick); err != nil {
			return Range{}, err
		}
		rates[i] = float64(cells) * float64(ticks) / max(time.Since(began), 1).Seconds()
	}
	rates = rates[1:]
	slices.Sort(rates)
	last := len(rates) - 1
	return Range{Median: (rates[last/2] + rates[(last+1)/2]) / 2, Min: rates[0], Max: rates[last]}, nil
}

// step times a setup for some ticks a repeat. It fills in what needs no other measurement.
func (m *meter) step(ctx context.Context, s setup, ticks int) (Result, error) {
	grid, err := s.newGrid(s.kernel)
	if err != nil {
		return Result{}, err
	}
	cols, rows := min(s.regions, s.size.X), min(s.regions, s.size.Y)
	stepper, err := partition.New(grid, partition.Config{Cols: cols, Rows: rows, Workers: s.workers, Cut: s.cut})
	if err != nil {
		return Result{}, err
	}
	defer stepper.Close()
	reading := partition.Reading{Mapping: s.mapping, Probe: 8}
	for state := range s.states {
		reading.Frequencies = append(reading.Frequencies, 110*math.Pow(32, float64(state)/float64(s.states-1)))
	}
	if err := stepper.SetReading(reading); err != nil {
		return Result{}, err
	}
	values := stepper.NewValues()
	rate, err := m.rate(ctx, s.cells(), ticks, func() { stepper.Step(values) })
	return Result{
		Width: s.size.X, Height: s.size.Y, Regions: cols * rows, States: s.states,
		Rule: s.rule.String(), Mapping: s.mapping.String(), Kernel: s.kernel.String(), Cut: s.cut.String(),
		Workers: s.workers, WorkersUsed: stepper.Workers(), Ticks: ticks, Checksum: checksumOf(grid),
		CellsPerSecond: rate, RealTime: rate.Median / float64(s.cells()) * m.Tick.Seconds(),
	}, err
}

// measure times a setup, checks its cells and sets it beside a copy.
func (m *meter) measure(ctx context.Context, s setup) (Result, error) {
	expected, err := m.reference(ctx, s.world)
	if err != nil {
		return Result{}, err
	}
	r, err := m.step(ctx, s, expected.ticks)
	if err != nil {
		return r, err
	}
	if r.Checksum != expected.checksum {
		return r, fmt.Errorf("%dx%d with the %s kernel, %d workers and the %s cut ended with other cells than on one goroutine with the %v kernel; this is a fault in Chaosynth or in the machine",
			r.Width, r.Height, r.Kernel, r.Workers, r.Cut, m.Kernel)
	}
	copying, err := m.copyRate(ctx, s.cells(), r.WorkersUsed, expected.ticks)
	r.OfCopy = r.CellsPerSecond.Median / copying
	return r, err
}

// copyRate is the median speed of moving a byte a cell between two planes: the
// limit for any kernel that makes one pass a tick.
func (m *meter) copyRate(ctx context.Context, cells, count, ticks int) (float64, error) {
	key := [2]int{cells, count}
	if known, ok := m.copies[key]; ok {
		return known, nil
	}
	release(cells)
	// Untouched pages all map to one of zeros, which would be read from the cache.
	from, to := bytes.Repeat([]byte{1}, cells), make([]byte, cells)
	team := workers.New(count)
	defer team.Close()
	strip := func(i, _ int) {
		start, end := int(int64(cells)*int64(i)/int64(count)), int(int64(cells)*int64(i+1)/int64(count))
		copy(to[start:end], from[start:end])
	}
	rate, err := m.rate(ctx, cells, ticks, func() {
		team.Run(count, strip)
		from, to = to, from
	})
	m.copies[key] = rate.Median
	return rate.Median, err
}
