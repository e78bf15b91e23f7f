package automaton

import (
	"bytes"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// FiringCell is one of the cells that fire in a tick.
type FiringCell struct {
	X, Y float32 // from 0 to 1, across and down
	// Front is 0 for a cell that fires alone, and 1 if half or more of the 5 by 5 cells around it fire too.
	Front float32
}

const (
	// The most cells that are listed in a tick, of those that fire and of those that were painted.
	maxFiringCells, maxPaintedCells = 512, 256
	// sampledCells is about the most cells that are looked at. Of a larger grid some rows stand for all.
	sampledCells = SmallGrid
	frontReach   = 2
)

// sampleFiring appends burned cells, spread evenly over all of them, and returns
// their share of the grid. chance, from 0 to 1, decides which.
func sampleFiring(cells []FiringCell, grid *chaos.Grid, chance float64) (_ []FiringCell, share float64) {
	burned := [1]byte{byte(grid.Law().States - 1)}
	width, height := grid.Width(), grid.Height()
	rowStride := min((width*height+sampledCells-1)/sampledCells, height)
	firstRow, count, seen := int(chance*float64(rowStride)), 0, 0
	for y := firstRow; y < height; y += rowStride {
		count, seen = count+bytes.Count(grid.Row(y), burned[:]), seen+width
	}
	if count == 0 || count == seen { // a grid that burns all at once is dead
		return cells, 0
	}
	stride := (count + maxFiringCells - 1) / maxFiringCells
	skip := int(chance * float64(stride))
	for y := firstRow; y < height; y += rowStride {
		row := grid.Row(y)
		for x := 0; ; x++ {
			next := bytes.IndexByte(row[x:], burned[0])
			if next < 0 {
				break
			}
			if x += next; skip > 0 {
				skip--
				continue
			}
			skip = stride - 1
			cells = append(cells, FiringCell{X: (float32(x) + 0.5) / float32(width), Y: (float32(y) + 0.5) / float32(height), Front: frontAt(grid, x, y)})
		}
	}
	return cells, float64(count) / float64(seen)
}

func frontAt(grid *chaos.Grid, x, y int) float32 {
	const half = (2*frontReach + 1) * (2*frontReach + 1) / 2
	own, others := grid.Row(y)[x], -1
	for near := max(y-frontReach, 0); near <= min(y+frontReach, grid.Height()-1); near++ {
		for _, state := range grid.Row(near)[max(x-frontReach, 0):min(x+frontReach+1, grid.Width())] {
			if state == own {
				others++
			}
		}
	}
	return min(float32(others)/half, 1)
}

// sampleStroke appends places along a stroke, while there is room. A wider brush makes a larger front.
func sampleStroke(cells []FiringCell, stroke Edit, grid *chaos.Grid, random modulation.Stream) []FiringCell {
	const places = 16
	width, height, run := float64(grid.Width()), float64(grid.Height()), stroke.To.Sub(stroke.From)
	for range min(places, cap(cells)-len(cells)) {
		chances := random.Branch(uint64(len(cells)))
		along, reach := chances.At(0), float64(stroke.Radius)
		x := (float64(stroke.From.X) + 0.5 + along*float64(run.X) + reach*(2*chances.At(1)-1)) / width
		y := (float64(stroke.From.Y) + 0.5 + along*float64(run.Y) + reach*(2*chances.At(2)-1)) / height
		if x >= 0 && x < 1 && y >= 0 && y < 1 {
			cells = append(cells, FiringCell{X: float32(x), Y: float32(y), Front: min(float32(stroke.Radius)/(4*frontReach), 1)})
		}
	}
	return cells
}
