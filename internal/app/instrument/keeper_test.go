package instrument

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

// waysBack end a bench's session and start another from it.
var waysBack = map[string]func(b *bench) *bench{
	"saved": func(b *bench) *bench {
		b.must(b.Save("kept", false))
		path := filepath.Join(b.options.Home.Patches(), "kept.toml")
		p, err := patch.Load(disk.Files, path)
		b.must(err)
		return startBench(b.t, p, Options{Name: path})
	},
	"quit": func(b *bench) *bench {
		b.Leave()
		state, err := b.options.Home.Latest(func(*home.State) error { return nil })
		b.must(err)
		p, err := state.Load()
		b.must(err)
		again := startBench(b.t, p, Options{Home: b.options.Home})
		b.must(again.Keep(state))
		return again
	},
	"recent": func(b *bench) *bench {
		b.Leave()
		again := newBench(b.t, twoSines)
		b.must(again.Open(b.options.Home.StateFiles()[0]))
		return again
	},
}

func eachWayBack(t *testing.T, text string, check func(b *bench, comeBack func() *bench)) {
	for name, wayBack := range waysBack {
		t.Run(name, func(t *testing.T) {
			b := startBench(t, enginetest.Parse(t, text), Options{Home: home.Folder{Path: t.TempDir()}})
			b.must(b.Keep(nil))
			check(b, func() *bench { return wayBack(b) })
		})
	}
}

// watch plays for a time with the window looking.
func (b *bench) watch(length time.Duration) {
	for range length / (100 * time.Millisecond) {
		b.play(100 * time.Millisecond)
		b.ObserveStage(new(viewmodel.Stage))
	}
}

func TestAFrozenSoundComesBack(t *testing.T) {
	for _, mode := range []string{"variable", "continuous"} {
		text := "output.channels = 1\nstretch = { factor = 1, mode = '" + mode + "', source = " + twoNotes(t) + " }"
		eachWayBack(t, text, func(b *bench, comeBack func() *bench) {
			b.watch(1500 * time.Millisecond)
			b.must(b.SetText("stretch.freeze", "true"))
			b.watch(1200 * time.Millisecond)
			again := comeBack()
			again.play(1500 * time.Millisecond)
			if hz, _ := measure.NewSpectrum(again.play(time.Second/2), rate).Strongest(100, 2000); math.Abs(hz-800) > 40 {
				b.t.Errorf("%s: it is frozen on %.0f Hz, want 800", mode, hz)
			}
		})
	}
}

func TestWhatIsSwitchedOffKeepsItsSettings(t *testing.T) {
	eachWayBack(t, twoSines+"cloud.density = 77\nloop.a = { template = "+twoNotes(t)+" }", func(b *bench, comeBack func() *bench) {
		b.must(b.SetSection("cloud", false))
		b.must(b.SetSection("scene", false))
		again := comeBack()
		if layers := again.Editor.Patch().Layers(); len(layers) != 1 {
			b.t.Errorf("%d layers play, want the particles", len(layers))
		}
		b.must(again.SetSection("cloud", true))
		if got := again.text("cloud.density"); got != "77" || len(again.Editor.Patch().NamedTables()) != 1 {
			b.t.Errorf("the density is %s, or the loop is gone", got)
		}
	})
}

func TestAPatchOpensThoughTheSoundOfALayerThatIsOffIsGone(t *testing.T) {
	b := newBench(t, twoSines+"[off.cloud]\nsource = 'gone.wav'\ndensity = 77")
	if b.must(b.SetSection("cloud", true)); b.text("cloud.density") != "77" {
		t.Errorf("the density is %s", b.text("cloud.density"))
	}
}

func TestAPaintedGridComesBack(t *testing.T) {
	eachWayBack(t, strings.Replace(twoSines, "rows = 1", "rows = 1, warmup = 5", 1), func(b *bench, comeBack func() *bench) {
		b.must(b.Do(viewer.Pause))
		painted := b.scribble(9)
		again := comeBack()
		b.must(again.Do(viewer.Pause))
		if !slices.Equal(again.cells(), painted) {
			b.t.Error("it has other cells")
		}
	})
}

func TestTheNumberKeysComeBack(t *testing.T) {
	eachWayBack(t, twoSines, func(b *bench, comeBack func() *bench) {
		b.Store(9)
		b.must(b.SetNumber("particles.pitch", 12))
		again := comeBack()
		again.expectSines("at first", []float64{200, 400}, 0, 0.1)
		b.must(again.Recall(9))
		again.expectSines("recalled", []float64{200, 400}, 0.1, 0)
		again.EmptySlot(9)
		if saved := again.SavedSlots(""); len(saved) != 0 {
			b.t.Errorf("%d keys are stored after the one was emptied", len(saved))
		}
	})
}
