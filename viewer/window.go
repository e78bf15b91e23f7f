package viewer

import (
	"image"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/format/palette"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// Measures shared by the parts of the window, in points.
const (
	topBarHeight    = 48
	statusBarHeight = 42
	controlHeight   = 28
	gutter          = 12
)

// A window turns input and an instrument into one canvas per frame. It needs
// no display.
type window struct {
	instrument Instrument
	ui         widget.UI
	frame      Frame
	now        time.Time
	bounds     image.Rectangle

	views   []view
	view    int
	grid    gridView
	grains  grainsView
	scene   sceneView
	lanes   map[string]*lane // by section
	monitor monitor
	panel   panel
	library library
	status  statusBar
	notices []notice

	performance performance
	keyboard    keyboard
	master      master
	exports     exports

	// overlay is the open menu or dialog, which has all the input.
	overlay overlay
	// bare hides everything but the view.
	bare bool

	palettes   []string
	palette    int
	colors     palette.Palette
	cellColors palette.Palette

	inGesture bool
	// wants holds requests that only a real window can meet.
	wants struct{ fullScreen, screenshot, quit bool }
}

// An overlay shows itself above the window and reports whether it stays open.
type overlay func() (open bool)

func newWindow(instrument Instrument) *window {
	w := &window{instrument: instrument, palettes: palette.Names(), lanes: map[string]*lane{}}
	w.views = []view{&w.grid}
	if performer, ok := instrument.(viewmodel.Performer); ok {
		w.performance.performer, w.views = performer, append(w.views, &w.grains, stageView{})
	}
	if analyst, ok := instrument.(viewmodel.Analyst); ok {
		w.views = append(w.views, &analysisView{analyst: analyst})
	}
	if arranger, ok := instrument.(viewmodel.Arranger); ok {
		w.scene.arranger, w.views = arranger, append(w.views, &w.scene)
	}
	w.views = append(w.views, soundView{})
	w.keyboard.instrument, _ = instrument.(viewmodel.Keyboard)
	w.exports.exporter, _ = instrument.(viewmodel.Exporter)
	w.grid = newGridView()
	w.panel = newPanel()
	w.library.presets = instrument.Presets()
	w.choosePalette(0)
	return w
}

// update makes one frame.
func (w *window) update(size image.Point, input widget.Input, now time.Time) {
	elapsed := now.Sub(w.now)
	w.now, w.bounds = now, image.Rectangle{Max: size}
	w.ui.Begin(w.bounds, input)
	w.keyboard.play(w)
	w.applyShortcuts()

	w.instrument.Observe(w.grid.viewport(), &w.frame)
	w.performance.observe(w)
	w.monitor.hear(&w.frame, elapsed)
	for _, text := range w.frame.Notices {
		w.notify(text, false)
	}
	for _, text := range w.frame.Failures {
		w.notify(text, true)
	}

	w.ui.Inert, w.panel.pointed = w.overlay != nil, ""
	w.showParts()
	if shown := w.overlay; shown != nil {
		// An overlay that closes may have opened another.
		w.ui.Inert, w.overlay = false, nil
		if shown() {
			w.overlay = shown
		}
	}
	// Last, so that keys typed in the frame of the press are not taken for shortcuts.
	if input.Pressed != widget.NoButton && !input.Pointer.In(w.panel.queryPlace) {
		w.panel.searching = false
	}
	if w.inGesture && !input.Held {
		w.inGesture = false
		w.instrument.EndGesture()
	}
}

func (w *window) showParts() {
	w.ui.Fill(w.bounds, theme.Backdrop)
	if w.bare {
		area := w.bounds
		w.performance.showStrips(w, &area)
		w.keyboard.showStrip(w, &area)
		w.views[w.view].show(w, area)
		w.showNotices(w.bounds)
		return
	}
	area := w.bounds
	panelWidth := min(max(area.Dx()/4, 300), 360)
	top, bottom := canvas.CutTop(&area, topBarHeight), canvas.CutBottom(&area, statusBarHeight)
	w.showTopBar(top, panelWidth)
	w.showSide(canvas.CutLeft(&area, panelWidth))
	area = area.Inset(gutter)
	w.exports.showStrips(w, &area)
	w.showContent(area)
	w.status.show(w, bottom)
}

// showSide shows the patch's name above either its controls or the presets.
func (w *window) showSide(area image.Rectangle) {
	w.ui.Fill(area, theme.Panel)
	w.library.showHeading(w, &area)
	if w.library.browsing {
		w.library.browser.show(w, area)
	} else {
		w.showExploring(&area)
		w.panel.show(w, area)
	}
}

// change follows every call that may alter the patch.
func (w *window) change(err error) {
	w.inGesture = true
	w.report(err)
}

func (w *window) do(command Command) { w.change(w.instrument.Do(command)) }

// togglePause first ends a silence, since that is what a player who hears nothing wants.
func (w *window) togglePause() {
	if w.performance.Silenced {
		w.performance.silence(w, false)
		return
	}
	w.do(either(w.frame.Paused, Resume, Pause))
}

func (w *window) toggleRecording() { w.do(either(w.frame.Recording, StopRecording, StartRecording)) }

func (w *window) choosePalette(index int) {
	w.palette = index % len(w.palettes)
	w.colors, _ = palette.Named(w.palettes[w.palette])
	w.cellColors = either(w.palettes[w.palette] == palette.Paper, w.colors, soften(w.colors))
}

func (w *window) title() string {
	if w.frame.Name == "" {
		return "Chaosynth"
	}
	return w.frame.Name + either(w.frame.Unsaved, " (edited)", "") + " - Chaosynth"
}

func either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}
