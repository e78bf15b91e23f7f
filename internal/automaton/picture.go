package automaton

import (
	"image"
	"slices"

	"github.com/chaosynth/chaosynth/chaos"
)

// Picture is states sampled evenly from a rectangle of cells.
type Picture struct {
	States []uint8 // row by row
	Stride int
	Size   image.Point
	Covers image.Rectangle // in cells
}

// CellsOf returns the whole grid as a picture that shares its memory, until the next step.
func CellsOf(grid *chaos.Grid) Picture {
	plane, size := grid.Plane(), image.Pt(grid.Width(), grid.Height())
	return Picture{States: plane.Cells, Stride: plane.Stride, Size: size, Covers: image.Rectangle{Max: size}}
}

// Shrink returns size, reduced in proportion if it must be to fit within limit.
func Shrink(size, limit image.Point) image.Point {
	scale := min(1, float64(limit.X)/float64(size.X), float64(limit.Y)/float64(size.Y))
	return image.Pt(max(int(scale*float64(size.X)), 1), max(int(scale*float64(size.Y)), 1))
}

// Sample replaces p with the part of from that shows cells, shrunk in
// proportion to fit within limit. It allocates only if p.States lacks room.
func (p *Picture) Sample(from Picture, cells image.Rectangle, limit image.Point) {
	area := image.Rectangle{Max: from.Size}
	p.Covers = from.Covers
	if part := cells.Intersect(from.Covers); from.Size == from.Covers.Size() && !part.Empty() {
		area, p.Covers = part.Sub(from.Covers.Min), part
	}
	p.Size = Shrink(area.Size(), limit)
	p.Stride = p.Size.X
	p.States = slices.Grow(p.States[:0], p.Size.X*p.Size.Y)[:p.Size.X*p.Size.Y]
	step := uint64(area.Dx()) << 32 / uint64(p.Size.X) // in fixed point
	for y := range p.Size.Y {
		source := from.States[(area.Min.Y+(2*y+1)*area.Dy()/(2*p.Size.Y))*from.Stride+area.Min.X:]
		row := p.States[y*p.Stride:][:p.Size.X]
		if p.Size.X == area.Dx() {
			copy(row, source)
			continue
		}
		for x, at := 0, step/2; x < len(row); x, at = x+1, at+step {
			row[x] = source[at>>32]
		}
	}
}
