package viewer

import (
	"image"
	"image/color"
	"math"

	"github.com/chaosynth/chaosynth/internal/format/palette"
	"github.com/chaosynth/chaosynth/viewer/internal/camera"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const (
	zoomStep      = 1.5
	zoomPerNotch  = 1.2
	largestSample = 1024 // the side of the largest picture asked for, in pixels
	legendHeight  = 26
)

// gridView shows the automaton and lets the player touch it.
type gridView struct {
	camera  camera.Camera
	area    image.Rectangle // where it was shown in the last frame, if it was
	picture gridPicture
	regions regionOverlay
	tool    tool
	brush   brush
}

func newGridView() gridView {
	// Any plausible area gives the first frame a picture.
	return gridView{area: canvas.Box(0, 0, 512, 512), brush: brush{radius: 20, level: 1}}
}

func (*gridView) name() string { return "Grid" }

func (*gridView) advice() string {
	return "Drag on the grid to paint, move any slider, or try the presets with ← and →."
}

// viewport says what the next frame needs, which is next to nothing while
// another view is shown.
func (g *gridView) viewport() Viewport {
	want := Viewport{Pixels: image.Pt(min(max(g.area.Dx(), 1), largestSample), min(max(g.area.Dy(), 1), largestSample))}
	if g.camera.Zoom() > 1 {
		want.Cells = g.camera.Visible()
	}
	g.area = image.Rectangle{}
	return want
}

// zoom multiplies the enlargement about the middle. 0 shows the whole grid.
func (g *gridView) zoom(factor float64) {
	if g.camera.Zoom() > 0 {
		g.camera.ZoomAt(g.camera.Middle(), factor)
	}
}

func (g *gridView) arrange(w *window, content image.Rectangle) {
	g.showTools(w, canvas.CutTop(&content, controlHeight))
	canvas.CutTop(&content, 10)
	size := w.frame.Grid.Size
	area, monitor := shareContent(content, image.Pt(max(size.X, 1), max(size.Y, 1)), legendHeight)
	g.showLegend(w, canvas.CutBottom(&area, legendHeight))
	g.show(w, area)
	w.monitor.show(w, monitor)
}

func (g *gridView) show(w *window, area image.Rectangle) {
	ui, grid := &w.ui, &w.frame.Grid
	if g.area = area; grid.Size.X <= 0 || grid.Size.Y <= 0 {
		return
	}
	g.camera.Frame(area, grid.Size)
	if ui.Over(area) && ui.Wheel != 0 {
		g.camera.ZoomAt(ui.Pointer, math.Pow(zoomPerNotch, ui.Wheel))
	}
	ui.Within(area.Intersect(g.camera.Place(image.Rectangle{Max: grid.Size})), func() {
		ui.Picture(g.camera.Place(grid.Covers), g.picture.update(grid, &w.cellColors, w.now))
		g.regions.show(w, &g.camera)
		w.showBubbles(&g.camera)
	})
	ui.Within(area, func() {
		if banner := w.showStall(area); !ui.Over(banner) {
			g.touch(w, area)
		}
	})
}

// stateColor is a state's colour on the grid.
func (w *window) stateColor(state int) color.NRGBA {
	return color.NRGBA(w.grid.picture.colors[uint8(state)])
}

// soften leaves off a palette's ends. Most cells are in the first or the last
// state and swap several times a second, which in black and white would glare.
func soften(colors palette.Palette) (inner palette.Palette) {
	const darkest, lightest = 20, 204
	for i := range inner {
		inner[i] = colors[darkest+i*(lightest-darkest)/255]
	}
	return inner
}

var stalls = map[Activity]string{
	Looping: "The automaton is in a short loop.",
	Frozen:  "The automaton has frozen.",
	Dead:    "The automaton has died out.",
}

// showStall says so if the automaton has stalled, offers the ways out, and
// returns where it did.
func (w *window) showStall(area image.Rectangle) image.Rectangle {
	ui, message := &w.ui, stalls[w.frame.Grid.Activity]
	if message == "" || w.bare {
		return image.Rectangle{}
	}
	const cardWidth = 264
	if area.Dx() < cardWidth {
		place := canvas.Centered(canvas.CutTop(&area, 50), 140, controlHeight)
		if ui.Button(place, widget.Button{Icon: canvas.DiceIcon, Label: "Stalled: reseed", Ink: theme.Accent, Help: message}) {
			w.do(Reseed)
		}
		return place
	}
	card := canvas.Centered(canvas.CutTop(&area, 110), cardWidth, 78)
	ui.Card(card)
	inside := canvas.Pad(card, 14, 12)
	ui.Text(canvas.CutTop(&inside, canvas.Strong.Height()), message, canvas.Strong, canvas.Left, theme.Bright)
	row := canvas.CutBottom(&inside, controlHeight)
	if ui.ButtonAtLeft(&row, widget.Button{Icon: canvas.DiceIcon, Label: "Reseed", Ink: theme.Accent, Help: "Start again from a new grid (R). Painting may wake it too."}) {
		w.do(Reseed)
	}
	if key := w.frame.AutoReseedKey; key != "" {
		var automatic Value
		w.instrument.Value(key, &automatic)
		ui.Explain(row, "Let the automaton reseed itself whenever it stalls.")
		if on := automatic.Number != 0; ui.Switch(canvas.CutRight(&row, widget.SwitchWidth), on, theme.Accent) {
			w.change(w.instrument.SetText(key, either(on, "false", "true")))
		}
		ui.Text(canvas.Pad(row, 8, 0), "Automatically", canvas.Body, canvas.Right, theme.Text)
	}
	return card
}
