// Package widget has the window's controls. They are immediate: one call in
// each frame both draws a control and reports what the player did to it.
package widget

import (
	"image"
	"slices"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
)

// A Key is a typed character, such as "?", or the name of a key with any
// modifiers, such as "Enter" or "Ctrl+Shift+Z".
type Key string

// A MouseButton is one of the mouse's buttons, or none.
type MouseButton int

// The mouse buttons.
const (
	NoButton MouseButton = iota
	LeftButton
	RightButton
	MiddleButton
)

// Input is what the player did since the last frame.
type Input struct {
	Pointer image.Point
	Pressed MouseButton // went down, and may be up again already
	Held    bool        // some button is down
	Wheel   float64     // notches, positive away from the player
	Shift   bool
	Keys    []Key
	// Down has the places of the letter keys that are down, unless Control is. See Layout.
	Down []Key
	Layout
}

// A Cursor is a shape of the pointer.
type Cursor int

// The cursors.
const (
	Arrow Cursor = iota
	Hand
	Beam
	Cross
	Move
)

// An ID tells one draggable thing from all others, from frame to frame.
type ID struct{ Kind, Name string }

// UI is the state that controls share. A control that acts on a press or a key
// removes it from Input, so that nothing else acts on it too.
type UI struct {
	canvas.Canvas
	Input

	// Inert makes controls ignore input, as they do behind a dialog.
	Inert bool
	// Help and Cursor are set by the control under the pointer.
	Help   string
	Cursor Cursor
	// Clipboard is the system's, or nil.
	Clipboard Clipboard

	copied  string // from a field
	dragged ID
	drag    Drag
	grip    grip
}

// Begin starts a frame.
func (ui *UI) Begin(bounds image.Rectangle, input Input) {
	if !ui.Held || input.Pressed != NoButton {
		ui.dragged = ID{}
	}
	ui.drag.Previous, ui.drag.Began = ui.Pointer, false
	ui.Canvas.Begin(bounds)
	ui.Input, ui.Inert, ui.Help, ui.Cursor = input, false, "", Arrow
}

// Over reports whether the pointer is free and over the visible part of area.
func (ui *UI) Over(area image.Rectangle) bool {
	return !ui.Inert && ui.dragged == ID{} && ui.Pointer.In(area) && ui.Pointer.In(ui.Clip())
}

// Explain offers a line of help while the pointer is over area.
func (ui *UI) Explain(area image.Rectangle, help string) {
	if help != "" && ui.Over(area) {
		ui.Help = help
	}
}

// PressedIn takes a press of button within area.
func (ui *UI) PressedIn(area image.Rectangle, button MouseButton) bool {
	if ui.Pressed != button || !ui.Over(area) {
		return false
	}
	ui.Pressed = NoButton
	return true
}

// Clicked makes area a target for the left button. It acts on the press, as an
// instrument's keys do.
func (ui *UI) Clicked(area image.Rectangle) bool {
	if ui.Over(area) {
		ui.Cursor = Hand
	}
	return ui.PressedIn(area, LeftButton)
}

// Struck takes one stroke of key.
func (ui *UI) Struck(key Key) bool {
	i := slices.IndexFunc(ui.Keys, func(struck Key) bool { return struck == key || ui.Latin(struck) == key })
	if i < 0 || ui.Inert {
		return false
	}
	ui.Keys = slices.Delete(ui.Keys, i, i+1)
	return true
}

// A Drag is a movement of the pointer with a button down.
type Drag struct {
	Button   MouseButton
	Began    bool        // in this frame
	Previous image.Point // the pointer in the frame before
}

// Dragged follows a drag that begins in area with one of buttons, wherever it
// goes, up to and including the frame in which it is let go.
func (ui *UI) Dragged(id ID, area image.Rectangle, buttons ...MouseButton) (Drag, bool) {
	for _, button := range buttons {
		if ui.PressedIn(area, button) {
			ui.dragged, ui.drag = id, Drag{Button: button, Began: true, Previous: ui.Pointer}
		}
	}
	return ui.drag, ui.dragged == id
}

// Dragging reports whether the drag in progress, if any, belongs to name.
func (ui *UI) Dragging(name string) bool { return ui.dragged.Name == name && name != "" }
