package widget

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
)

// Bars is a row of numbers that the player draws over with the pointer.
type Bars struct {
	ID     ID
	Area   image.Rectangle
	Scale  Scale
	Values []float64
	Ink    color.NRGBA
	// Fill, if set, colours the body of each bar.
	Fill func(index int) color.NRGBA
}

// Index returns the bar at x, or the nearest.
func (b Bars) Index(x int) int {
	return min(max((x-b.Area.Min.X)*len(b.Values)/max(b.Area.Dx(), 1), 0), len(b.Values)-1)
}

func (b Bars) position(y int) float64 { return float64(b.Area.Max.Y-y) / float64(b.Area.Dy()) }

// Bars draws the values and lets a drag change them in place. It reports a change.
func (ui *UI) Bars(b Bars) bool {
	ui.Round(b.Area.Inset(-4), Radius, theme.Well)
	if len(b.Values) == 0 {
		return false
	}
	drag, dragged := ui.Dragged(b.ID, b.Area.Inset(-4), LeftButton)
	changed := dragged && ui.drawOn(b, drag)
	pointed := -1
	if dragged || ui.Over(b.Area) {
		pointed, ui.Cursor = b.Index(ui.Pointer.X), Cross
	}
	// With more values than there is room for, each column shows its first.
	columns := min(len(b.Values), b.Area.Dx()/2)
	for column := range columns {
		index := column * len(b.Values) / columns
		bar := b.Area
		bar.Min.X = b.Area.Min.X + column*b.Area.Dx()/columns
		bar.Max.X = b.Area.Min.X + (column+1)*b.Area.Dx()/columns
		if b.Area.Dx() >= 4*columns {
			bar.Max.X--
		}
		bar.Min.Y = bar.Max.Y - max(int(math.Round(b.Scale.Position(b.Values[index])*float64(bar.Dy()))), 2)
		ui.Fill(canvas.CutTop(&bar, 2), theme.Pick(index == pointed, theme.Bright, b.Ink))
		if b.Fill != nil {
			ui.Fill(bar, b.Fill(index))
		} else {
			ui.Fill(bar, theme.Fade(b.Ink, 0.25))
		}
	}
	return changed
}

// drawOn applies a drag. One begun with Shift moves all the bars from where they
// stood then, so that a shape pressed against an edge comes back whole.
func (ui *UI) drawOn(b Bars, drag Drag) bool {
	if drag.Began {
		ui.grip = grip{position: b.position(ui.Pointer.Y)}
		if ui.Shift {
			ui.grip.bars = slices.Clone(b.Values)
		}
	}
	moved := drag.Previous != ui.Pointer
	if len(ui.grip.bars) != len(b.Values) {
		return (drag.Began || moved) && b.trace(drag.Previous, ui.Pointer)
	}
	if moved {
		for i, value := range ui.grip.bars {
			b.Values[i] = b.Scale.Number(b.Scale.Position(value) + b.position(ui.Pointer.Y) - ui.grip.position)
		}
	}
	return moved
}

// trace sets every bar between two points, so that a quick stroke skips none.
func (b Bars) trace(from, to image.Point) (changed bool) {
	first, last := b.Index(from.X), b.Index(to.X)
	for i := min(first, last); i <= max(first, last); i++ {
		along := 1.0
		if first != last {
			along = float64(i-first) / float64(last-first)
		}
		value := b.Scale.Number(b.position(from.Y) + along*(b.position(to.Y)-b.position(from.Y)))
		changed = changed || value != b.Values[i]
		b.Values[i] = value
	}
	return changed
}
