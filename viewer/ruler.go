package viewer

import (
	"image"
	"image/color"
	"math"
	"strconv"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const (
	rulerHeight  = 18
	handleReach  = 6    // to each side, in points
	shortestSpan = 0.05 // seconds
)

// A ruler lays a span of time across an area. The player can zoom and pan it.
type ruler struct {
	name     string // among those that are in sight together
	area     image.Rectangle
	from, to float64 // the seconds in sight
	whole    float64 // the seconds that there are
}

// frame gives the ruler its place and extent. One that showed all still does.
func (r *ruler) frame(area image.Rectangle, whole float64) {
	if r.to-r.from >= r.whole || r.to > whole {
		r.from, r.to = 0, whole
	}
	r.area, r.whole = area, whole
}

func (r *ruler) perPoint() float64 { return (r.to - r.from) / float64(max(r.area.Dx(), 1)) }

// offset is how far from the left edge a time lies, in points.
func (r *ruler) offset(seconds float64) float64 { return (seconds - r.from) / r.perPoint() }

func (r *ruler) x(seconds float64) int { return r.area.Min.X + int(math.Round(r.offset(seconds))) }

func (r *ruler) seconds(x int) float64 { return r.from + float64(x-r.area.Min.X)*r.perPoint() }

// look shows a span from a time on, as nearly as the extent allows.
func (r *ruler) look(from, span float64) {
	if span >= r.whole {
		r.from, r.to = 0, r.whole
		return
	}
	r.from = min(max(from, 0), r.whole-span)
	r.to = min(r.from+span, r.whole)
}

// steer zooms with the wheel, and pans with Shift or the middle button.
func (r *ruler) steer(ui *widget.UI) {
	if ui.Over(r.area) && ui.Wheel != 0 {
		at, span := r.seconds(ui.Pointer.X), r.to-r.from
		zoomed := max(span/math.Pow(zoomStep, ui.Wheel), shortestSpan)
		r.look(at-(at-r.from)*zoomed/span, zoomed)
	}
	if drag, panning := ui.Dragged(widget.ID{Kind: "ruler", Name: r.name}, r.area, either(ui.Shift, widget.LeftButton, widget.MiddleButton)); panning {
		if moved := ui.Pointer.X - drag.Previous.X; moved != 0 {
			r.look(r.from-float64(moved)*r.perPoint(), r.to-r.from)
		}
		ui.Cursor = widget.Move
	}
}

// step is a round number of seconds that covers at least so many points.
func (r *ruler) step(points float64) float64 {
	least := points * r.perPoint()
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, multiple := range [...]float64{1, 2, 5} {
		if multiple*power >= least {
			return multiple * power
		}
	}
	return 10 * power
}

// rounded is the time at x, to a round number of seconds that the eye cannot tell from it.
func (r *ruler) rounded(x int) float64 {
	step := r.step(2)
	return max(math.Round(r.seconds(x)/step)*step, 0)
}

// showHandle draws a line down the area at a time, with a tab in the row above it, if that is in sight.
func (r *ruler) showHandle(ui *widget.UI, seconds float64, ink color.NRGBA) {
	if x := r.x(seconds); x >= r.area.Min.X && x <= r.area.Max.X {
		const width = 7
		ui.Fill(canvas.Box(min(x, r.area.Max.X-1), r.area.Min.Y, 1, r.area.Dy()), ink)
		ui.Round(canvas.Box(min(max(x-width/2, r.area.Min.X), r.area.Max.X-width), r.area.Min.Y-rulerHeight+2, width, rulerHeight-2), 2, ink)
	}
}

// show writes the times in row, and calls mark with the place of each.
func (r *ruler) show(ui *widget.UI, row image.Rectangle, mark func(x int)) {
	step := r.step(64)
	decimals := int(max(-math.Floor(math.Log10(step)), 0))
	for count := math.Ceil(r.from / step); count*step < r.to; count++ {
		x, text := r.x(count*step), strconv.FormatFloat(count*step, 'f', decimals, 64)+" s"
		ui.Fill(canvas.Box(x, row.Min.Y+3, 1, row.Dy()-6), theme.Selected)
		if place := canvas.Box(x+4, row.Min.Y, canvas.Small.Width(text), row.Dy()); place.Max.X <= r.area.Max.X {
			ui.Text(place, text, canvas.Small, canvas.Left, theme.Quiet)
		}
		mark(x)
	}
}

// showPlayhead draws a line down the area at a time, if that is in sight.
func (r *ruler) showPlayhead(ui *widget.UI, seconds float64) {
	if seconds >= r.from && seconds < r.to {
		ui.Fill(canvas.Box(r.x(seconds), r.area.Min.Y, 1, r.area.Dy()), theme.Bright)
	}
}
