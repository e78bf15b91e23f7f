package viewer

import (
	"image"
	"image/color"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// The heights of a control's parts, in points.
const (
	captionHeight = 20
	trackHeight   = 14
	rowHeight     = 30
	drawingHeight = 72
)

// A control is one parameter's place in the panel.
type control struct {
	*Parameter
	ink color.NRGBA

	value    Value
	readout  string
	readAt   time.Time
	revision int64

	// opened shows a slider as a distribution.
	opened bool
	draft  distribution

	modulation viewmodel.Modulation
	// detailed shows the settings of the driver, which the player has touched.
	detailed bool
}

func (c *control) scale() widget.Scale {
	return widget.Scale{Min: c.Min, Max: c.Max, Log: c.Log, Whole: c.Whole}
}

func (c *control) height() int {
	switch c.Kind {
	case Slider:
		return captionHeight + trackHeight + 2 + either(c.opened, distributionHeight, 0) + either(c.showsDriverSettings(), rowHeight, 0)
	case Curve:
		return captionHeight + drawingHeight + 6 + c.menusHeight()
	}
	return rowHeight
}

func (c *control) read(w *window) {
	w.instrument.Value(c.Key, &c.value)
	c.readAt, c.revision = w.now, w.frame.Revision
	if w.panel.modulator != nil && c.Drivable {
		c.modulation = w.panel.modulator.Modulation(c.Key)
	}
	switch {
	case c.Kind == Curve:
		c.readout = c.describeCurve()
	case c.Kind != Slider:
		if c.readout = strings.Trim(c.value.Text, `"'`); filepath.IsAbs(c.readout) { // the well has no room for folders
			c.readout = filepath.Base(c.readout)
		}
	case c.value.Driven:
		c.readout = c.describeRange(c.value.Low, c.value.High)
	case c.value.NoteValue != "":
		c.readout = c.value.NoteValue
	case isWord(c.value.Text):
		c.readout = strings.Trim(c.value.Text, `"`)
	default:
		c.readout = c.describe(c.value.Number)
	}
}

// isWord reports whether a TOML value is a quoted word, such as "auto", which
// says more than the number that it stands for.
func isWord(text string) bool {
	word, quoted := strings.CutPrefix(text, `"`)
	return quoted && strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") == `"`
}

func (c *control) describe(number float64) string {
	unit := c.Unit
	if number == 1 && len(unit) > len("ms") { // a word, such as "ticks"
		unit = strings.TrimSuffix(unit, "s")
	}
	return strings.TrimSpace(widget.Format(number) + " " + unit)
}

func (c *control) describeRange(low, high float64) string {
	if low == high {
		return c.describe(low)
	}
	return strings.TrimSpace(widget.Format(low) + " to " + widget.Format(high) + " " + c.Unit)
}

func (c *control) help() string {
	about := c.Key
	if c.Default != "" {
		about += ", default " + c.Default
	}
	if c.value.Driven {
		about += ", driven by " + c.value.Text
	}
	if c.value.NoEffect != "" {
		return "No effect now: " + c.value.NoEffect + ".\n" + c.Help + "  (" + about + ")"
	}
	return c.Help + "  (" + about + ")"
}

// set follows a change to the value, and shows its result at once.
func (c *control) set(w *window, err error) {
	w.change(err)
	c.read(w)
}

func (c *control) show(w *window, area image.Rectangle) {
	ui := &w.ui
	pointed := ui.Over(area) || ui.Dragging(c.Key)
	if pointed {
		ui.Help, w.panel.pointed = c.help(), c.Key
	}
	if c.Kind != Button && ui.PressedIn(area, widget.RightButton) {
		c.reset(w)
	}
	switch c.Kind {
	case Slider:
		c.showSlider(w, area, pointed)
	case Curve:
		c.showCurve(w, area, pointed)
	case Choice:
		width := widget.SegmentsWidth(c.Choices)
		if width > area.Dx()-c.labelWidth() {
			width = area.Dx() / 2
		}
		w.choose(canvas.Pad(canvas.CutRight(&area, width), 0, 3), c.Choices, int(c.value.Number), func(i int) {
			c.set(w, w.instrument.SetText(c.Key, c.Choices[i]))
		})
		c.showLabel(w, area, pointed)
	case Switch:
		if on := c.value.Number != 0; ui.Switch(canvas.CutRight(&area, widget.SwitchWidth), on, c.ink) {
			c.set(w, w.instrument.SetText(c.Key, strconv.FormatBool(!on)))
		}
		c.showLabel(w, area, pointed)
	case Text:
		c.showText(w, canvas.Pad(canvas.CutRight(&area, min(area.Dx()*3/5, max(area.Dx()-c.labelWidth(), 90))), 0, 3))
		c.showLabel(w, area, pointed)
	case Button:
		if ui.Button(canvas.Pad(area, 0, 2), widget.Button{Label: c.Label, Ink: c.ink}) {
			w.change(w.instrument.Press(c.Key))
		}
	}
	if c.value.NoEffect != "" {
		ui.Fill(area, theme.Fade(theme.Panel, either(pointed, 0.3, 0.62)))
	}
}

const smallButtonWidth = 22

// labelWidth is the room that the label and its reset button want.
func (c *control) labelWidth() int { return canvas.Body.Width(c.Label) + smallButtonWidth + 4 }

// showLabel puts a dot after the label of a value that is not the default. The
// dot becomes the reset button under the pointer.
func (c *control) showLabel(w *window, area image.Rectangle, pointed bool) {
	ui := &w.ui
	label := canvas.CutLeft(&area, min(canvas.Body.Width(c.Label), area.Dx()-smallButtonWidth))
	ui.Text(label, c.Label, canvas.Body, canvas.Left, theme.Pick(pointed, theme.Text, theme.Quiet))
	if c.value.IsDefault {
		return
	}
	place := canvas.Centered(canvas.CutLeft(&area, smallButtonWidth+4), smallButtonWidth, captionHeight)
	if !pointed {
		ui.Round(canvas.Centered(canvas.CutLeft(&place, 12), 4, 4), 2, theme.Fade(c.ink, 0.7))
	} else if ui.Button(place, widget.Button{Icon: canvas.UndoIcon, Flat: true, Ink: theme.Quiet, Help: "Reset to the default (right click)."}) {
		c.reset(w)
	}
}

func (c *control) reset(w *window) {
	c.opened = false
	c.set(w, w.instrument.Reset(c.Key))
}

func (c *control) showText(w *window, well image.Rectangle) {
	ui := &w.ui
	ui.Round(well, widget.Radius, theme.Pick(ui.Over(well), theme.Hovered, theme.Well))
	empty := c.readout == ""
	ui.Text(canvas.Pad(well, 8, 0), either(empty, "none", c.readout), canvas.Body, canvas.Left, theme.Pick(empty, theme.Disabled, theme.Text))
	if ui.Clicked(well) {
		c.askForValue(w)
	}
}

// showReadout cuts the value, which can be typed over, off the right of caption.
func (c *control) showReadout(w *window, caption *image.Rectangle, text string) {
	const overhang = 5
	caption.Max.X += overhang
	place := canvas.CutRight(caption, min(canvas.Body.Width(text)+2*overhang, caption.Dx()*2/3))
	if w.ui.Button(place, widget.Button{Flat: true, Help: "Click to type a value."}) {
		c.askForValue(w)
	}
	w.ui.Text(canvas.Pad(place, overhang, 0), text, canvas.Body, canvas.Right, theme.Pick(c.value.Driven, c.ink, theme.Text))
	if c.value.Driven && (w.panel.modulator == nil || c.Kind != Slider) {
		w.ui.Icon(canvas.CutRight(caption, canvas.IconSize+2), driverKinds[c.modulation.Kind].mark, c.ink)
	}
}

func (c *control) askForValue(w *window) {
	hint, before := c.Help, c.value.Text
	if c.Example != "" {
		hint += "\nA driver moves it, as in " + c.Example
	}
	w.openPrompt(prompt{title: c.Label, verb: "Set", text: before, hint: hint, chooseFile: w.fileChoice(c.Parameter), accept: func(text string) error {
		if text == before {
			return nil
		}
		w.inGesture = true
		return w.instrument.SetText(c.Key, text)
	}})
}

func (c *control) showSlider(w *window, area image.Rectangle, pointed bool) {
	c.showSliderCaption(w, canvas.CutTop(&area, captionHeight), pointed)
	track := widget.Track{ID: widget.ID{Kind: "slider", Name: c.Key}, Area: canvas.CutTop(&area, trackHeight), Ink: c.ink}
	switch number := c.value.Number; {
	case c.opened:
		c.showDistribution(w, track, area)
	case c.value.Driven:
		if w.panel.modulator == nil { // a range cannot be moved, so a drag sets a constant
			if position, moved := w.ui.Slide(track, c.scale().Position(number)); moved {
				c.set(w, w.instrument.SetNumber(c.Key, c.scale().Number(position)))
			}
		}
		c.showDriven(w, track, area, pointed)
	case w.ui.Slider(track, c.scale(), &number):
		c.set(w, w.instrument.SetNumber(c.Key, number))
	}
}

func (c *control) showSliderCaption(w *window, caption image.Rectangle, pointed bool) {
	c.showReadout(w, &caption, c.readout)
	if w.panel.modulator != nil {
		if c.value.Driven || c.Drivable && (pointed || c.opened) {
			c.showDriverMark(w, &caption)
		}
	} else if c.Drivable && (pointed || c.opened) {
		open := widget.Button{Icon: canvas.BarsIcon, Flat: true, On: c.opened, Ink: c.ink, Help: "Draw a distribution, from which values are picked at random."}
		if w.ui.Button(canvas.CutRight(&caption, smallButtonWidth), open) {
			c.opened = !c.opened
			c.draft.adopt(&c.value, c.scale())
		}
	}
	if p := &w.performance; c.Drivable && p.performer != nil && w.panel.modulator == nil && (pointed || p.Learning == c.Key) {
		learn := widget.Button{Icon: canvas.KnobIcon, Flat: true, On: p.Learning == c.Key, Ink: c.ink, Help: "MIDI learn: let the next controller that you move drive this (L)."}
		if w.ui.Button(canvas.CutRight(&caption, smallButtonWidth), learn) {
			p.learn(w, c.Key, !learn.On)
		}
	}
	c.showLabel(w, caption, pointed)
}
