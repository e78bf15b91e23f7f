// Package chaos is the ChaOs cellular automaton of Eduardo Miranda's
// Chaosynth: a grid of cells that wake, charge and burn like nerve cells.
//
// A [Grid] steps on the calling goroutine, with the fastest vector kernel that
// the processor runs. Package partition steps one on many cores and reduces it
// to the values that drive a sound. Every kernel gives the same cells.
package chaos

import (
	"fmt"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

// Kernel is a family of inner loops.
type Kernel = simd.Kernel

// The kernels. Auto is the fastest that the processor runs.
const (
	Auto   = simd.Auto
	Go     = simd.Go
	NEON   = simd.NEON
	AVX2   = simd.AVX2
	AVX512 = simd.AVX512
)

// Limits on a grid's size, in cells.
const (
	MinSide  = 3
	MaxSide  = 1 << 16
	MaxCells = 1 << 28
)

// Grid is the automaton's cells and its law. Only NewGrid and WritePGM
// allocate. A Grid is for one goroutine at a time, except as StepBlock and
// RandomizeRows say.
type Grid struct {
	width, height int
	stride        int // a row and its two border cells
	law           Law
	kernel        Kernel
	tables        tables

	// now and next hold the cells inside a one-cell border that stands for
	// what lies beyond the edges, so that kernels have no special cases.
	now, next []uint8
	// edited means that now was written since the last step: its border is
	// stale, and next is no longer the tick before it.
	edited atomic.Bool
}

// NewGrid returns a grid of quiescent cells, which takes two bytes a cell.
func NewGrid(width, height int, law Law, kernel Kernel) (*Grid, error) {
	if min(width, height) < MinSide || max(width, height) > MaxSide {
		return nil, fmt.Errorf("the grid is %dx%d; each side must be from %d to %d", width, height, MinSide, MaxSide)
	}
	if cells := int64(width) * int64(height); cells > MaxCells {
		return nil, fmt.Errorf("a %dx%d grid has %d cells; the limit is %d", width, height, cells, MaxCells)
	}
	if err := law.check(); err != nil {
		return nil, err
	}
	kernel, err := kernel.Resolve()
	if err != nil {
		return nil, err
	}
	g := &Grid{width: width, height: height, stride: width + 2, law: law, kernel: kernel}
	g.edited.Store(true)
	size := g.index(width, height) + 1 + Slack
	g.now, g.next = make([]uint8, size), make([]uint8, size)
	preferHugePages(g.now)
	preferHugePages(g.next)
	g.tables.fill(law)
	return g, nil
}

// Width is the number of cells in a row.
func (g *Grid) Width() int { return g.width }

// Height is the number of rows.
func (g *Grid) Height() int { return g.height }

// Law is the law that the next step will follow.
func (g *Grid) Law() Law { return g.law }

// Kernel is the kernel in use, never Auto.
func (g *Grid) Kernel() Kernel { return g.kernel }

// SetLaw changes the law, cheaply enough to do so at every tick. A change of
// States rescales the cells, so that each stays quiescent, depolarised or
// burned. After an error the grid is as it was.
func (g *Grid) SetLaw(law Law) error {
	if law == g.law {
		return nil
	}
	if err := law.check(); err != nil {
		return err
	}
	if law.States != g.law.States {
		g.rescale(g.law.States-1, law.States-1)
	}
	if law.Edges != g.law.Edges {
		g.edited.Store(true)
	}
	g.law = law
	g.tables.fill(law)
	return nil
}

func (g *Grid) rescale(oldBurned, burned int) {
	var scaled [MaxStates]uint8
	for s := 1; s < oldBurned; s++ {
		scaled[s] = uint8(min(max((s*burned+oldBurned/2)/oldBurned, 1), burned-1))
	}
	scaled[oldBurned] = uint8(burned)
	for i, s := range g.now {
		g.now[i] = scaled[s]
	}
	g.edited.Store(true)
}

// Row returns the states of row y. The slice is the grid's own memory: do not
// write to it, or keep it past the next step.
func (g *Grid) Row(y int) []uint8 {
	if y < 0 || y >= g.height {
		panic("chaos: row outside the grid")
	}
	return g.row(g.now, y)
}

// Set gives a cell a state, capped at the burned one. It ignores a place
// outside the grid, so that a brush may overhang the edge.
func (g *Grid) Set(x, y int, state uint8) {
	if x < 0 || x >= g.width || y < 0 || y >= g.height {
		return
	}
	g.now[g.index(x, y)] = min(state, uint8(g.law.States-1))
	g.edited.Store(true)
}

// index places a cell in now or next. The border is at -1, width and height.
func (g *Grid) index(x, y int) int { return Slack + (y+1)*g.stride + x + 1 }

func (g *Grid) row(cells []uint8, y int) []uint8 {
	start := g.index(0, y)
	return cells[start : start+g.width : start+g.width]
}
