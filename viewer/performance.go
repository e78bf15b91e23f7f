package viewer

import (
	"image"
	"slices"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// performance is the window's side of a Performer. With none, it does nothing.
type performance struct {
	performer viewmodel.Performer // or nil
	viewmodel.Stage

	followed string // the sections for which a view was last chosen
	brought  view   // the view that was
	awaited  string // the dropped file that may become a layer's source
}

func (p *performance) observe(w *window) {
	if p.performer == nil {
		return
	}
	p.performer.ObserveStage(&p.Stage)
	p.follow(w)
	if p.awaited != "" && slices.ContainsFunc(p.Layers, func(l viewmodel.Layer) bool { return l.Source == p.awaited }) {
		p.awaited = ""
		w.bringForward(&w.grains)
	}
}

// follow brings forward the view and the controls that suit the layers, when those change.
func (p *performance) follow(w *window) {
	var suited view = &w.grid
	var sections []string
	for _, layer := range p.Layers {
		sections = append(sections, layer.Section)
	}
	switch {
	case len(p.keys(recordKey)) > 0:
		suited = stageView{}
	case len(p.Layers) > 0:
		suited = &w.grains
	case p.SceneSection != "":
		suited, sections = &w.scene, []string{p.SceneSection}
	}
	joined := strings.Join(sections, " ")
	if joined == p.followed {
		return
	}
	// Any view but those of the layers was asked for, and stays.
	if p.followed = joined; slices.Contains([]view{&w.grid, &w.grains, stageView{}, p.brought}, w.views[w.view]) {
		p.brought = suited
		w.bringForward(suited)
	}
	// The panel does not move from under the pointer.
	if w.ui.Pointer.In(w.panel.list.Area()) {
		return
	}
	if w.panel.list.Rewind(); len(sections) > 0 {
		w.panel.sought = sections[0]
	}
}

// keys returns a key of each layer that has one.
func (p *performance) keys(of func(*viewmodel.Layer) string) (keys []string) {
	for i := range p.Layers {
		if key := of(&p.Layers[i]); key != "" {
			keys = append(keys, key)
		}
	}
	return keys
}

const nothingFreezes = "Only Stretch, or a Cloud of live input, can freeze. To hold a Cloud at one place of a file, click its waveform."

func freezeKey(l *viewmodel.Layer) string { return l.FreezeKey }
func recordKey(l *viewmodel.Layer) string { return l.RecordKey }
func replayKey(l *viewmodel.Layer) string { return l.ReplayKey }

func (p *performance) frozen() bool {
	return slices.ContainsFunc(p.Layers, func(l viewmodel.Layer) bool { return l.Frozen })
}

// toggleFreeze thaws every layer if any is frozen, and else freezes them all.
func (p *performance) toggleFreeze(w *window) {
	keys := p.keys(freezeKey)
	if len(keys) == 0 {
		w.notify(nothingFreezes, true)
	}
	for _, key := range keys {
		w.change(w.instrument.SetText(key, strconv.FormatBool(!p.frozen())))
	}
}

func (p *performance) press(w *window, button func(*viewmodel.Layer) string) {
	keys := p.keys(button)
	if len(keys) == 0 {
		w.notify(noRecorder, true)
	}
	for _, key := range keys {
		w.change(w.instrument.Press(key))
	}
}

func (p *performance) silence(w *window, on bool) {
	if p.performer != nil {
		p.Silenced = on // for the next key of this frame
		w.report(p.performer.Silence(on))
	}
}

// learn waits for a controller for key, or gives up.
func (p *performance) learn(w *window, key string, on bool) {
	switch {
	case p.performer == nil:
	case on && p.NoControllers:
		w.notify("There is no controller to learn: no MIDI port is open.", true)
	case on && key == "":
		w.notify("Point at a slider or a button in the panel, and then press L.", true)
	default:
		w.report(p.performer.Learn(either(on, key, "")))
	}
}

func (p *performance) store(slot int) {
	if p.performer != nil {
		p.performer.Store(slot)
	}
}

func (p *performance) recall(w *window, slot int) {
	if p.performer != nil {
		w.change(p.performer.Recall(slot))
	}
}

// slotKeys returns the number keys in the order of the keyboard.
func slotKeys(prefix string) (keys []widget.Key) {
	for _, digit := range "1234567890" {
		keys = append(keys, widget.Key(prefix+string(digit)))
	}
	return keys
}

// showSlots cuts a button for each number key off the right of row.
func (p *performance) showSlots(w *window, row *image.Rectangle) {
	const width = 26
	strip := canvas.CutRight(row, width*len(p.Slots))
	w.ui.Round(strip, widget.Radius, theme.Raised)
	for i, key := range slotKeys("") {
		slot, place := p.Slots[i], canvas.CutLeft(&strip, width).Inset(2)
		button := widget.Button{Label: string(key), Flat: true, Ink: theme.Pick(slot.Stored, theme.Accent, theme.Quiet)}
		if w.ui.Over(place) {
			button.Help = "Recall " + either(slot.Stored, "your settings of ", "the preset ") + slot.Name +
				" (" + button.Label + ").\nRight-click, or Ctrl+" + button.Label + ", to store the present settings here."
		}
		if w.ui.PressedIn(place, widget.RightButton) {
			p.store(i)
		}
		if w.ui.Button(place, button) {
			p.recall(w, i)
		}
	}
}

// showStrips cuts a strip off the top of content for each state that waits for the player.
func (p *performance) showStrips(w *window, content *image.Rectangle) {
	strip := func(message, answer string) bool {
		row := canvas.CutTop(content, controlHeight+8)
		canvas.CutTop(content, 8)
		w.ui.Round(row, widget.Radius, theme.Fade(theme.Accent, 0.2))
		row = row.Inset(4)
		answered := w.ui.ButtonAtRight(&row, widget.Button{Label: answer})
		w.ui.Text(canvas.Pad(row, 8, 0), message, canvas.Body, canvas.Left, theme.Bright)
		return answered
	}
	if p.Silenced && strip("Everything is stopped.", "Sound again (Space)") {
		p.silence(w, false)
	}
	if p.Learning != "" && strip("Move a MIDI controller for "+p.Learning+".", "Cancel") {
		p.learn(w, "", false)
	}
}

func (w *window) explore(near bool) {
	if explorer, ok := w.instrument.(viewmodel.Explorer); ok {
		explorer.Explore(near)
	}
}

// showExploring cuts the Explorer's two buttons off the top of area.
func (w *window) showExploring(area *image.Rectangle) {
	if _, ok := w.instrument.(viewmodel.Explorer); !ok {
		return
	}
	row := canvas.Pad(canvas.CutTop(area, controlHeight), gutter, 0)
	canvas.CutTop(area, 8)
	half := (row.Dx() - 4) / 2
	if w.ui.Button(canvas.CutLeft(&row, half), widget.Button{Icon: canvas.SparkIcon, Label: "New sound", Help: "Jump to a new lively sound (J). Undo returns."}) {
		w.explore(false)
	}
	if w.ui.Button(canvas.CutRight(&row, half), widget.Button{Icon: canvas.BranchIcon, Label: "Relative", Help: "Move to a near relative of this sound (K). Undo returns."}) {
		w.explore(true)
	}
}

func capitalized(word string) string {
	first := min(len(word), 1)
	return strings.ToUpper(word[:first]) + word[first:]
}
