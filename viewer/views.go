package viewer

import (
	"image"
	"path/filepath"
	"slices"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
)

// A view is one thing that the content area, beside the panel, can show. To add one, list it in
// newWindow: it gets a tab, and the V key reaches it.
type view interface {
	// name is the word on its tab.
	name() string
	// advice is the line of help while the pointer is over nothing.
	advice() string
	// arrange fills the content area with the view and what goes with it, such as a
	// row of tools and the monitor.
	arrange(w *window, content image.Rectangle)
	// show draws the view alone.
	show(w *window, area image.Rectangle)
}

// A receiver is a view that takes the files dropped while it is shown.
type receiver interface {
	receive(w *window, path string)
}

func (w *window) bringForward(v view) { w.view = max(slices.Index(w.views, v), 0) }

// drop takes the absolute path of a file that was dropped on the window.
func (w *window) drop(path string) {
	if r, ok := w.views[w.view].(receiver); ok {
		r.receive(w, path)
		return
	}
	w.open(path)
}

func (w *window) open(path string) {
	err := w.instrument.Open(path)
	w.performance.awaited = either(err == nil, filepath.Base(path), "")
	w.change(err)
}

func (w *window) showContent(content image.Rectangle) {
	w.showProblem(&content)
	w.performance.showStrips(w, &content)
	w.keyboard.showStrip(w, &content)
	w.views[w.view].arrange(w, content)
	w.showNotices(content)
}

// The least room that the monitor needs, beside a view or beneath it.
const (
	leastMonitorWidth  = 190
	leastMonitorHeight = 130
)

// shareContent makes a picture of the given shape, with a strip beneath it, as
// large as it can be, and gives the rest of the content area to the monitor.
func shareContent(content image.Rectangle, shape image.Point, strip int) (picture, monitor image.Rectangle) {
	fit := func(width, height int) image.Point {
		height = min(height-strip, width*shape.Y/shape.X)
		return image.Pt(height*shape.X/shape.Y, height)
	}
	beside := fit(content.Dx()-gutter-leastMonitorWidth, content.Dy())
	above := fit(content.Dx(), content.Dy()-gutter-leastMonitorHeight)
	// Where there is little in it, the monitor goes beneath, which leaves less empty.
	if 10*above.X > 9*beside.X {
		picture = canvas.CutTop(&content, max(above.Y+strip, content.Dy()/3))
		canvas.CutTop(&content, gutter)
	} else {
		picture = canvas.CutLeft(&content, max(beside.X, content.Dx()/3))
		canvas.CutLeft(&content, gutter)
	}
	return picture, content
}

// soundView gives the whole content area to the monitor.
type soundView struct{}

func (soundView) name() string { return "Sound" }

func (soundView) advice() string { return "Move any slider, or try the presets with ← and →." }

func (v soundView) arrange(w *window, content image.Rectangle) { v.show(w, content) }

func (soundView) show(w *window, area image.Rectangle) { w.monitor.show(w, area) }
