package viewer

import (
	"cmp"
	"errors"
	"image"
	"io/fs"
	"strings"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// library shows which patch is playing and lets the player browse the presets.
type library struct {
	presets  []Preset
	browsing bool
	browser  browser
	tried    string // the preset last asked for, if it would not load, or the file last stepped to
}

// load plays a preset.
func (l *library) load(w *window, name string) {
	err := w.instrument.LoadPreset(name)
	l.tried = either(err != nil, name, "")
	w.change(err)
}

// isAt reports whether an entry is the one to step on from.
func (l *library) isAt(w *window, e viewmodel.Entry) bool {
	return cmp.Or(l.tried, w.frame.Name) == e.Name || l.tried != "" && l.tried == e.Path
}

// step plays the preset after this one, or with -1 the one before. While the browser is open, it follows that list.
func (l *library) step(w *window, direction int) {
	if l.browsing && l.browser.entries != nil {
		l.browser.step(w, direction)
	} else if at, ok := stepAmong(l.presets, func(p Preset) bool { return l.isAt(w, viewmodel.Entry{Name: p.Name}) }, direction); ok {
		l.load(w, l.presets[at].Name)
	}
}

func (l *library) toggle() { l.browsing, l.browser.entries, l.browser.revealed = !l.browsing, nil, "" }

// showHeading cuts the patch's name and description off the top of area.
func (l *library) showHeading(w *window, area *image.Rectangle) {
	ui := &w.ui
	canvas.CutTop(area, gutter)
	row := canvas.Pad(canvas.CutTop(area, controlHeight+4), gutter, 0)
	if ui.ButtonAtRight(&row, widget.Button{Icon: canvas.RightIcon, Help: "Play the next preset (→)."}) {
		l.step(w, 1)
	}
	if ui.ButtonAtRight(&row, widget.Button{Icon: canvas.LeftIcon, Help: "Play the preset before (←)."}) {
		l.step(w, -1)
	}
	if ui.Button(row, widget.Button{On: l.browsing, Help: either(l.browsing, "Go back to the controls (P).", "Browse the presets, your patches and recent files (P).")}) {
		l.toggle()
	}
	row = canvas.Pad(row, 10, 0)
	ui.Icon(canvas.CutRight(&row, canvas.IconSize), either(l.browsing, canvas.CloseIcon, canvas.DownIcon), theme.Quiet)
	if w.frame.Unsaved {
		ui.Text(canvas.CutRight(&row, 44), "edited", canvas.Small, canvas.Center, theme.Accent)
	}
	ui.Text(row, either(w.frame.Name != "", w.frame.Name, "Presets"), canvas.Strong, canvas.Left, theme.Bright)
	if l.browsing {
		canvas.CutTop(area, 8)
		return
	}
	about := canvas.Pad(canvas.CutTop(area, 2*canvas.Small.Height()+14), panelMargin, 0)
	description := cmp.Or(w.frame.Description, "Click the name to browse the presets, or step through them with the arrows.")
	ui.Explain(about, description)
	ui.Lines(about, canvas.Small.Wrap(description, about.Dx(), 2), canvas.Small, theme.Quiet)
}

func (w *window) emptySlot(slot int) {
	if files, ok := w.instrument.(viewmodel.Browser); ok {
		files.EmptySlot(slot)
	}
}

func (w *window) askToSave() {
	w.askForName(prompt{title: "Save the patch", text: w.frame.Name, hint: "A name, under which the browser lists it, or a path to a file."},
		func(name string, overwrite bool) error {
			w.library.browser.entries = nil
			return w.instrument.Save(name, overwrite)
		})
}

// askForName saves something under the name that the player types, and asks before it replaces a file.
func (w *window) askForName(p prompt, save func(name string, overwrite bool) error) {
	p.verb, p.accept = "Save", func(name string) error {
		if name = strings.TrimSpace(name); name == "" {
			return errors.New("type a name for it")
		}
		err := save(name, false)
		if !errors.Is(err, fs.ErrExist) {
			return err
		}
		w.openQuestion("Replace the file?", "“"+name+"” already exists. Replacing it cannot be undone.", "Replace",
			func() { w.report(save(name, true)) })
		return nil
	}
	w.openPrompt(p)
}
