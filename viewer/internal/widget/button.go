package widget

import (
	"image"
	"image/color"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
)

// Radius rounds the corners of every control.
const Radius = 5

const (
	buttonPadding = 10
	iconGap       = 6
)

// A Button has an icon, a label or both.
type Button struct {
	Icon     canvas.Icon
	Label    string
	Help     string
	Ink      color.NRGBA // the usual one if zero
	Flat     bool        // no face until the pointer is over it
	On       bool
	Disabled bool
}

func (b Button) contentWidth() int {
	switch {
	case b.Label == "":
		return canvas.IconSize
	case b.Icon == canvas.NoIcon:
		return canvas.Body.Width(b.Label)
	}
	return canvas.IconSize + iconGap + canvas.Body.Width(b.Label)
}

// Width is the room that the button wants.
func (b Button) Width() int {
	if b.Label == "" {
		return 30
	}
	return b.contentWidth() + 2*buttonPadding
}

// Button reports whether the button was pressed.
func (ui *UI) Button(area image.Rectangle, b Button) bool {
	switch {
	case b.On:
		ui.Round(area, Radius, theme.Selected)
	case ui.Over(area) && !b.Disabled:
		ui.Round(area, Radius, theme.Hovered)
	case !b.Flat:
		ui.Round(area, Radius, theme.Raised)
	}
	ink := theme.Pick(b.Ink.A == 0, theme.Text, b.Ink)
	ink = theme.Pick(b.Disabled, theme.Disabled, ink)
	content := canvas.Centered(area, min(b.contentWidth(), area.Dx()), area.Dy())
	if b.Icon != canvas.NoIcon {
		ui.Icon(canvas.CutLeft(&content, canvas.IconSize), b.Icon, ink)
	}
	ui.Text(content, b.Label, canvas.Body, canvas.Right, ink)
	ui.Explain(area, b.Help)
	return !b.Disabled && ui.Clicked(area)
}

// ButtonAtLeft cuts a button, and a gap after it, off the left of row.
func (ui *UI) ButtonAtLeft(row *image.Rectangle, b Button) bool {
	area := canvas.CutLeft(row, b.Width())
	canvas.CutLeft(row, 4)
	return ui.Button(area, b)
}

// ButtonAtRight cuts a button, and a gap before it, off the right of row.
func (ui *UI) ButtonAtRight(row *image.Rectangle, b Button) bool {
	area := canvas.CutRight(row, b.Width())
	canvas.CutRight(row, 4)
	return ui.Button(area, b)
}

// SegmentsWidth is the room that Segments wants.
func SegmentsWidth(labels []string) int {
	width := 0
	for _, label := range labels {
		width += Button{Label: label}.Width()
	}
	return width
}

// Segments shows a few choices side by side and returns the one chosen. helps
// is empty or has a line for each.
func (ui *UI) Segments(area image.Rectangle, labels, helps []string, chosen int) int {
	ui.Round(area, Radius, theme.Raised)
	spare, result := area.Dx()-SegmentsWidth(labels), chosen
	for i, label := range labels {
		b := Button{Label: label, Flat: true, On: i == chosen, Ink: theme.Pick(i == chosen, theme.Bright, theme.Quiet)}
		if len(helps) > 0 {
			b.Help = helps[i]
		}
		share := spare / (len(labels) - i)
		spare -= share
		if ui.Button(canvas.CutLeft(&area, b.Width()+share).Inset(2), b) {
			result = i
		}
	}
	return result
}

// Dropdown shows the present choice and reports a press, which should open a menu.
func (ui *UI) Dropdown(area image.Rectangle, label string) bool {
	ui.Round(area, Radius, theme.Pick(ui.Over(area), theme.Hovered, theme.Raised))
	content := canvas.Pad(area, 8, 0)
	ui.Icon(canvas.CutRight(&content, canvas.IconSize), canvas.DownIcon, theme.Quiet)
	ui.Text(content, label, canvas.Body, canvas.Left, theme.Text)
	return ui.Clicked(area)
}

// SwitchWidth is the room that Switch wants.
const SwitchWidth = 30

// Switch draws a switch in the middle of area and reports a press.
func (ui *UI) Switch(area image.Rectangle, on bool, ink color.NRGBA) bool {
	const height = 16
	track := canvas.Centered(area, SwitchWidth, height)
	ui.Round(track, height, theme.Pick(on, ink, theme.Selected))
	knob := canvas.Box(track.Min.X, track.Min.Y, height, height)
	if on {
		knob = knob.Add(image.Pt(SwitchWidth-height, 0))
	}
	ui.Round(knob.Inset(2), height, theme.Pick(on, theme.Backdrop, theme.Quiet))
	return ui.Clicked(area)
}

// Card draws the ground of something that floats over the window.
func (ui *UI) Card(area image.Rectangle) {
	ui.Round(area.Inset(-1), Radius+4, theme.Selected)
	ui.Round(area, Radius+3, theme.Panel)
}
