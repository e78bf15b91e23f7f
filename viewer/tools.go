package viewer

import (
	"fmt"
	"image"
	"math"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// A tool is what the left button does on the grid.
type tool int

const (
	paintTool tool = iota
	eraseTool
	muteTool
	soloTool
)

var (
	toolNames = []string{"Paint", "Erase", "Mute", "Solo"}
	toolHelps = []string{
		"Drag on the grid to paint cells (B). The right button erases, and the wheel zooms.",
		"Drag on the grid to make cells quiescent (E).",
		"Click a region to silence it, and again to bring it back (U).",
		"Click regions to hear only them, and again to let them go (S).",
	}
)

// A brush keeps its size on the screen, so it is as useful on any grid and finer
// when zoomed in.
type brush struct {
	radius float64 // in points
	level  float64 // the state that it paints, from 0 for the first to 1 for the last
	last   image.Point
	tick   int64 // of the last stroke
}

var brushScale = widget.Scale{Min: 2, Max: 120, Log: true}

func (b *brush) resize(steps int) {
	b.radius = brushScale.Number(brushScale.Position(b.radius) + 0.1*float64(steps))
}

func (b *brush) state(states int) int { return int(math.Round(b.level * float64(max(states-1, 0)))) }

func (g *gridView) showTools(w *window, row image.Rectangle) {
	ui := &w.ui
	g.tool = tool(ui.Segments(canvas.CutLeft(&row, widget.SegmentsWidth(toolNames)), toolNames, toolHelps, int(g.tool)))

	menu := canvas.CutRight(&row, 82)
	ui.Explain(menu, "The palette (C). Paper is the white to black of Miranda's figures.")
	w.choose(menu, w.palettes, w.palette, w.choosePalette)
	canvas.CutRight(&row, 4)
	shown := !g.regions.hidden
	if ui.ButtonAtRight(&row, widget.Button{Icon: canvas.RegionsIcon, On: shown, Help: "Show each region and the pitch that it plays (O)."}) {
		g.regions.toggle()
	}
	canvas.CutRight(&row, 4)
	if ui.ButtonAtRight(&row, widget.Button{Label: "Raw", On: g.picture.raw, Help: "Show every tick, unblended (G). Much of the grid may then flash many times a second."}) {
		g.picture.raw = !g.picture.raw
	}
	zoom := canvas.CutRight(&row, 104)
	ui.Round(zoom, widget.Radius, theme.Raised)
	if ui.Button(canvas.CutLeft(&zoom, 28), widget.Button{Icon: canvas.MinusIcon, Flat: true, Help: "Zoom out (-)."}) {
		g.zoom(1 / zoomStep)
	}
	if ui.Button(canvas.CutRight(&zoom, 28), widget.Button{Icon: canvas.PlusIcon, Flat: true, Help: "Zoom in (+). Shift-drag or the middle button pans."}) {
		g.zoom(zoomStep)
	}
	times := widget.Format(math.Round(10*max(g.camera.Zoom(), 1))/10) + "×"
	if ui.Button(zoom, widget.Button{Label: times, Flat: true, Help: "Show the whole grid (Z)."}) {
		g.zoom(0)
	}

	row = canvas.Pad(row, 14, 0)
	size := canvas.CutLeft(&row, 160)
	ui.Explain(size, "The size of the brush ([ and ]).")
	ui.Text(canvas.CutLeft(&size, 44), "Brush", canvas.Body, canvas.Left, theme.Quiet)
	track := widget.Track{ID: widget.ID{Kind: "brush", Name: "size"}, Area: size, Ink: theme.Quiet}
	position, moved := ui.Slide(track, brushScale.Position(g.brush.radius))
	if moved {
		g.brush.radius = brushScale.Number(position)
	}
	ui.Rail(track, 0, position)
	ui.Knob(track, position)
}

// showLegend shows the states' colours. It picks the state to paint, and mutes
// or solos states when it is they that sound.
func (g *gridView) showLegend(w *window, row image.Rectangle) {
	ui, states := &w.ui, w.frame.Grid.States
	if states < 2 {
		return
	}
	canvas.CutTop(&row, 8)
	ui.Text(canvas.CutLeft(&row, 58), "quiescent", canvas.Small, canvas.Left, theme.Quiet)
	ui.Text(canvas.CutRight(&row, 44), "burned", canvas.Small, canvas.Right, theme.Quiet)
	swatch := func(state int) image.Rectangle {
		return image.Rect(row.Min.X+state*row.Dx()/states, row.Min.Y+5, row.Min.X+(state+1)*row.Dx()/states, row.Max.Y-5)
	}
	soloing := anySolo(w.frame.Partials)
	for state := range states {
		place := swatch(state)
		if w.frame.PartialsAreStates && state < len(w.frame.Partials) && w.frame.Partials[state].silenced(soloing) {
			place = canvas.Pad(place, 0, 3)
		}
		ui.Fill(place, w.stateColor(state))
	}
	chosen := g.brush.state(states)
	marker := canvas.Centered(swatch(chosen), 10, row.Dy()-2)
	ui.Round(marker, 4, theme.Bright)
	ui.Round(marker.Inset(2), 2, w.stateColor(chosen))

	pointed := min(max((ui.Pointer.X-row.Min.X)*states/max(row.Dx(), 1), 0), states-1)
	if w.frame.PartialsAreStates && g.tool >= muteTool {
		if ui.Clicked(row) {
			g.silence(w, pointed)
		}
		ui.Explain(row, fmt.Sprintf("State %d. Click to mute or solo its partial.", pointed))
		return
	}
	if ui.Over(row) {
		ui.Help, ui.Cursor = fmt.Sprintf("State %d. Click to paint with it.", pointed), widget.Hand
	}
	if _, dragged := ui.Dragged(widget.ID{Kind: "brush", Name: "state"}, row, widget.LeftButton); dragged {
		g.tool, g.brush.level = paintTool, float64(pointed)/float64(states-1)
	}
}

// touch applies the pointer to the grid.
func (g *gridView) touch(w *window, area image.Rectangle) {
	ui := &w.ui
	pan := widget.ID{Kind: "grid", Name: "pan"}
	if drag, panning := ui.Dragged(pan, area, either(ui.Shift, widget.LeftButton, widget.MiddleButton)); panning {
		g.camera.Pan(ui.Pointer.Sub(drag.Previous))
		ui.Cursor = widget.Move
		return
	}
	cell := g.camera.CellAt(ui.Pointer)
	partial, sounds := partialAt(&w.frame, cell)
	if ui.Over(area) {
		ui.Help = toolHelps[g.tool]
		if sounds && !w.performance.PitchesUnused {
			ui.Help = describePartial(&w.frame, partial) + "\n" + ui.Help
		}
	}
	if g.tool >= muteTool {
		if sounds && ui.Clicked(area) {
			g.silence(w, partial)
		}
		return
	}
	drag, painting := ui.Dragged(widget.ID{Kind: "grid", Name: "paint"}, area, widget.LeftButton, widget.RightButton)
	if painting {
		g.paint(w, cell, drag)
	}
	if painting || ui.Over(area) && !w.bare {
		side := int(2 * g.brush.radius)
		ui.Round(canvas.Box(ui.Pointer.X-side/2, ui.Pointer.Y-side/2, side, side), side, theme.Fade(theme.Quiet, 0.4))
		ui.Cursor = widget.Cross
	}
}

// paint continues a stroke. A brush held still paints again at every tick.
func (g *gridView) paint(w *window, cell image.Point, drag widget.Drag) {
	b, grid := &g.brush, &w.frame.Grid
	if !drag.Began && cell == b.last && grid.Tick == b.tick {
		return
	}
	stroke := Stroke{From: either(drag.Began, cell, b.last), To: cell, Radius: int(b.radius / g.camera.CellSize())}
	if g.tool == paintTool && drag.Button == widget.LeftButton {
		stroke.State = uint8(b.state(grid.States))
	}
	w.instrument.Paint(stroke)
	b.last, b.tick, w.inGesture = cell, grid.Tick, true
}

// silence applies the mute or solo tool.
func (g *gridView) silence(w *window, partial int) {
	switch {
	case partial >= len(w.frame.Partials):
	case g.tool == muteTool:
		w.instrument.Mute(partial, !w.frame.Partials[partial].Muted)
	default:
		w.instrument.Solo(partial, !w.frame.Partials[partial].Solo)
	}
}
