package viewer

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const noRecorder = "No layer records: switch on Expander in the panel."

// stageView shows the times that a performer needs, large enough to read from afar.
type stageView struct{}

func (stageView) name() string { return "Stage" }

func (stageView) advice() string {
	return "T records, A replays and X stops everything. H and F11 fill the screen."
}

func (s stageView) arrange(w *window, content image.Rectangle) {
	ui, p := &w.ui, &w.performance
	row := canvas.CutTop(&content, controlHeight)
	canvas.CutTop(&content, 10)
	idle := len(p.keys(recordKey)) == 0
	if ui.ButtonAtLeft(&row, widget.Button{Icon: canvas.RecordIcon, Label: "Take", Ink: theme.Danger, Disabled: idle, Help: "Record into the expander, and play it as it comes (T)."}) {
		p.press(w, recordKey)
	}
	if ui.ButtonAtLeft(&row, widget.Button{Icon: canvas.PlayIcon, Label: "Replay", Disabled: idle, Help: "Play the expander's recording again (A)."}) {
		p.press(w, replayKey)
	}
	if ui.ButtonAtLeft(&row, widget.Button{Icon: canvas.StopIcon, Label: "Stop everything", On: p.Silenced, Help: "Silence every layer, note and echo at once (X)."}) {
		p.silence(w, true)
	}
	p.showSlots(w, &row)
	s.show(w, content)
}

func (stageView) show(w *window, area image.Rectangle) {
	p := &w.performance
	showInputMeter(w, canvas.CutBottom(&area, min(max(area.Dy()/9, 44), 90)))
	canvas.CutBottom(&area, 8)
	i := slices.IndexFunc(p.Layers, func(l viewmodel.Layer) bool { return l.RecordKey != "" && len(l.Countdowns) > 0 })
	if i < 0 {
		offerExpander(w, area)
		return
	}
	layer, l := &p.Layers[i], w.laneOf(&p.Layers[i])
	l.remember(layer.Grains)
	l.showWaveform(w, layer, canvas.CutBottom(&area, area.Dy()/7))

	// After the first, each buffer's times stand in a column above its half of the waveform.
	const columns = 2
	rest := layer.Countdowns[1:]
	rows := (len(rest) + columns - 1) / columns
	height, width := area.Dy()/(rows+1), (area.Dx()-8)/columns
	showCountdown(w, canvas.Box(area.Min.X, area.Min.Y, area.Dx(), height-8), layer.Countdowns[0], theme.Danger)
	for i, countdown := range rest {
		place := canvas.Box(area.Min.X+i/rows*(width+8), area.Min.Y+(1+i%rows)*height, width, height-8)
		showCountdown(w, place, countdown, theme.Pick(i%rows == 0, theme.Good, theme.Accent))
	}
}

// clock writes seconds with tenths, or from a minute on as minutes and seconds.
func clock(seconds float64) string {
	if tenths := math.Ceil(10 * max(seconds, 0)); tenths < 600 {
		return fmt.Sprintf("%.1f", tenths/10)
	}
	whole := int(math.Ceil(seconds))
	return fmt.Sprintf("%d:%02d", whole/60, whole%60)
}

// showCountdown draws a tile that empties as its time runs out.
func showCountdown(w *window, tile image.Rectangle, c viewmodel.Countdown, ink color.NRGBA) {
	ui, running := &w.ui, c.Total > 0 && c.Left > 0
	ui.Round(tile, widget.Radius, theme.Panel)
	if running {
		left := tile
		left = canvas.CutLeft(&left, int(float64(tile.Dx())*min(c.Left/c.Total, 1)))
		ui.Fill(left, theme.Mix(theme.Panel, ink, 0.25))
		ui.Fill(canvas.CutBottom(&left, 6), ink)
	}
	inside, label := canvas.Pad(tile, 14, 4), capitalized(c.Label)
	labelFont := either(tile.Dx() > 420, canvas.Large, canvas.Title)
	ui.Text(canvas.CutLeft(&inside, labelFont.Width(label)+4), label, labelFont, canvas.Left, theme.Pick(running, ink, theme.Quiet))
	time, font := clock(c.Left), canvas.Large
	for _, larger := range []canvas.Font{canvas.Huge, canvas.Giant} {
		if larger.Height() <= inside.Dy() && max(larger.Width(time), larger.Width("00.0")) <= inside.Dx() {
			font = larger
		}
	}
	ui.Text(inside, time, font, canvas.Right, theme.Pick(running, theme.Bright, theme.Hovered))
}

// offerExpander offers the next step to a running expander, which needs an input first.
func offerExpander(w *window, area image.Rectangle) {
	const title, advice = "Nothing is being timed", "The expander records the input and plays it slower. Its times show here, to be read from afar."
	if chooser, ok := w.instrument.(viewmodel.DeviceChooser); ok && !w.performance.HasInput {
		if w.showOffer(area, title, advice, "Choose an input…") {
			w.openDevices(chooser)
		}
	} else if w.showOffer(area, title, advice, "Switch on Expander") {
		w.change(w.instrument.SetSection(w.performance.RecorderSection, true))
	}
}

func showInputMeter(w *window, area image.Rectangle) {
	ui, p := &w.ui, &w.performance
	ui.Round(area, widget.Radius, theme.Panel)
	ui.Explain(area, fmt.Sprintf("The input's level, from %d to 0 dBFS.", meterFloorDB))
	area = canvas.Pad(area, 14, 10)
	font := either(area.Dx() > 840, canvas.Large, canvas.Title)
	ui.Text(canvas.CutLeft(&area, font.Width("Input")+14), "Input", font, canvas.Left, theme.Quiet)
	if !p.HasInput {
		ui.Text(area, "There is none. Choose one under Devices, at the foot of the window.", canvas.Body, canvas.Left, theme.Quiet)
		return
	}
	x := func(levelDB float64) int {
		return int(float64(area.Dx()) * (1 - max(levelDB, meterFloorDB)/meterFloorDB))
	}
	span := func(fromDB, toDB float64) image.Rectangle {
		return canvas.Box(area.Min.X+x(fromDB), area.Min.Y, x(toDB)-x(fromDB), area.Dy())
	}
	levelDB := min(decibels(p.InputPeak), 0)
	for _, zone := range meterZones {
		ui.Fill(span(zone.fromDB, zone.toDB), theme.Mix(theme.Well, zone.ink, 0.1))
		ui.Fill(span(zone.fromDB, min(levelDB, zone.toDB)), zone.ink)
	}
}
