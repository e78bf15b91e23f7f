package instrument

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
	"github.com/chaosynth/chaosynth/viewer"
)

// tone writes half a second of a sine, and returns its path.
func tone(t *testing.T, hz float64) string {
	return strings.Trim(enginetest.WriteSound(t, rate, 0.5, enginetest.Sine(hz, 0.2)), `"'`)
}

func (b *bench) stage() (stage viewmodel.Stage) {
	for range 3 { // the displays that wait are older than the last change
		b.play(50 * time.Millisecond)
		b.ObserveStage(&stage)
	}
	return stage
}

func TestADroppedSoundShowsItsGrainsAndFreezes(t *testing.T) {
	b, path := newBench(t, twoSines), tone(t, 700)
	b.dropSound(path)
	layers := b.stage().Layers
	if len(layers) != 1 || layers[0].Source != filepath.Base(path) || len(layers[0].Grains) == 0 || slices.Max(layers[0].Outline) < 0.19 {
		t.Fatalf("the layers are %+v", layers)
	}
	if level := b.levels(700)[0]; level == 0 {
		t.Error("the sound is not heard")
	}
	b.must(b.SetText(layers[0].FreezeKey, "true"))
	if first, later := b.stage().Layers[0], b.stage().Layers[0]; !first.Frozen || first.Heads[0] != later.Heads[0] || first.Heads[0] == layers[0].Heads[0] {
		t.Errorf("the head went from %v to %v, and frozen to %v", layers[0].Heads, first.Heads, later.Heads)
	}
}

func TestOnlyACloudOfTheInputOffersToFreeze(t *testing.T) {
	for source, want := range map[string]string{"sine": "", "input": "cloud.freeze"} {
		var shown viewmodel.Layer
		if describeLayer(&shown, layer.NewDisplay(), patch.Cloud, enginetest.Parse(t, "cloud.source = "+patch.Quote(source))); shown.FreezeKey != want {
			t.Errorf("a cloud of the %s is frozen by %q", source, shown.FreezeKey)
		}
	}
}

func TestACloudShowsTheValuesDrawnFromADistribution(t *testing.T) {
	b := newBench(t, "[cloud]\ndensity = 1000\nlength = '10ms'")
	b.must(b.SetDistribution("cloud.length", 10, 40, []float64{1, 0, 1}))
	b.play(200 * time.Millisecond)
	var value viewer.Value
	b.Value("cloud.length", &value)
	inGap := func(ms float64) bool { return ms > 20 && ms < 30 }
	if len(value.Recent) < 32 || slices.ContainsFunc(value.Recent, inGap) || slices.Min(value.Recent) > 20 || slices.Max(value.Recent) < 30 {
		t.Errorf("the values drawn are %.0f", value.Recent)
	}
}

func TestANumberRecallsWhatWasStoredWhileTheSoundGoesOn(t *testing.T) {
	b := newBench(t, twoSines)
	b.Store(4)
	b.must(b.SetNumber("particles.pitch", 12))
	b.EndGesture()
	b.expectSines("changed", []float64{200, 400}, 0, 0.1)
	tick := b.observe().Grid.Tick
	b.must(b.Recall(4))
	b.play(60 * time.Millisecond)
	if now := b.observe().Grid.Tick; now <= tick {
		t.Errorf("the tick went from %d to %d", tick, now)
	}
	b.expectSines("recalled", []float64{200, 400}, 0.1, 0)
	b.must(b.Do(viewer.Undo))
	b.expectSines("undone", []float64{200, 400}, 0, 0.1)
}

func TestUnsetNumbersHoldPresetsThatKeepThePlayersSound(t *testing.T) {
	path := tone(t, 700)
	b := newBench(t, "[stretch]\nsource = "+patch.Quote(path))
	slots := b.stage().Slots
	b.must(b.Recall(0))
	if p := b.Editor.Patch(); b.observe().Name != slots[0].Name || !p.Has(patch.Stretch) || patch.StretchSource.Of(p).Name != path {
		t.Errorf("%s is %s, and reads %v", slots[0].Name, b.frame.Name, patch.StretchSource.Of(p))
	}
	b.must(b.Recall(len(viewmodel.Stage{}.Slots) - 1))
	if after := b.stage().Slots; after != slots {
		t.Errorf("the numbers moved from %v to %v", slots, after)
	}
}

func TestExploringIsOneStepToUndo(t *testing.T) {
	b := newBench(t, twoSines)
	first := b.Editor.Patch()
	b.must(b.Find(false, 1))
	found := b.Editor.Patch()
	if level := measure.RMS(b.play(time.Second)); found.Equal(first) || level < 0.01 || !b.observe().Unsaved {
		t.Errorf("the find has the level %g, and is\n%s", level, found.TOML(""))
	}
	b.Explore(true)
	servers.Await(t, "a relative", func() bool { return b.Editor.Patch() != found })
	if name := b.observe().Name; name != "find+2" {
		t.Errorf("the relative is called %s", name)
	}
	b.must(b.Do(viewer.Undo))
	b.must(b.Do(viewer.Undo))
	b.expectSines("undone", []float64{200, 300}, 0.1, 0.1)
}

func TestAnAuditionTakesThePatchsPlaceWithoutAClick(t *testing.T) {
	b := newBench(t, twoSines)
	loud := &soundfile.Sound{Rate: rate, Channels: [][]float32{make([]float32, rate/2)}}
	for i := range loud.Channels[0] {
		loud.Channels[0][i] = float32(3 * math.Cos(2*math.Pi*100*float64(i)/rate))
	}
	b.must(b.audition.Play("loud", loud, b.Editor.Patch()))
	b.expectSines("during", []float64{100, 200}, 0.9, 0)
	if name, seconds := b.audition.Playing(); name != "loud" || math.Abs(seconds-0.33) > 0.005 {
		t.Errorf("%q is at %g s", name, seconds)
	}

	sound := b.play(time.Millisecond)
	b.must(b.audition.Play("again", loud, b.Editor.Patch()))
	sound = append(sound, b.play(700*time.Millisecond)...)
	for i := 1; i < len(sound); i++ {
		if step := math.Abs(float64(sound[i] - sound[i-1])); step > 0.03 {
			t.Fatalf("frame %d steps by %g", i, step)
		}
	}
	b.expectSines("after", []float64{100, 200}, 0, 0.1)

	b.must(b.audition.Play("loud", loud, b.Editor.Patch()))
	block := [][]float32{make([]float32, 512)}
	if allocations := testing.AllocsPerRun(20, func() { b.audition.Mix(block, 0) }); allocations > 0 {
		t.Errorf("a block allocates %g times", allocations)
	}
}
