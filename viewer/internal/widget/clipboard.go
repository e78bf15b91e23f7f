package widget

import (
	"slices"
	"strings"
	"unicode"
)

// maxPasted is the most characters that one paste adds to a field.
const maxPasted = 10_000

// A Clipboard exchanges text with other programs.
type Clipboard interface {
	Copy(text string)
	Paste() (text string, ok bool)
}

// IsForField reports whether a field that has the keyboard takes a key, which is then no shortcut.
func IsForField(key Key) bool {
	return !strings.HasPrefix(string(key), "Ctrl+") || slices.Contains([]Key{"Ctrl+A", "Ctrl+C", "Ctrl+X", "Ctrl+V"}, key)
}

// exchange applies a key that copies, cuts or pastes, and reports whether it
// was one. Without the system's clipboard, text still passes between fields.
func (ui *UI) exchange(f *Field, key Key) bool {
	switch key {
	case "Ctrl+C", "Ctrl+X":
		if ui.copied = f.String(); ui.Clipboard != nil {
			ui.Clipboard.Copy(ui.copied)
		}
		if key == "Ctrl+X" {
			f.Set("")
		}
	case "Ctrl+V":
		text := ui.copied
		if ui.Clipboard != nil {
			if offered, ok := ui.Clipboard.Paste(); ok {
				text = offered
			}
		}
		if line := []rune(strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")); len(line) > 0 {
			f.replace(f.caret, f.caret, line[:min(len(line), maxPasted)]...)
			f.selected = false
		}
	default:
		return false
	}
	return true
}
