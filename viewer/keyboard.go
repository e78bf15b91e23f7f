package viewer

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// noteKeys play the semitones from C up. They are places, named as on a US keyboard.
var noteKeys = [...]widget.Key{"a", "w", "s", "e", "d", "f", "t", "g", "y", "h", "u", "j", "k", "o", "l", "p"}

// keptWhilePlaying has the characters that are shortcuts even while the letters play notes.
const keptWhilePlaying = "mMxX?1234567890"

const (
	middleC          = 60
	mostOctaves      = 4 // from middle C, either way
	usualVelocity    = 100
	velocityStep     = 20
	greatestVelocity = 127
)

// keyboard is the mode in which the computer's keys play notes.
type keyboard struct {
	instrument viewmodel.Keyboard // or nil
	on         bool
	octave     int // from middle C
	louder     int // steps of velocity from the usual
	// sounding has the MIDI key that each of noteKeys began, or 0.
	sounding [len(noteKeys)]int
	// clicked is the key of the picture that the mouse holds, or "".
	clicked widget.Key
	down    []widget.Key // in the frame before
}

func (k *keyboard) toggle(w *window) {
	if k.instrument == nil {
		return
	}
	if k.on = !k.on; k.on {
		dropShortcuts(&w.ui) // a note may have been struck in the same frame
		return
	}
	k.hold(w, nil)
	w.report(k.instrument.ResumeDrone())
}

// dropShortcuts takes the characters that are no shortcuts while the letters play notes.
func dropShortcuts(ui *widget.UI) {
	ui.Keys = slices.DeleteFunc(ui.Keys, func(key widget.Key) bool {
		return utf8.RuneCountInString(string(key)) == 1 && !strings.Contains(keptWhilePlaying, string(ui.Latin(key)))
	})
}

func (k *keyboard) lowest() int { return middleC + 12*k.octave }

func (k *keyboard) velocity() int { return min(usualVelocity+velocityStep*k.louder, greatestVelocity) }

func (k *keyboard) shiftOctave(by int) { k.octave = min(max(k.octave+by, -mostOctaves), mostOctaves) }

func (k *keyboard) shiftVelocity(by int) { k.louder = min(max(k.louder+by, -4), 2) }

// play takes this frame's keys, and leaves only those that are still shortcuts.
func (k *keyboard) play(w *window) {
	ui, before := &w.ui, k.down
	k.down = ui.Down
	if !k.on {
		return
	}
	if w.overlay != nil || w.panel.searching {
		k.hold(w, nil)
		return
	}
	if w.performance.Learning == "" && ui.Struck("Escape") {
		k.toggle(w)
		return
	}
	for i, pair := range [][2]widget.Key{{"Down", "c"}, {"Up", "v"}} {
		if ui.Struck(pair[0]) {
			k.shiftOctave(2*i - 1)
		}
		if slices.Contains(ui.Down, pair[1]) && !slices.Contains(before, pair[1]) {
			k.shiftVelocity(2*i - 1)
		}
	}
	dropShortcuts(ui)
	k.hold(w, append(slices.Clone(ui.Down), k.clicked))
	k.clicked = ""
}

// hold sounds the notes of the keys that are down, and ends the others.
func (k *keyboard) hold(w *window, down []widget.Key) {
	for i, place := range noteKeys {
		switch isDown, key := slices.Contains(down, place), &k.sounding[i]; {
		case isDown && *key == 0:
			*key = k.lowest() + i
			w.report(k.instrument.PressNote(*key, k.velocity()))
		case !isDown && *key != 0:
			w.report(k.instrument.LiftNote(*key))
			*key = 0
		}
	}
}

// showStrip cuts the mode's strip off the foot of content, while it is on.
func (k *keyboard) showStrip(w *window, content *image.Rectangle) {
	const height = 56
	if !k.on {
		return
	}
	ui, strip := &w.ui, canvas.CutBottom(content, height)
	canvas.CutBottom(content, 8)
	ui.Round(strip, widget.Radius, theme.Fade(theme.Accent, 0.2))
	strip = strip.Inset(5)
	k.showKeys(w, &strip)
	canvas.CutLeft(&strip, gutter)
	row := canvas.Centered(strip, strip.Dx(), controlHeight)
	if ui.ButtonAtRight(&row, widget.Button{Icon: canvas.CloseIcon, Flat: true, Help: "Make the letters shortcuts again (M or Escape)."}) {
		k.toggle(w)
	}
	k.shiftOctave(showStepper(w, &row, fmt.Sprintf("From C%d", k.lowest()/12-1), "The octave (down and up arrows)."))
	k.shiftVelocity(showStepper(w, &row, fmt.Sprintf("Velocity %d", k.velocity()), "How hard the notes are struck (C and V)."))
}

// showKeys cuts a piano's keys off the left of strip. The mouse plays them too.
func (k *keyboard) showKeys(w *window, strip *image.Rectangle) {
	const whiteWidth, blackWidth, whites = 28, 20, 9
	ui, piano := &w.ui, canvas.CutLeft(strip, whites*whiteWidth+blackWidth/2)
	ui.Explain(piano, "The letters play notes, so only X, M and the numbers are shortcuts. Escape ends this.")
	drag, held := ui.Dragged(widget.ID{Kind: "piano"}, piano, widget.LeftButton)
	held = held && (ui.Held || drag.Began)
	for _, black := range []bool{false, true} { // the black keys lie over the white
		x := piano.Min.X
		for i, key := range noteKeys {
			place, face, ink := canvas.Box(x-blackWidth/2, piano.Min.Y, blackWidth, piano.Dy()*3/5), theme.Well, theme.Text
			if !isBlackKey(i) {
				place, face, ink = canvas.Box(x+1, piano.Min.Y, whiteWidth-2, piano.Dy()), theme.Text, theme.Backdrop
				x += whiteWidth
			}
			if isBlackKey(i) != black {
				continue
			}
			if k.sounding[i] != 0 {
				face, ink = theme.Accent, theme.Backdrop
			}
			if held && ui.Pointer.In(place) {
				k.clicked = key
			}
			ui.Round(place, 3, face)
			ui.Text(canvas.CutBottom(&place, canvas.Small.Height()+2), strings.ToUpper(string(ui.Label(key))), canvas.Small, canvas.Center, ink)
		}
	}
}

func isBlackKey(semitone int) bool { return slices.Contains([]int{1, 3, 6, 8, 10}, semitone%12) }

// showStepper cuts a value between two buttons off the left of row, and returns the step taken: -1, 0 or 1.
func showStepper(w *window, row *image.Rectangle, label, help string) (step int) {
	const buttonWidth = 24
	ui := &w.ui
	area := canvas.CutLeft(row, 2*buttonWidth+canvas.Body.Width(strings.TrimRight(label, "0123456789")+"000"))
	canvas.CutLeft(row, 8)
	ui.Round(area, widget.Radius, theme.Raised)
	ui.Explain(area, help)
	if ui.Button(canvas.CutLeft(&area, buttonWidth), widget.Button{Icon: canvas.MinusIcon, Flat: true}) {
		step--
	}
	if ui.Button(canvas.CutRight(&area, buttonWidth), widget.Button{Icon: canvas.PlusIcon, Flat: true}) {
		step++
	}
	ui.Text(area, label, canvas.Body, canvas.Center, theme.Bright)
	return step
}
