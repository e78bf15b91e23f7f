package widget

import (
	"image"
	"slices"
	"unicode"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
)

// A Field is one line of text being typed.
type Field struct {
	Font     canvas.Font
	text     []rune
	caret    int
	selected bool // all of it, so that typing replaces it
	first    int  // the first character in sight
}

// Set replaces the text and selects it.
func (f *Field) Set(text string) {
	runes := []rune(text)
	*f = Field{Font: f.Font, text: runes, caret: len(runes), selected: text != ""}
}

// String returns the text.
func (f *Field) String() string { return string(f.text) }

// strike applies a key, and reports whether it was one for a field.
func (f *Field) strike(key Key) bool {
	switch key {
	case "Ctrl+A":
		f.Set(f.String())
		return true
	case "Left":
		f.caret = max(f.caret-1, 0)
		if f.selected {
			f.caret = 0
		}
	case "Right":
		f.caret = min(f.caret+1, len(f.text))
	case "Home":
		f.caret = 0
	case "End":
		f.caret = len(f.text)
	case "Backspace":
		f.replace(max(f.caret-1, 0), f.caret)
	case "Delete":
		f.replace(f.caret, min(f.caret+1, len(f.text)))
	default:
		typed := []rune(string(key))
		if len(typed) != 1 || !unicode.IsPrint(typed[0]) {
			return false
		}
		f.replace(f.caret, f.caret, typed...)
	}
	f.selected = false
	return true
}

func (f *Field) replace(from, to int, with ...rune) {
	if f.selected {
		from, to = 0, len(f.text)
	}
	f.text, f.caret = slices.Replace(f.text, from, to, with...), from+len(with)
}

// width measures from the first character in sight up to end.
func (f *Field) width(end int) int { return f.Font.Width(string(f.text[f.first:end])) }

// reach returns the end of the characters that fit in width.
func (f *Field) reach(width int) int {
	end := f.first
	for end < len(f.text) && f.width(end+1) <= width {
		end++
	}
	return end
}

// Type gives the field the keyboard for this frame and draws its text in area.
// It leaves keys such as Enter and Escape for the caller.
func (ui *UI) Type(area image.Rectangle, f *Field) {
	if !ui.Inert {
		ui.Keys = slices.DeleteFunc(ui.Keys, func(key Key) bool { return ui.exchange(f, key) || f.strike(key) })
	}
	// Scroll no further than shows the caret.
	start := f.caret
	for start > 0 && f.Font.Width(string(f.text[start-1:f.caret])) < area.Dx() {
		start--
	}
	f.first = max(min(f.first, f.caret-1), start)
	if ui.Over(area) {
		ui.Cursor = Beam
	}
	if ui.PressedIn(area, LeftButton) {
		f.caret, f.selected = f.reach(ui.Pointer.X-area.Min.X+f.Font.Width("i")/2), false
	}
	line := canvas.Centered(area, area.Dx(), f.Font.Height()+2)
	caret := canvas.Box(line.Min.X+f.width(f.caret), line.Min.Y, 1, line.Dy())
	if f.selected {
		ui.Fill(canvas.Box(line.Min.X, line.Min.Y, f.width(f.caret), line.Dy()), theme.Fade(theme.Accent, 0.3))
	}
	ui.Text(line, string(f.text[f.first:f.reach(area.Dx())]), f.Font, canvas.Left, theme.Bright)
	ui.Fill(caret, theme.Accent)
}
