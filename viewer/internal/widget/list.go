package widget

import (
	"image"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
)

const (
	pointsPerNotch = 48
	scrollbarWidth = 10
)

// A List is a column of rows that scrolls when it is taller than its area.
type List struct {
	area   image.Rectangle
	offset float64 // how far it is scrolled
	due    int     // further scrolling, kept until the next frame so that the rows of one agree
	height int     // of the rows so far
}

// Row returns the place of the next row, and whether any of it is in sight.
func (l *List) Row(height int) (image.Rectangle, bool) {
	row := canvas.Box(l.area.Min.X, l.area.Min.Y+l.height-int(l.offset), l.area.Dx(), height)
	l.height += height
	return row, row.Overlaps(l.area)
}

// Reveal scrolls just far enough to show a row in the next frame.
func (l *List) Reveal(row image.Rectangle) {
	l.due = max(row.Max.Y-l.area.Max.Y, 0) - max(l.area.Min.Y-row.Min.Y, 0)
}

// Raise scrolls a row to the top, or as near as it can, in the next frame.
func (l *List) Raise(row image.Rectangle) { l.due = row.Min.Y - l.area.Min.Y }

// Area is where the list was last shown.
func (l *List) Area() image.Rectangle { return l.area }

// Rewind scrolls to the top.
func (l *List) Rewind() { l.offset, l.due = 0, 0 }

// List shows the rows that fill adds by calling l.Row.
func (ui *UI) List(name string, area image.Rectangle, l *List, fill func()) {
	rail := canvas.Box(area.Max.X-scrollbarWidth, area.Min.Y, scrollbarWidth, area.Dy())
	hidden := max(l.height-area.Dy(), 0)
	if ui.Over(area) {
		l.offset -= ui.Wheel * pointsPerNotch
	}
	if hidden > 0 {
		l.dragThumb(ui, ID{"scrollbar", name}, rail)
	}
	l.offset, l.due = min(max(l.offset+float64(l.due), 0), float64(hidden)), 0
	thumb := l.thumb(rail)
	l.area, l.height = area, 0
	ui.Within(area, fill)
	if hidden > 0 {
		ui.Round(thumb.Inset(3), 2, theme.Pick(ui.Over(rail), theme.Quiet, theme.Selected))
	}
}

func (l *List) thumb(rail image.Rectangle) image.Rectangle {
	whole := max(l.height, 1)
	return canvas.Box(rail.Min.X, rail.Min.Y+int(l.offset)*rail.Dy()/whole, rail.Dx(), rail.Dy()*rail.Dy()/whole)
}

func (l *List) dragThumb(ui *UI, id ID, rail image.Rectangle) {
	drag, dragged := ui.Dragged(id, rail, LeftButton)
	if !dragged {
		return
	}
	from := drag.Previous.Y
	if thumb := l.thumb(rail); drag.Began && !ui.Pointer.In(thumb) {
		from = thumb.Min.Y + thumb.Dy()/2
	}
	l.offset += float64((ui.Pointer.Y-from)*l.height) / float64(rail.Dy())
}
