package automaton

import (
	"errors"
	"fmt"
	"image"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Edit is something that a player does to the automaton. It shows in the next tick.
type Edit struct {
	Kind EditKind
	// Paint covers the cells within Radius of the line From–To with State.
	From, To image.Point
	Radius   int
	State    uint8
	Cells    *Cells // for Restore
}

// EditKind says what an Edit does.
type EditKind uint8

// The edits.
const (
	Paint  EditKind = iota
	Reseed          // fill the grid with new random cells
	Pause           // hold the grid; its ticks go on sounding
	Resume
	Step    // advance one tick, then hold
	Stir    // Paint with random states
	Restore // put Cells in place of the grid's
)

// Check refuses a stroke that lies absurdly far from any grid, and cells that are cut short.
func (e Edit) Check() error {
	const limit = 1 << 24 // cells
	if reach := image.Rect(-limit, -limit, limit, limit); e.Radius < 0 || e.Radius > limit || !e.From.In(reach) || !e.To.In(reach) {
		return fmt.Errorf("a stroke takes a radius from 0 to %d cells, and ends within as many of the grid", limit)
	}
	if e.Kind == Restore && !e.Cells.IsWhole() {
		return errors.New("the cells do not fill a grid")
	}
	return nil
}

// LeavesPaused reports whether the grid is held after the edit, given whether it was before.
func (e Edit) LeavesPaused(was bool) bool {
	return e.Kind == Pause || e.Kind == Step || was && e.Kind != Resume
}

// paint draws a stroke, taking random states from dice, and returns how many cells it looked at.
func paint(grid *chaos.Grid, stroke Edit, dice modulation.Stream) int {
	reach := image.Rectangle{Min: stroke.From, Max: stroke.To}.Canon().Inset(-stroke.Radius - 1)
	reach = reach.Intersect(image.Rect(0, 0, grid.Width(), grid.Height()))
	dx, dy := float64(stroke.To.X-stroke.From.X), float64(stroke.To.Y-stroke.From.Y)
	length, limit := max(dx*dx+dy*dy, 1), float64(stroke.Radius)+0.5
	states := float64(grid.Law().States)
	for y := reach.Min.Y; y < reach.Max.Y; y++ {
		for x := reach.Min.X; x < reach.Max.X; x++ {
			px, py := float64(x-stroke.From.X), float64(y-stroke.From.Y)
			along := min(max((px*dx+py*dy)/length, 0), 1)
			if px, py = px-along*dx, py-along*dy; px*px+py*py <= limit*limit {
				if stroke.Kind == Stir {
					stroke.State = uint8(states * dice.At(uint64(y)<<32|uint64(x)))
				}
				grid.Set(x, y, stroke.State)
			}
		}
	}
	return reach.Dx() * reach.Dy()
}
