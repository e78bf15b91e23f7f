package chaos

import (
	"bytes"
	"image"
)

// Slack is how many bytes a [Plane] has after its last cell, at least, so that
// vector code may read a whole vector at any cell.
const Slack = 128

// Plane is a read-only view of one tick: the state of the cell at (x, y) is
// Cells[y*Stride+x].
type Plane struct {
	Cells  []uint8
	Stride int
}

// Plane returns the cells as they are, until the next step.
func (g *Grid) Plane() Plane { return Plane{g.now[g.index(0, 0):], g.stride} }

// Step advances the grid by one tick.
func (g *Grid) Step() {
	g.BeginStep()
	g.StepBlock(image.Rect(0, 0, g.width, g.height))
	g.EndStep()
}

// BeginStep starts a tick that is made in pieces: call StepBlock on blocks that
// cover the grid, then EndStep. It returns the plane that the blocks fill.
func (g *Grid) BeginStep() Plane {
	if g.edited.Load() {
		g.setSideBorders(g.now, image.Rect(0, 0, g.width, g.height))
		g.setEndBorders(g.now)
	}
	return Plane{g.next[g.index(0, 0):], g.stride}
}

// StepBlock computes the next states of the cells in block. Goroutines may call
// it at the same time on blocks that do not overlap.
func (g *Grid) StepBlock(block image.Rectangle) {
	block = block.Intersect(image.Rect(0, 0, g.width, g.height))
	if block.Dx() == g.width {
		// Whole rows are one run. It spoils the border cells between them,
		// which are set below.
		g.stepRun(g.index(0, block.Min.Y), block.Dy()*g.stride-2)
	} else {
		for y := block.Min.Y; y < block.Max.Y; y++ {
			g.stepRun(g.index(block.Min.X, y), block.Dx())
		}
	}
	g.setSideBorders(g.next, block)
}

// EndStep makes the plane that StepBlock filled the current one.
func (g *Grid) EndStep() {
	g.setEndBorders(g.next)
	g.now, g.next = g.next, g.now
	g.edited.Store(false)
}

// Frozen reports whether the last step changed no cell. It is false before the
// first step, and once cells, States or Edges have been set since the last.
func (g *Grid) Frozen() bool {
	if g.edited.Load() {
		return false
	}
	for y := range g.height {
		if !bytes.Equal(g.row(g.now, y), g.row(g.next, y)) {
			return false
		}
	}
	return true
}

// setSideBorders sets the left and right border cells that mirror cells of block.
func (g *Grid) setSideBorders(cells []uint8, block image.Rectangle) {
	var keep uint8
	if g.law.Edges == Wrap {
		keep = 0xff
	}
	width, stride := g.width, g.stride
	first, last := block.Min.X == 0, block.Max.X == width
	for i, end := g.index(0, block.Min.Y), g.index(0, block.Max.Y); i < end; i += stride {
		if first {
			cells[i+width] = cells[i] & keep
		}
		if last {
			cells[i-1] = cells[i+width-1] & keep
		}
	}
}

// setEndBorders sets the rows above and below the grid, with their corners.
func (g *Grid) setEndBorders(cells []uint8) {
	bordered := func(y int) []uint8 { return cells[g.index(-1, y):][:g.stride] }
	if g.law.Edges == Wrap {
		copy(bordered(-1), bordered(g.height-1))
		copy(bordered(g.height), bordered(0))
	} else {
		clear(bordered(-1))
		clear(bordered(g.height))
	}
}
