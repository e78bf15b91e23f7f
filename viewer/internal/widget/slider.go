package widget

import (
	"image"
	"image/color"
	"math"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
)

const (
	knobRadius = 6
	fineGear   = 0.1 // of the pointer's speed, with Shift held
)

// A Track is the rail of a slider. Places along it are positions from 0 to 1.
type Track struct {
	ID   ID
	Area image.Rectangle
	Ink  color.NRGBA
}

func (t Track) travel() float64 { return float64(max(t.Area.Dx()-2*knobRadius, 1)) }

func (t Track) x(position float64) int {
	return t.Area.Min.X + knobRadius + int(math.Round(clampUnit(position)*t.travel()))
}

func (t Track) position(x int) float64 { return float64(x-t.Area.Min.X-knobRadius) / t.travel() }

// span is the piece of the track between two positions, with a margin at each end.
func (t Track) span(from, to float64, margin, height int) image.Rectangle {
	left, right := t.x(min(from, to)), t.x(max(from, to))
	return canvas.Box(left-margin, t.Area.Min.Y+(t.Area.Dy()-height)/2, right-left+2*margin, height)
}

// Rail draws the track, lit between two positions.
func (ui *UI) Rail(t Track, from, to float64) {
	ui.Round(t.span(0, 1, knobRadius, 4), 2, theme.Hovered)
	lit := t.span(from, to, 0, 4)
	if from == 0 {
		lit.Min.X = t.Area.Min.X
	}
	ui.Round(lit, 2, t.Ink)
}

// Knob draws a handle on the track.
func (ui *UI) Knob(t Track, position float64) {
	radius := knobRadius - 1
	if ui.Over(t.Area) || ui.dragged == t.ID {
		radius, ui.Cursor = knobRadius, Hand
	}
	ui.Round(t.span(position, position, radius, 2*radius), radius, theme.Bright)
}

// Mark draws a thin line across the track.
func (ui *UI) Mark(t Track, position float64, ink color.NRGBA) {
	ui.Fill(t.span(position, position, 1, 10), ink)
}

// follow moves the grip with the pointer, and reports whether it moved.
func (ui *UI) follow(t Track, drag Drag) bool {
	step := float64(ui.Pointer.X-drag.Previous.X) / t.travel()
	if ui.Shift {
		step *= fineGear
	}
	ui.grip.position += step
	return step != 0
}

// A grip is where a drag holds a track. It is kept apart from the value, which
// is rounded and bounded, so that slow movements add up.
type grip struct {
	position float64
	part     rangePart
	width    float64   // of a range being shifted
	bars     []float64 // being moved together, as they stood at first
}

// Slide lets the player move a knob, and reports its new position. A press on
// the knob leaves it where it is; a press elsewhere brings it there.
func (ui *UI) Slide(t Track, position float64) (float64, bool) {
	drag, dragged := ui.Dragged(t.ID, t.Area, LeftButton)
	if !dragged {
		return position, false
	}
	jumped := false
	if drag.Began {
		ui.grip.position = position
		if jumped = !ui.Shift && !t.near(ui.Pointer.X, position); jumped {
			ui.grip.position = t.position(ui.Pointer.X)
		}
	}
	moved := ui.follow(t, drag)
	return clampUnit(ui.grip.position), moved || jumped
}

// Slider draws a whole slider for a number on a scale, and reports whether the player changed that.
func (ui *UI) Slider(t Track, scale Scale, number *float64) (changed bool) {
	position, moved := ui.Slide(t, scale.Position(*number))
	if changed = moved && scale.Number(position) != *number; changed {
		*number = scale.Number(position)
	}
	// A scale that is centred on zero, such as pan, is lit from its middle.
	origin := 0.0
	if scale.Min == -scale.Max {
		origin = 0.5
	}
	ui.Rail(t, origin, scale.Position(*number))
	ui.Knob(t, scale.Position(*number))
	return changed
}

func (t Track) near(x int, position float64) bool {
	return x >= t.x(position)-knobRadius && x <= t.x(position)+knobRadius
}

type rangePart int

const (
	lowEnd rangePart = iota
	highEnd
	wholeRange
)

// SlideRange lets the player move either end of a range, or shift it by its middle.
// A press beside the range brings it there.
func (ui *UI) SlideRange(t Track, low, high float64) (newLow, newHigh float64, moved bool) {
	drag, dragged := ui.Dragged(t.ID, t.Area, LeftButton)
	if !dragged {
		return low, high, false
	}
	if drag.Began {
		ui.grip = t.gripRange(ui.Pointer.X, low, high)
	}
	moved = ui.follow(t, drag) || drag.Began && ui.grip.part == wholeRange && ui.grip.position != low
	if !moved {
		return low, high, false
	}
	const narrowest = 0.01
	switch at := ui.grip.position; ui.grip.part {
	case lowEnd:
		low = clampUnit(min(at, high-narrowest))
	case highEnd:
		high = clampUnit(max(at, low+narrowest))
	case wholeRange:
		low = min(max(at, 0), 1-ui.grip.width)
		high = low + ui.grip.width
	}
	return low, high, moved
}

func (t Track) gripRange(x int, low, high float64) grip {
	switch at := t.position(x); {
	case at > low && at < high && t.x(high)-t.x(low) < 3*knobRadius: // its ends are held by their outer halves
	case t.near(x, low) && at < (low+high)/2:
		return grip{position: low, part: lowEnd}
	case t.near(x, high):
		return grip{position: high, part: highEnd}
	case at < low || at > high:
		return grip{position: at - (high-low)/2, part: wholeRange, width: high - low}
	}
	return grip{position: low, part: wholeRange, width: high - low}
}
