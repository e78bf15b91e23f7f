package instrument

import (
	"image"
	"slices"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/app/meter"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
	"github.com/chaosynth/chaosynth/viewer"
)

var pixels = image.Pt(500, 500)

func TestThePictureIsTheTickBeingHeard(t *testing.T) {
	var pictures [][]uint8
	reference, err := automaton.New(patch.Default(), automaton.Config{Watch: func(grid *chaos.Grid, _ *automaton.Tick) {
		var picture automaton.Picture
		picture.Sample(automaton.CellsOf(grid), image.Rectangle{}, pixels)
		pictures = append(pictures, picture.States)
	}})
	if err != nil {
		t.Fatal(err)
	}
	defer reference.Close()
	b := startBench(t, patch.Default(), Options{Buffer: 200 * time.Millisecond})
	var played, shown []float32
	for range 100 {
		reference.Next()
		played = append(played, b.play(7*time.Millisecond)...)
		frame := b.observe()
		shown = append(shown, frame.Samples...)
		if b.Heard() < 0 {
			continue
		}
		if tick := b.Heard() / (rate * 30 / 1000); frame.Grid.Tick != tick || !slices.Equal(frame.Grid.Picture, pictures[tick]) {
			t.Fatalf("frame %d is in tick %d; the window has tick %d, or other cells", b.Heard(), tick, frame.Grid.Tick)
		}
		if ahead := int64(len(shown)) - b.Heard(); ahead < 0 || ahead > meter.StepFrames {
			t.Fatalf("the spectrogram is %d frames ahead of the sound", ahead)
		}
	}
	if peak := float64(b.frame.Peaks[0]); peak == 0 || peak > measure.Peak(played) {
		t.Errorf("the meter shows %g of a sound that peaks at %g", peak, measure.Peak(played))
	}
}

func TestALargeGridShowsTheViewportAndWhatIsPainted(t *testing.T) {
	b := newBench(t, "grid = { width = 1100, height = 1000, warmup = 0 }")
	want := viewer.Viewport{Cells: image.Rect(600, 700, 610, 704), Pixels: pixels}
	b.must(b.Do(viewer.Pause))
	b.Paint(viewer.Stroke{From: want.Cells.Min, To: want.Cells.Max, Radius: 20, State: 7})
	servers.Await(t, "the painted cells", func() bool {
		b.play(30 * time.Millisecond)
		b.Observe(want, &b.frame)
		return b.frame.Grid.Covers == want.Cells && slices.Equal(b.frame.Grid.Picture, slices.Repeat([]uint8{7}, 40))
	})
}

func TestLayersShowTheirGrains(t *testing.T) {
	b := startBench(t, enginetest.Parse(t, "cloud = { source = 'sine', density = 500 }"), Options{Buffer: 50 * time.Millisecond})
	for range 30 {
		b.play(10 * time.Millisecond)
		b.meter.Displays(b.Heard())
	}
	shown := b.meter.Displays(b.Heard())
	if age := b.Heard() - shown.Frame; len(shown.Layers) != 1 || shown.Tables[0].Name != "cloud" || shown.Layers[0].Grains == 0 || age < 0 || age > rate/40 {
		t.Errorf("%d layers are shown as they were %d frames ago", len(shown.Layers), age)
	}
}
