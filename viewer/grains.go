package viewer

import (
	"image"
	"math"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// grainsView shows each layer's grains on its waveform, and all of them around the speakers.
type grainsView struct {
	room canvas.Picture
}

func (*grainsView) name() string { return "Grains" }

func (*grainsView) advice() string {
	return "Drop a sound here, freeze it with F, or try the presets on the number keys."
}

// dropAtPointer is drop, but gives a sound to the layer whose lane is under the pointer, if one is.
func (w *window) dropAtPointer(path string) {
	sampler, ok := w.instrument.(viewmodel.Sampler)
	ok = ok && w.views[w.view] == &w.grains
	for i := range w.performance.Layers {
		if layer := &w.performance.Layers[i]; ok && w.ui.Pointer.In(w.laneOf(layer).area) {
			w.change(sampler.OpenIn(layer.Section, path))
			return
		}
	}
	w.drop(path)
}

func (g *grainsView) arrange(w *window, content image.Rectangle) {
	p := &w.performance
	row := canvas.CutTop(&content, controlHeight)
	canvas.CutTop(&content, 10)
	freeze := widget.Button{
		Icon: canvas.FrostIcon, Label: "Freeze", On: p.frozen(), Ink: theme.Pick(p.frozen(), theme.Accent, theme.Text),
		Disabled: len(p.keys(freezeKey)) == 0, Help: "Hold the grains where they are in the sound, or let them move on (F).",
	}
	if freeze.Disabled {
		freeze.Help = nothingFreezes
	}
	if w.ui.ButtonAtLeft(&row, freeze) {
		p.toggleFreeze(w)
	}
	p.showSlots(w, &row)
	w.ui.Text(canvas.Pad(row, 8, 0), "Presets", canvas.Body, canvas.Right, theme.Quiet)
	g.show(w, content)
}

func (g *grainsView) show(w *window, area image.Rectangle) {
	p := &w.performance
	side := min(area.Dy()*46/100, (area.Dx()-leastMonitorWidth)/either(p.UsesGrid, 2, 1)-gutter)
	foot := canvas.CutBottom(&area, side)
	if len(p.Layers) == 0 {
		canvas.CutBottom(&area, gutter)
		if w.showOffer(area, "Drop a sound here", "It is cut into grains and stretched.", "Open a sound…") {
			w.askToOpen()
		}
	}
	for i := range p.Layers {
		place := canvas.CutTop(&area, area.Dy()/(len(p.Layers)-i))
		canvas.CutBottom(&place, gutter)
		l := w.laneOf(&p.Layers[i])
		l.remember(p.Layers[i].Grains)
		l.show(w, &p.Layers[i], place)
	}
	if p.UsesGrid {
		w.grid.show(w, canvas.CutLeft(&foot, side))
		canvas.CutLeft(&foot, gutter)
	}
	g.showRoom(w, canvas.CutLeft(&foot, side))
	canvas.CutLeft(&foot, gutter)
	w.monitor.show(w, foot)
}

// showRoom shows the speakers from above, with the front at the top.
func (g *grainsView) showRoom(w *window, area image.Rectangle) {
	p, sheet := &w.performance, g.room.Sheet(area.Size())
	sheet.Clear(theme.Well)
	middle := float64(area.Dx()) / 2
	// The speakers stand at two thirds of the way to the edge, which no distance reaches.
	place := func(degrees, distance float64) (x, y float64) {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		radius := 0.96 * middle * distance / (distance + 0.5)
		return middle + radius*sin, middle - radius*cos
	}
	_, front := place(0, 1)
	sheet.Circle(middle, middle, middle-front, theme.Rule)
	sheet.Dot(middle, middle, 5, theme.Selected)
	sheet.Dot(middle, middle-5, 2, theme.Selected)
	for _, degrees := range p.SpeakerDegrees {
		x, y := place(degrees, 1)
		sheet.Dot(x, y, 9, theme.Disabled)
		sheet.Dot(x, y, 7.5, theme.Panel)
		sheet.Dot(x, y, 2.5, theme.Disabled)
	}
	for i := range p.Layers {
		w.laneOf(&p.Layers[i]).drawGrains(sheet, func(g viewmodel.Grain) (x, y float64) { return place(float64(g.Degrees), float64(g.Distance)) })
	}
	w.ui.Picture(area, &g.room)
	w.ui.Explain(area, "The grains around the listener, seen from above with the front at the top. The rings are the speakers.")
	w.ui.Text(canvas.Pad(canvas.CutBottom(&area, 22), 8, 0), "Speakers", canvas.Small, canvas.Left, theme.Quiet)
}

// showInvitation fills an area that has nothing to show yet, and returns the room beneath its words.
func (w *window) showInvitation(area image.Rectangle, title, advice string) (beneath image.Rectangle) {
	w.ui.Round(area, widget.Radius, theme.Well)
	lines := canvas.Body.Wrap(advice, min(area.Dx()-2*gutter, 380), messageLines)
	canvas.CutTop(&area, max(area.Dy()/2-60, 0))
	w.ui.Text(canvas.CutTop(&area, 34), title, canvas.Title, canvas.Center, theme.Text)
	for _, line := range lines {
		w.ui.Text(canvas.CutTop(&area, canvas.Body.Height()), line, canvas.Body, canvas.Center, theme.Quiet)
	}
	return area
}

// showOffer is an invitation with the one action that fills the area, and reports whether the player took it.
func (w *window) showOffer(area image.Rectangle, title, advice, action string) bool {
	beneath, button := w.showInvitation(area, title, advice), widget.Button{Label: action, Ink: theme.Accent}
	return w.ui.Button(canvas.Centered(canvas.CutTop(&beneath, controlHeight+2*gutter), button.Width()+gutter, controlHeight), button)
}
