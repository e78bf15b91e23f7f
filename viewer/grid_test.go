package viewer

import (
	"image"
	"testing"

	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

func TestPaintingHitsTheCellsUnderThePointer(t *testing.T) {
	p := newPlayer(t)
	p.toy.frame.Paused = true
	for _, wheel := range []float64{0, 6} {
		p.pointer, p.toy.strokes = p.cell(30, 40), nil
		p.frame(widget.Input{Wheel: wheel})
		p.drag(widget.LeftButton, p.cell(30, 40), p.cell(35, 42))
		p.drag(widget.RightButton, p.cell(31, 41))
		strokes := p.toy.strokes
		if len(strokes) != 3 || strokes[1].From != image.Pt(30, 40) || strokes[1].To != image.Pt(35, 42) ||
			strokes[1].State != 39 || strokes[2].State != 0 {
			t.Errorf("after %g notches of zoom: %+v", wheel, strokes)
		}
	}
	if cells := p.toy.want.Cells; cells.Dx() > 45 || !image.Pt(30, 40).In(cells) {
		t.Errorf("zoomed in three times, the window asks for %v", cells)
	}
}

func TestHugeGridIsAskedForAtTheSizeShown(t *testing.T) {
	p := newPlayer(t)
	p.toy.frame.Grid.Size = image.Pt(5000, 5000)
	p.idle()
	if shown := p.window.grid.area.Size(); p.toy.want.Pixels != shown {
		t.Errorf("asks for %v pixels and shows %v", p.toy.want.Pixels, shown)
	}
	if p.strike("v"); p.toy.want.Pixels != image.Pt(1, 1) {
		t.Errorf("asks for %v pixels while another view is shown", p.toy.want.Pixels)
	}
}

func TestMuteAndSolo(t *testing.T) {
	p := newPlayer(t)
	partials := p.toy.frame.Partials
	p.click("Mute")
	p.drag(widget.LeftButton, p.cell(48, 24))
	p.sees("muted", true)
	p.click("Solo")
	p.drag(widget.LeftButton, p.cell(119, 119))
	if !partials[7].Muted || !partials[24].Solo || len(p.toy.strokes) > 0 {
		t.Errorf("partials %+v, strokes %v", partials, p.toy.strokes)
	}

	p.toy.frame.PartialsAreStates, p.toy.frame.Paused, p.toy.frame.Grid.Tick = true, true, 3
	p.drag(widget.LeftButton, p.cell(62, 60))
	if !partials[9].Solo {
		t.Error("a click on a cell in state 9 did not solo that state")
	}
}

func TestEveryCellLiesInItsRegion(t *testing.T) {
	grid := Grid{Size: image.Pt(33, 21), Cols: 7, Rows: 4}
	for i := range 33 * 21 {
		if cell := image.Pt(i%33, i/33); !cell.In(grid.regionCells(grid.regionAt(cell))) {
			t.Fatalf("%v is not in its region", cell)
		}
	}
}

func TestNoteNames(t *testing.T) {
	for frequencyHz, want := range map[float64]string{440: "A4", 261.6: "C4", 246.9: "B3", 460: "A#4", 0: "–", -3: "–"} {
		if got := noteName(frequencyHz); got != want {
			t.Errorf("%g Hz is %s, want %s", frequencyHz, got, want)
		}
	}
}

func TestStalledAutomatonOffersToReseedItself(t *testing.T) {
	p := newPlayer(t)
	p.sees("The automaton has frozen", false)
	p.toy.frame.Grid.Activity = Frozen
	p.idle()
	p.sees("The automaton has frozen", true)
	p.drag(widget.LeftButton, p.at("Automatically", 100, 0))
	p.told("text grid.revive true", "end")
	if len(p.toy.strokes) > 0 {
		t.Error("the click also painted")
	}
}
