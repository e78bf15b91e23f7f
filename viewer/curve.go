package viewer

import (
	"image"
	"image/color"
	"slices"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

func (c *control) describeCurve() string {
	switch {
	case c.value.Driven:
		return c.describeRange(c.value.Low, c.value.High)
	case len(c.value.Points) == 0 || isWord(c.value.Text):
		return strings.Trim(c.value.Text, `"`)
	}
	return c.describeRange(slices.Min(c.value.Points), slices.Max(c.value.Points))
}

func (c *control) showCurve(w *window, area image.Rectangle, pointed bool) {
	caption := canvas.CutTop(&area, captionHeight+2)
	c.showMenus(w, canvas.CutBottom(&area, c.menusHeight()))
	bars := widget.Bars{
		ID: widget.ID{Kind: "curve", Name: c.Key}, Area: canvas.CutTop(&area, drawingHeight).Inset(4),
		Scale: c.scale(), Values: c.value.Points, Ink: c.ink,
	}
	// The frequencies of the states take the colours that the states have on the grid.
	if c.Unit == "Hz" && len(bars.Values) == w.frame.Grid.States {
		bars.Fill = func(state int) color.NRGBA { return theme.Fade(w.stateColor(state), 0.9) }
	}
	if w.ui.Bars(bars) {
		c.set(w, w.instrument.SetCurve(c.Key, bars.Values))
		bars.Values = c.value.Points
	}
	readout := c.readout
	if len(bars.Values) > 0 && (w.ui.Over(bars.Area) || w.ui.Dragging(c.Key)) {
		index := bars.Index(w.ui.Pointer.X)
		readout = strconv.Itoa(index) + ":  " + c.describe(bars.Values[index])
		w.ui.Help = "Draw with the mouse, or Shift-drag to move it all. " + c.help()
	}
	c.showReadout(w, &caption, readout)
	c.showLabel(w, caption, pointed)
}
