package instrument

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

// twoNotes writes 2 s of 300 Hz and then 4 s of 700 Hz.
func twoNotes(t *testing.T) string {
	samples := make([]float32, 6*rate)
	for i := range samples {
		hz := 300 + 400*float64(min(i/(2*rate), 1))
		samples[i] = float32(0.3 * math.Sin(2*math.Pi*hz*float64(i)/rate))
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "notes.wav"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	w, err := soundfile.NewWAV(file, soundfile.Spec{Rate: rate, Channels: 1, Frames: int64(len(samples))})
	if err != nil || w.Write([][]float32{samples}) != nil || w.Close() != nil {
		t.Fatal("the sound was not written: ", err)
	}
	return file.Name()
}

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
		text := "output.channels = 1\nstretch = { factor = 1, mode = '" + mode + "', source = " + patch.Quote(twoNotes(t)) + " }"
		eachWayBack(t, text, func(b *bench, comeBack func() *bench) {
			b.watch(2500 * time.Millisecond)
			b.must(b.SetText("stretch.freeze", "true"))
			b.watch(4 * time.Second)
			again := comeBack()
			again.play(1500 * time.Millisecond)
			if hz, _ := measure.NewSpectrum(again.play(time.Second/2), rate).Strongest(100, 2000); math.Abs(hz-700) > 40 {
				b.t.Errorf("%s: it is frozen on %.0f Hz, want 700", mode, hz)
			}
		})
	}
}

func TestWhatIsSwitchedOffKeepsItsSettings(t *testing.T) {
	eachWayBack(t, twoSines+"cloud.density = 77\nloop.a = { template = "+patch.Quote(twoNotes(t))+" }", func(b *bench, comeBack func() *bench) {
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
	})
}
