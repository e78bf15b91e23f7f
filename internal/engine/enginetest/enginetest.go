// Package enginetest plays patches for tests, and holds every layer to the
// contract of package layer.
package enginetest

import (
	"math"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

// Parse returns the patch that TOML text describes.
func Parse(t testing.TB, text string) *patch.Patch {
	t.Helper()
	p, err := patch.Parse(disk.Files, text, "test", "")
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Start returns an engine that is closed when the test ends.
func Start(t testing.TB, p *patch.Patch, options engine.Options) *engine.Engine {
	t.Helper()
	e, err := engine.New(p, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(e.Close)
	return e
}

// Next returns an engine's next seconds.
func Next(e *engine.Engine, seconds float64) [][]float32 {
	frames := int(math.Round(seconds * float64(e.Rate())))
	block := planar.NewBuffer(e.Layout().Channels(), frames).First(frames)
	e.Render(block)
	return block
}

// Render returns the first seconds of the patch that TOML text describes.
func Render(t testing.TB, text string, seconds float64) [][]float32 {
	t.Helper()
	return Next(Start(t, Parse(t, text), engine.Options{}), seconds)
}

// Allocations counts what the second call of play allocates. The runtime counts
// for all its goroutines, so a count above 0 must recur on fresh engines.
func Allocations(start func() *engine.Engine, play func(*engine.Engine)) (count float64) {
	for range 3 {
		e := start()
		if count = testing.AllocsPerRun(1, func() { play(e) }); count == 0 {
			break
		}
	}
	return count
}

// Conform checks that the first seconds of a patch make a sound that is the
// same for any blocks, workers and kernel, without allocating. newInput may be nil.
func Conform(t *testing.T, p *patch.Patch, seconds float64, newInput func() engine.Input) {
	t.Helper()
	sounds := engine.NewSounds(nil)
	start := func(config automaton.Config) *engine.Engine {
		options := engine.Options{Config: config, Sounds: sounds}
		if newInput != nil {
			options.Input = newInput()
		}
		return Start(t, p, options)
	}
	want := Next(start(automaton.Config{Workers: 1}), seconds)
	if peak := measure.Peak(slices.Concat(want...)); !(peak > 1e-4) {
		t.Errorf("the patch peaks at %g", peak)
	}

	cut := start(automaton.Config{Workers: 3})
	got, view := planar.NewBuffer(len(want), len(want[0])).First(len(want[0])), planar.NewBuffer(len(want), 0)
	sizes := []int{1, 127, 256, 3, 1000, 64, 5000}
	for from, i := 0, 0; from < len(got[0]); i++ {
		to := min(from+sizes[i%len(sizes)], len(got[0]))
		cut.Render(view.View(got, from, to))
		from = to
	}
	if difference := measure.Difference(slices.Concat(got...), slices.Concat(want...)); difference != 0 {
		t.Errorf("other blocks and workers change a sample by %g", difference)
	}

	portable := Next(start(automaton.Config{Workers: 1, Kernel: simd.Go}), seconds)
	if difference := measure.Difference(slices.Concat(portable...), slices.Concat(want...)); !(difference <= 1e-5) {
		t.Errorf("the Go kernel differs by %.1f dBFS", measure.Decibels(difference))
	}

	displays, tables := []*layer.Display{layer.NewDisplay(), layer.NewDisplay()}, make([]*patch.Table, 2)
	half := view.View(got, 0, len(got[0])/2)
	if allocations := Allocations(func() *engine.Engine { return start(automaton.Config{Workers: 1}) }, func(e *engine.Engine) {
		e.Render(half)
		e.Display(displays, tables)
	}); allocations > 0 {
		t.Errorf("the audio path allocates %v times", allocations)
	}
}
