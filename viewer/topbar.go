package viewer

import (
	"fmt"
	"image"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// roomyBarWidth is the least at which every button of the transport has its label.
const roomyBarWidth = 1100

func (w *window) showTopBar(bar image.Rectangle, panelWidth int) {
	ui := &w.ui
	ui.Fill(bar, theme.Panel)
	ui.Fill(canvas.CutBottom(&bar, 1), theme.Rule)
	row := canvas.Centered(bar, bar.Dx()-2*gutter, controlHeight+2)
	w.showFileButtons(&row)
	canvas.CutRight(&row, gutter)
	narrow := bar.Dx() < roomyBarWidth
	w.master.show(w, &row, either(narrow, 72, 110))
	w.showTransport(&row, narrow)

	names := make([]string, len(w.views))
	for i, v := range w.views {
		names[i] = v.name()
	}
	// The name gives way to the tabs, which line up with the content area if there is room.
	const iconWidth, nameWidth = 28, 112
	ui.Icon(canvas.CutLeft(&row, iconWidth), canvas.SpiralIcon, theme.Accent)
	canvas.CutRight(&row, 8)
	width := min(widget.SegmentsWidth(names), row.Dx())
	if spare := canvas.CutLeft(&row, min(panelWidth-iconWidth, row.Dx()-width)); spare.Dx() >= nameWidth {
		ui.Text(spare, "Chaosynth", canvas.Title, canvas.Left, theme.Bright)
	}
	tabs := canvas.CutLeft(&row, width)
	ui.Explain(tabs, "Choose the view (V).")
	w.choose(tabs, names, w.view, func(i int) { w.view = i })
}

// showFileButtons fills row from the right.
func (w *window) showFileButtons(row *image.Rectangle) {
	ui := &w.ui
	more := widget.Button{Icon: canvas.MenuIcon, Flat: true, Help: "The list of keys, a screenshot, the full screen."}
	if place := canvas.CutRight(row, more.Width()); ui.Button(place, more) {
		w.openWindowMenu(place)
	}
	canvas.CutRight(row, 4)
	if ui.ButtonAtRight(row, widget.Button{Label: "Save", Help: "Save this sound as a patch file (Ctrl+S)."}) {
		w.askToSave()
	}
	if ui.ButtonAtRight(row, widget.Button{Icon: canvas.RedoIcon, Disabled: !w.frame.CanRedo, Help: "Redo (Ctrl+Y)."}) {
		w.do(Redo)
	}
	if ui.ButtonAtRight(row, widget.Button{Icon: canvas.UndoIcon, Disabled: !w.frame.CanUndo, Help: "Undo (Ctrl+Z)."}) {
		w.do(Undo)
	}
}

func (w *window) openWindowMenu(anchor image.Rectangle) {
	acts := []func(){w.listKeys, func() { w.wants.screenshot = true }, func() { w.wants.fullScreen = true }, w.toggleBare}
	w.openMenu(anchor, []string{"List the keys (?)", "Save a screenshot (F12)", "Full screen (F11)", "Hide the controls (H)"}, -1, func(i int) { acts[i]() })
}

// showTransport fills row from the right. Buttons whose label changes keep
// their width, so that nothing moves under the pointer.
func (w *window) showTransport(row *image.Rectangle, narrow bool) {
	ui := &w.ui
	record := widget.Button{Icon: canvas.RecordIcon, Label: "Record", Ink: theme.Danger, Help: "Record what you hear to a WAV file (Ctrl+R)."}
	if w.frame.Recording {
		seconds := int(w.frame.Recorded.Seconds())
		record = widget.Button{
			Icon: canvas.StopIcon, Label: fmt.Sprintf("%d:%02d", seconds/60, seconds%60),
			Ink: theme.Bright, Flat: true, Help: "Stop recording (Ctrl+R).",
		}
	}
	place := canvas.CutRight(row, 86)
	if w.frame.Recording {
		ui.Round(place, widget.Radius, theme.Fade(theme.Danger, 0.75))
	}
	if ui.Button(place, record) {
		w.toggleRecording()
	}
	canvas.CutRight(row, 4)
	if ui.ButtonAtRight(row, widget.Button{Icon: canvas.DiceIcon, Label: either(narrow, "", "Reseed"), Help: "Start again from a new grid (R)."}) {
		w.do(Reseed)
	}
	if ui.ButtonAtRight(row, widget.Button{Icon: canvas.StepIcon, Help: "Advance one tick (full stop)."}) {
		w.do(Step)
	}
	stop := widget.Button{Icon: canvas.StopIcon, Label: either(narrow, "", "Stop"), On: w.performance.Silenced, Help: "Stop: silence every layer, note and echo at once (X)."}
	if w.performance.performer != nil && ui.ButtonAtRight(row, stop) {
		w.performance.silence(w, true)
	}
	pause := widget.Button{Icon: canvas.PauseIcon, Label: "Pause", Help: "Hold the automaton and the stretcher on this moment (Space). X silences."}
	if w.frame.Paused || w.performance.Silenced {
		pause = widget.Button{Icon: canvas.PlayIcon, Label: "Play", On: true, Ink: theme.Accent, Help: "Go on (Space)."}
	}
	if ui.Button(canvas.CutRight(row, 80), pause) {
		w.togglePause()
	}
}
