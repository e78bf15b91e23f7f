package viewer

import (
	"image"
	"strconv"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const loadInterval = 500 * time.Millisecond // slow enough to read

// statusBar shows the line of help and how the machine is coping.
type statusBar struct {
	load   float64
	loadAt time.Time
}

func (s *statusBar) show(w *window, bar image.Rectangle) {
	ui, frame := &w.ui, &w.frame
	ui.Fill(bar, theme.Panel)
	ui.Fill(canvas.CutTop(&bar, 1), theme.Rule)
	row := canvas.Pad(bar, gutter+4, 0)
	if w.now.Sub(s.loadAt) >= loadInterval {
		s.load, s.loadAt = frame.Load, w.now
	}
	gauge := func(width int, label, value string, alarming bool, help string) {
		area := canvas.CutRight(&row, width)
		ui.Explain(area, help)
		area = canvas.Centered(area, width, 2*canvas.Small.Height())
		ui.Text(canvas.CutTop(&area, canvas.Small.Height()), value, canvas.Small, canvas.Right, theme.Pick(alarming, theme.Danger, theme.Text))
		ui.Text(area, label, canvas.Small, canvas.Right, theme.Quiet)
	}
	showSetupButtons(w, &row)
	gauge(42, "load", strconv.Itoa(int(100*s.load+0.5))+"%", s.load > 0.85,
		"The share of the available time that making the sound takes.")
	gauge(64, "tick", strconv.FormatInt(frame.Grid.Tick, 10), false, "The step of the automaton that you see and hear.")
	if frame.Dropouts > 0 {
		gauge(60, "dropouts", strconv.FormatInt(frame.Dropouts, 10), true,
			"Times that the sound card ran out of sound. A longer buffer or a lighter patch helps.")
	}
	if frame.LateTicks > 0 {
		gauge(62, "late ticks", strconv.FormatInt(frame.LateTicks, 10), true,
			"Ticks that were not ready in time, so that the one before was held. A smaller grid or a longer tick helps.")
	}

	help, ink := ui.Help, theme.Text
	if help == "" {
		help, ink = w.views[w.view].advice()+" Press ? for all the keys.", theme.Quiet
	}
	ui.Lines(row, canvas.Body.Wrap(help, row.Dx(), 2), canvas.Body, ink)
}

// showSetupButtons cuts the buttons for what plays the instrument off the right of bar.
func showSetupButtons(w *window, bar *image.Rectangle) {
	row := canvas.Centered(*bar, bar.Dx(), controlHeight)
	if chooser, ok := w.instrument.(viewmodel.DeviceChooser); ok && w.ui.ButtonAtRight(&row, widget.Button{
		Label: "Devices", Flat: true, Help: "Choose the output, the input, the MIDI port and the buffer.",
	}) {
		w.openDevices(chooser)
	}
	if k := &w.keyboard; k.instrument != nil && w.ui.ButtonAtRight(&row, widget.Button{
		Label: "Notes", Flat: true, On: k.on, Ink: theme.Pick(k.on, theme.Accent, theme.Text), Help: "Play notes on the computer's keyboard (M).",
	}) {
		k.toggle(w)
	}
	w.exports.showButton(w, &row)
	bar.Max.X = row.Max.X - 8
}
