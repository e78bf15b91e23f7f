package camera

import (
	"image"
	"math/rand/v2"
	"testing"
)

func TestZoomKeepsTheCellUnderThePointer(t *testing.T) {
	var c Camera
	c.Frame(image.Rect(100, 50, 700, 650), image.Pt(120, 120))
	pointer := image.Pt(252, 402)
	for range 20 {
		if c.ZoomAt(pointer, 1.3); c.CellAt(pointer) != image.Pt(30, 70) {
			t.Fatalf("at zoom %g the pointer is over %v", c.Zoom(), c.CellAt(pointer))
		}
	}
	if c.Zoom() != 120/fewestCells {
		t.Errorf("the zoom stopped at %g", c.Zoom())
	}
	if c.Frame(image.Rect(100, 50, 700, 650), image.Pt(60, 60)); c.Visible() != image.Rect(0, 0, 60, 60) {
		t.Errorf("a new grid shows %v", c.Visible())
	}
}

func TestVisibleCellsFillTheView(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var c Camera
		area := image.Rect(30, 40, 200+random.IntN(900), 200+random.IntN(900))
		grid := image.Pt(3+random.IntN(1<<random.IntN(14)), 3+random.IntN(1<<random.IntN(14)))
		c.Frame(area, grid)
		c.ZoomAt(c.Middle(), 20*random.Float64())
		c.Pan(image.Pt(random.IntN(8000)-4000, random.IntN(8000)-4000))
		whole := c.Place(image.Rectangle{Max: grid})
		shown := whole.Intersect(area)
		if !shown.In(c.Place(c.Visible())) {
			t.Fatalf("grid %v in %v: %v does not cover %v", grid, area, c.Place(c.Visible()), shown)
		}
		if !shown.Empty() && (shown.Dx() < min(area.Dx(), whole.Dx())-1 || shown.Dy() < min(area.Dy(), whole.Dy())-1) {
			t.Fatalf("grid %v in %v was panned off to %v", grid, area, whole)
		}
	}
}
