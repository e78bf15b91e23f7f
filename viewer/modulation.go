package viewer

import (
	"fmt"
	"image"
	"math"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// driverKinds gives each kind of driver its name and its mark.
var driverKinds = [...]struct {
	name string
	mark canvas.Icon
}{
	viewmodel.Constant:     {"No modulation", canvas.WaveIcon},
	viewmodel.LFO:          {"LFO", canvas.WaveIcon},
	viewmodel.Random:       {"Random", canvas.DiceIcon},
	viewmodel.Distribution: {"Drawn distribution", canvas.BarsIcon},
	viewmodel.Ramp:         {"Ramp", canvas.RampIcon},
	viewmodel.Region:       {"Region of the grid", canvas.RegionsIcon},
	viewmodel.InputLevel:   {"Input level", canvas.InputIcon},
	viewmodel.Controller:   {"MIDI controller", canvas.KnobIcon},
	viewmodel.List:         {"List", canvas.StepsIcon},
	viewmodel.ChaoticMap:   {"Chaotic map", canvas.SpiralIcon},
	viewmodel.Computed:     {"Computed from another key", canvas.BranchIcon},
}

const (
	firstHertz       = 0.5
	firstRampSeconds = 10
)

var (
	lfoScale  = widget.Scale{Min: 0.01, Max: 40, Log: true} // Hz
	rampScale = widget.Scale{Min: 0.1, Max: 600, Log: true} // seconds
)

// rangeAround returns a driven value's range, or one around a constant.
func rangeAround(value *Value, scale widget.Scale) (low, high float64) {
	if value.Driven {
		return value.Low, value.High
	}
	const reach = 0.15 // of the slider, to each side
	at := scale.Position(value.Number)
	return scale.Number(at - reach), scale.Number(at + reach)
}

// showDriverMark cuts the driver's mark, which opens the menu of drivers, off the right of caption.
func (c *control) showDriverMark(w *window, caption *image.Rectangle) {
	kind, place := driverKinds[c.modulation.Kind], canvas.CutRight(caption, smallButtonWidth)
	mark := widget.Button{Icon: kind.mark, Flat: true, Ink: theme.Pick(c.value.Driven, c.ink, theme.Quiet)}
	mark.Help = either(c.value.Driven, kind.name+". Click for another modulation, or none.", "Modulate this: by an LFO, at random, along a ramp, or from the grid, the input or a controller.")
	if !w.ui.Button(place, mark) {
		return
	}
	var names []string
	for _, kind := range driverKinds[:viewmodel.Controller+1] {
		names = append(names, kind.name)
	}
	w.openMenu(place, names, int(c.modulation.Kind), func(i int) { c.chooseDriver(w, viewmodel.DriverKind(i)) })
}

func (c *control) chooseDriver(w *window, kind viewmodel.DriverKind) {
	c.opened, c.detailed = kind == viewmodel.Distribution, true
	switch kind {
	case viewmodel.Distribution:
		c.draft.adopt(&c.value, c.scale())
	case viewmodel.Region:
		c.pickRegion(w)
	case viewmodel.Controller:
		w.performance.learn(w, c.Key, true)
	case c.modulation.Kind:
	case viewmodel.Constant:
		c.makeConstant(w)
	default:
		c.modulate(w, viewmodel.Modulation{Kind: kind, Hertz: firstHertz, Seconds: firstRampSeconds})
	}
}

func (c *control) makeConstant(w *window) {
	c.opened = false
	c.set(w, w.instrument.SetNumber(c.Key, either(c.Whole, math.Round(c.value.Number), c.value.Number)))
}

func (c *control) modulate(w *window, m viewmodel.Modulation) {
	low, high := rangeAround(&c.value, c.scale())
	c.set(w, w.panel.modulator.Modulate(c.Key, m, low, high))
}

// slideRange lets the player drag a range of numbers, and draws it.
func (c *control) slideRange(ui *widget.UI, track widget.Track, low, high float64) (newLow, newHigh float64, moved bool) {
	scale := c.scale()
	from, to := scale.Position(low), scale.Position(high)
	newFrom, newTo, moved := ui.SlideRange(track, from, to)
	ui.Rail(track, newFrom, newTo)
	// An end that stays put keeps its number, which may lie beyond the slider.
	return either(newFrom != from, scale.Number(newFrom), low), either(newTo != to, scale.Number(newTo), high), moved
}

// showDriven shows a driver's range and its latest values, and beneath them its settings once it has been touched.
func (c *control) showDriven(w *window, track widget.Track, beneath image.Rectangle, pointed bool) {
	ui, scale := &w.ui, c.scale()
	track.Ink = theme.Fade(c.ink, 0.5)
	if w.panel.modulator == nil || c.modulation.Kind == viewmodel.Computed {
		ui.Rail(track, scale.Position(c.value.Low), scale.Position(c.value.High))
	} else {
		ui.Explain(track.Area, "Drag an end to change the range, or anywhere else to move it.\n"+c.help())
		low, high, moved := c.slideRange(ui, track, c.value.Low, c.value.High)
		if moved && (low != c.value.Low || high != c.value.High) {
			c.set(w, w.panel.modulator.SetRange(c.Key, low, high))
		}
		if c.detailed = c.detailed || ui.Dragging(c.Key); pointed {
			ui.Knob(track, scale.Position(low))
			ui.Knob(track, scale.Position(high))
		}
	}
	const trail = 8
	recent := c.value.Recent[max(len(c.value.Recent)-trail, 0):]
	for i, number := range recent {
		ui.Mark(track, scale.Position(number), theme.Fade(theme.Bright, float64(i+1)/float64(len(recent))))
	}
	if beneath.Dy() >= rowHeight {
		c.showDriverSettings(w, canvas.Pad(canvas.CutTop(&beneath, rowHeight), 0, 4))
	}
}

// showsDriverSettings reports whether the control has a row for its driver's rate or source.
func (c *control) showsDriverSettings() bool {
	switch c.modulation.Kind {
	case viewmodel.LFO, viewmodel.Ramp, viewmodel.Region, viewmodel.InputLevel, viewmodel.Controller:
		return c.detailed && !c.opened
	}
	return false
}

func (c *control) showDriverSettings(w *window, row image.Rectangle) {
	ui, m := &w.ui, c.modulation
	if m.Kind != viewmodel.LFO && ui.ButtonAtRight(&row, widget.Button{Label: "Invert", Help: "Swap the ends of the range."}) {
		c.set(w, w.panel.modulator.SetRange(c.Key, c.value.High, c.value.Low))
	}
	switch m.Kind {
	case viewmodel.LFO:
		w.choose(canvas.CutLeft(&row, 86), m.Waves, m.Wave, func(wave int) {
			m.Wave = wave
			c.modulate(w, m)
		})
		if c.slideRate(ui, row, lfoScale, &m.Hertz, "Hz", "The LFO's rate.") {
			c.modulate(w, m)
		}
	case viewmodel.Ramp:
		if ui.ButtonAtLeft(&row, widget.Button{Icon: canvas.PlayIcon, Help: "A ramp begins with the patch. Play both from the start."}) {
			w.report(w.panel.modulator.Rewind())
		}
		if c.slideRate(ui, row, rampScale, &m.Seconds, "s", "How long after the patch's start the ramp ends.") {
			c.modulate(w, m)
		}
	case viewmodel.Region:
		if ui.ButtonAtLeft(&row, widget.Button{Label: either(m.Index < 0, "Whole grid", fmt.Sprint("Region ", m.Index)), Help: "Pick another region."}) {
			c.pickRegion(w)
		}
	case viewmodel.Controller:
		if ui.ButtonAtLeft(&row, widget.Button{Label: fmt.Sprint("Controller ", m.Index), Help: "Learn another controller."}) {
			w.performance.learn(w, c.Key, true)
		}
	default:
		ui.Text(row, driverKinds[m.Kind].name, canvas.Body, canvas.Left, theme.Quiet)
	}
}

// slideRate fills row with a slider and its readout, and reports whether the player changed number.
func (c *control) slideRate(ui *widget.UI, row image.Rectangle, scale widget.Scale, number *float64, unit, help string) (changed bool) {
	ui.Explain(row, help)
	readout := canvas.CutRight(&row, 62)
	changed = ui.Slider(widget.Track{ID: widget.ID{Kind: "rate", Name: c.Key}, Area: canvas.Pad(row, 6, 0), Ink: c.ink}, scale, number)
	ui.Text(readout, widget.Format(*number)+" "+unit, canvas.Body, canvas.Right, theme.Text)
	return changed
}

// pickRegion shows the grid above any view, for the player to click the region that is to drive the control.
func (c *control) pickRegion(w *window) {
	w.grid.zoom(0)
	w.overlay = func() bool {
		ui, grid, view := &w.ui, &w.frame.Grid, &w.grid.camera
		side := min(w.bounds.Dy()*2/3, dialogWidth)
		area, dismissed := w.showDialog("Click a region to move "+c.Label, side, side)
		ui.Inert = true // so that nothing is painted
		w.grid.show(w, area)
		ui.Inert = false
		if grid.Size.X <= 0 || grid.Size.Y <= 0 || grid.Cols <= 0 || grid.Rows <= 0 {
			return !dismissed
		}
		if index := c.modulation.Index; c.modulation.Kind == viewmodel.Region && index >= 0 {
			ui.Outline(view.Place(grid.regionCells(index%grid.Cols, index/grid.Cols)), 2, theme.Bright)
		}
		if cell := view.CellAt(ui.Pointer); cell.In(image.Rectangle{Max: grid.Size}) {
			col, row := grid.regionAt(cell)
			ui.Outline(view.Place(grid.regionCells(col, row)), 3, c.ink)
			if ui.Clicked(area) {
				c.modulate(w, viewmodel.Modulation{Kind: viewmodel.Region, Index: row*grid.Cols + col})
				return false
			}
		}
		return !dismissed
	}
}
