package instrument

import (
	"slices"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

func TestEveryControlTakesWhatItShows(t *testing.T) {
	b := newBench(t, "")
	shown := map[string]bool{}
	for _, section := range b.Sections() {
		for _, control := range section.Parameters {
			shown[control.Key] = true
			var value viewer.Value
			b.Value(control.Key, &value)
			if !value.IsDefault || control.Kind == viewer.Choice && value.Number < 0 || control.Log && control.Min <= 0 {
				t.Errorf("%s shows as %+v", control.Key, value)
			}
			if section.On && control.Kind == viewer.Curve {
				b.must(b.SetCurve(control.Key, value.Points))
			}
			if section.On && control.Kind != viewer.Button {
				b.must(b.Reset(control.Key))
			}
		}
	}
	if !b.Editor.Patch().Equal(patch.Default()) || !shown["seed"] || !shown["cloud.density"] || shown["output.rate"] {
		t.Errorf("the panel has %v, and the patch has become\n%s", shown, b.Editor.Patch().Resolved())
	}
}

func TestTimesAreInMilliseconds(t *testing.T) {
	b := newBench(t, "")
	b.must(b.SetNumber("grid.tick", 12.3456789))
	b.expectText("grid.tick", `"12.3457ms"`)
	b.must(b.SetText("grid.tick", "40"))
	b.expectText("grid.tick", `"40ms"`)
	b.must(b.SetDistribution("grid.tick", 10, 20, []float64{0, 0.5}))
	b.play(200 * time.Millisecond)
	var value viewer.Value
	b.Value("grid.tick", &value)
	if !value.Driven || value.Low != 10 || value.High != 20 || !slices.Equal(value.Weights, []float64{0, 1}) || slices.Min(value.Recent) < 15 || slices.Max(value.Recent) > 20 {
		t.Errorf("the distribution shows as %+v", value)
	}
}

func TestCurvesAreHeardAndFollowTheGrid(t *testing.T) {
	b := newBench(t, twoSines)
	b.must(b.SetCurve("particles.frequencies", slices.Repeat([]float64{400}, 40)))
	b.must(b.SetCurve("particles.amplitudes", []float64{-40, -20}))
	b.must(b.SetNumber("grid.states", 9))
	b.expectSines("drawn", []float64{400, 600}, 0.01, 0.1)
	b.must(b.SetNumber("grid.rows", 2))
	b.expectText("particles.amplitudes", "[-40, -40, -20, -20]")
}

func TestWrongEditsChangeNothing(t *testing.T) {
	b := newBench(t, "")
	expectError(t, b.SetText("grid.k", "many"), "grid.k")
	expectError(t, b.SetText("output.rate", "44100"), "cannot change while playing")
	expectError(t, b.SetSection("particles", false), "needs a layer")
	expectError(t, b.SetNumber("input.stir", 0.5), "no live input")
	expectError(t, b.Press("cloud.strike"), "is off")
	if b.Editor.Patch() != b.Editor.State().Stored || b.observe().CanUndo {
		t.Error("the patch has changed")
	}
	b.must(b.SetText("cloud.source", "sine"))
	if !b.Editor.Patch().Has(patch.Particles) {
		t.Error("a key of another layer has switched the particles off")
	}
}
