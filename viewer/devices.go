package viewer

import (
	"image"
	"io/fs"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/hajimehoshi/ebiten/v2"
	"github.com/hajimehoshi/ebiten/v2/inpututil"

	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const (
	repeatDelay    = 400 * time.Millisecond
	repeatInterval = 40 * time.Millisecond
)

// namedKeys are the keys that type no character, and Space, whose character
// repeats while it is held.
var namedKeys = map[ebiten.Key]widget.Key{
	ebiten.KeySpace: "Space", ebiten.KeyEnter: "Enter", ebiten.KeyNumpadEnter: "Enter",
	ebiten.KeyEscape: "Escape", ebiten.KeyTab: "Tab",
	ebiten.KeyBackspace: "Backspace", ebiten.KeyDelete: "Delete",
	ebiten.KeyArrowLeft: "Left", ebiten.KeyArrowRight: "Right",
	ebiten.KeyArrowUp: "Up", ebiten.KeyArrowDown: "Down",
	ebiten.KeyHome: "Home", ebiten.KeyEnd: "End",
	ebiten.KeyF11: "F11", ebiten.KeyF12: "F12",
}

var mouseButtons = [...]struct {
	device ebiten.MouseButton
	button widget.MouseButton
}{
	{ebiten.MouseButtonLeft, widget.LeftButton},
	{ebiten.MouseButtonRight, widget.RightButton},
	{ebiten.MouseButtonMiddle, widget.MiddleButton},
}

// devices reads the mouse and keyboard.
type devices struct {
	pressed    []ebiten.Key
	characters []rune
	layout     widget.Layout
	repeating  ebiten.Key
	repeatAt   time.Time // zero while no key repeats
}

func (d *devices) read(scale float64, now time.Time) widget.Input {
	x, y := ebiten.CursorPosition()
	input := widget.Input{
		Pointer: image.Pt(int(math.Floor(float64(x)/scale)), int(math.Floor(float64(y)/scale))),
		Shift:   ebiten.IsKeyPressed(ebiten.KeyShift),
	}
	_, input.Wheel = ebiten.Wheel()
	for _, b := range mouseButtons {
		input.Held = input.Held || ebiten.IsMouseButtonPressed(b.device)
		if inpututil.IsMouseButtonJustPressed(b.device) {
			input.Pressed = b.button
		}
	}
	// Ebitengine does not say in which order a frame's keys came. A chord that
	// opens a dialog, then typing, then Enter is the order that makes sense.
	d.pressed = inpututil.AppendJustPressedKeys(d.pressed[:0])
	input.Keys = d.appendChords(input.Keys, input.Shift)
	d.characters = ebiten.AppendInputChars(d.characters[:0])
	for _, character := range d.characters {
		input.Keys = append(input.Keys, widget.Key(character))
	}
	input.Keys = d.appendNamed(input.Keys, now)
	// The player may have changed the layout.
	if d.layout == nil || len(d.pressed) > 0 || len(d.characters) > 0 {
		d.layout = readLayout()
	}
	input.Down, input.Layout = d.lettersDown(), d.layout
	return input
}

// places names the keys that can bear a letter as a US keyboard does.
var places = func() map[ebiten.Key]widget.Key {
	named := map[ebiten.Key]widget.Key{ebiten.KeyBracketLeft: "[", ebiten.KeyBracketRight: "]", ebiten.KeyPeriod: ".", ebiten.KeySlash: "/"}
	for key := ebiten.KeyA; key <= ebiten.KeyZ; key++ {
		named[key] = widget.Key(strings.ToLower(key.String()))
	}
	return named
}()

func readLayout() widget.Layout {
	layout := widget.Layout{}
	for key, place := range places {
		layout[place] = widget.Key(strings.ToLower(ebiten.KeyName(key)))
	}
	return layout
}

func isControlDown() bool {
	return ebiten.IsKeyPressed(ebiten.KeyControl) || ebiten.IsKeyPressed(ebiten.KeyMeta)
}

// lettersDown includes a key that went down and up again within the frame.
func (d *devices) lettersDown() (down []widget.Key) {
	if isControlDown() {
		return nil
	}
	for key := ebiten.KeyA; key <= ebiten.KeyZ; key++ {
		if ebiten.IsKeyPressed(key) || slices.Contains(d.pressed, key) {
			down = append(down, places[key])
		}
	}
	return down
}

// appendChords adds letters struck with Control or Command, by the letter that
// the key bears in the player's layout.
func (d *devices) appendChords(keys []widget.Key, shift bool) []widget.Key {
	if !isControlDown() || ebiten.IsKeyPressed(ebiten.KeyAlt) { // Windows reports AltGr as both
		return keys
	}
	prefix := "Ctrl+"
	if shift {
		prefix = "Ctrl+Shift+"
	}
	for _, key := range d.pressed {
		letter := ebiten.KeyName(key)
		if key >= ebiten.KeyDigit0 && key <= ebiten.KeyDigit9 { // some layouts have the digits under Shift
			letter = strings.TrimPrefix(key.String(), "Digit")
		} else if len(letter) != 1 { // not a Latin layout
			letter = key.String()
		}
		if len(letter) == 1 {
			keys = append(keys, widget.Key(prefix+strings.ToUpper(letter)))
		}
	}
	return keys
}

func (d *devices) appendNamed(keys []widget.Key, now time.Time) []widget.Key {
	for _, key := range d.pressed {
		name, named := namedKeys[key]
		if !named {
			continue
		}
		keys = append(keys, name)
		if name == "Backspace" || name == "Delete" || name == "Left" || name == "Right" {
			d.repeating, d.repeatAt = key, now.Add(repeatDelay)
		}
	}
	if !ebiten.IsKeyPressed(d.repeating) {
		d.repeatAt = time.Time{}
	}
	if !d.repeatAt.IsZero() && now.After(d.repeatAt) {
		keys, d.repeatAt = append(keys, namedKeys[d.repeating]), now.Add(repeatInterval)
	}
	return keys
}

// droppedPaths lists what was dropped on the window since the last frame.
func droppedPaths() []string {
	dropped := ebiten.DroppedFiles()
	if dropped == nil {
		return nil
	}
	entries, _ := fs.ReadDir(dropped, ".") // on an error, those before it are still returned
	var paths []string
	for _, entry := range entries {
		if file, ok := entry.(ebiten.AbsPather); ok {
			paths = append(paths, file.AbsPath())
		}
	}
	return paths
}
