package instrument

import (
	"image"
	"slices"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/viewer"
)

// cells returns the grid once the last edit shows.
func (b *bench) cells() []uint8 {
	b.play(100 * time.Millisecond)
	return slices.Clone(b.observe().Grid.Picture)
}

// scribble paints one stroke of two pieces, and returns the grid.
func (b *bench) scribble(state uint8) []uint8 {
	b.Paint(viewer.Stroke{To: image.Pt(8, 8), Radius: 2, State: state})
	b.cells()
	b.Paint(viewer.Stroke{From: image.Pt(8, 8), To: image.Pt(15, 2), Radius: 2, State: state})
	b.EndGesture()
	return b.cells()
}

func TestUndoTakesBackAStrokeAndNotTheEditBefore(t *testing.T) {
	b := newBench(t, twoSines)
	b.must(b.Do(viewer.Pause))
	b.must(b.SetNumber("grid.k", 11)) // its gesture stays open, as that of OSC does
	blank := b.cells()
	first, second := b.scribble(7), b.scribble(21)
	if slices.Equal(blank, first) || slices.Equal(first, second) {
		t.Fatal("the strokes changed nothing")
	}
	for i, step := range []struct {
		command viewer.Command
		want    []uint8
	}{{viewer.Undo, first}, {viewer.Undo, blank}, {viewer.Redo, first}, {viewer.Redo, second}} {
		if b.must(b.Do(step.command)); !slices.Equal(b.cells(), step.want) || b.text("grid.k") != "11" {
			t.Errorf("step %d gave another grid, or k = %s", i, b.text("grid.k"))
		}
	}
}
