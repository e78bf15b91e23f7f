package explore

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const hugeGrid = "[grid]\nwidth = 16000\nheight = 16000\ncols = 64\nrows = 64"

var quickFinders = []struct {
	name string
	find func(*patch.Patch, uint64) ([]patch.Setting, error)
}{{"Jump", Jump}, {"Relative", Relative}}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var parse = enginetest.Parse

func verdictOn(t *testing.T, p *patch.Patch, length patch.Length) Verdict {
	t.Helper()
	verdict, _, err := judge(t.Context(), p, length, automaton.Config{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	return verdict
}

func TestVerdicts(t *testing.T) {
	const freezesLate = `grid.r1 = { ramp = [["20s", 2], ["21s", 100]] }` + "\n" + `grid.r2 = { ramp = [["20s", 3], ["21s", 100]] }`
	for _, c := range []struct {
		name, text string
		seconds    float64
		want       Verdict
	}{
		{"the default", "", 30, Lively},
		{"a single partial", "grid = { width = 30, height = 30, cols = 1, rows = 1 }\nparticles.mapping = 'probe'", 0, Lively},
		{"a narrow tuning", "particles = { mapping = 'probe', frequencies = { from = 440, to = 466 } }", 0, Lively},
		{"cells that never wake", "grid.r1 = 100\ngrid.r2 = 100", 0, Froze},
		{"cells that burn at once", "grid.r1 = 1\ngrid.r2 = 1\ngrid.k = 100", 0, Looped},
		{"means of large regions", "grid.width = 600\ngrid.height = 600\ngrid.cols = 2\ngrid.rows = 2", 0, Unison},
		{"before a late freeze", freezesLate, 15, Lively},
		{"a late freeze", freezesLate, 30, Froze},
	} {
		if got := verdictOn(t, parse(t, c.text), patch.Length{Seconds: c.seconds}); got != c.want {
			t.Errorf("%s: %s, want %s", c.name, got, c.want)
		}
	}
}

func TestTheMeterMeasuresCents(t *testing.T) {
	var meter movementMeter
	for tick := range 48 { // two partials an octave apart, rising by a semitone a tick
		hz := 100 * math.Exp2(float64(tick)/12)
		meter.add(&automaton.Tick{Frequencies: []float64{hz, 2 * hz}})
	}
	want := recipe.Movement{Centre: math.Round(centsOf(100) + 600 + 2350), Spread: 600, Motion: 100, Novelty: 100}
	if got := meanOf(meter.endWindow(), 1); got != want || meter.looped {
		t.Errorf("got %+v, looped %v; want %+v", got, meter.looped, want)
	}
}

func TestTheMeterFindsLongAndNearLoops(t *testing.T) {
	var long, near movementMeter
	for tick := range 500 + phraseTicks {
		if long.looped {
			t.Fatalf("a loop of 500 ticks was found at tick %d", tick)
		}
		long.add(&automaton.Tick{Frequencies: []float64{100 + float64(tick%500)}})
		near.add(&automaton.Tick{Frequencies: []float64{100*float64(1+tick%5) + float64(tick)/100}})
	}
	if !long.looped {
		t.Error("a loop of 500 ticks was missed")
	}
	if got := verdictOf(near.endWindow(), 1, 1); got != Looped || near.looped {
		t.Errorf("five notes that drift a little: %s, exact loop %v", got, near.looped)
	}
}

func TestHistogramIsJudgedByItsShares(t *testing.T) {
	var meter movementMeter
	for _, shares := range [][]float64{{1, 0}, {0, 1}} {
		meter.add(&automaton.Tick{ByState: true, States: 2, Frequencies: []float64{100, 200}, Shares: shares})
	}
	if got := meanOf(meter.endWindow(), 1).Motion; got != 1200 {
		t.Errorf("motion is %v cents, want an octave", got)
	}
}

func TestVaried(t *testing.T) {
	const listed = "grid = { states = 3, cols = 2, rows = 1 }\nparticles = { frequencies = [100, 200, 300], pan = [0, 1] }"
	for _, c := range []struct{ text, names, want, problem string }{
		{"", "k,grid.r1,pitch,k", "grid.k grid.r1 particles.pitch", ""},
		{"", "grid", "grid.cols grid.k grid.r1 grid.r2 grid.rows grid.rule grid.states grid.warmup", ""}, // tick is held
		{listed, "grid", "grid.k grid.r1 grid.r2 grid.rule grid.warmup", ""},
		{listed, "states,frequencies", "grid.states particles.frequencies", ""},
		{listed, "states", "", "the list in particles.frequencies"},
		{"", "grid.kk", "", "grid.k"},
		{"", "output.rate", "", "cannot vary"},
		{"", "grid.init", "", "cannot vary"},
	} {
		keys, err := Varied(parse(t, c.text), strings.Split(c.names, ","), []patch.Setting{{Key: "grid.tick"}})
		if got := strings.Join(keys, " "); got != c.want || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("%s: got %q, %v; want %q, %q", c.names, got, err, c.want, c.problem)
		}
	}
}

func TestQuickFinders(t *testing.T) {
	for _, quick := range quickFinders {
		base := patch.Default()
		settings := must(quick.find(base, 1))
		if !reflect.DeepEqual(settings, must(quick.find(base, 1))) || reflect.DeepEqual(settings, must(quick.find(base, 2))) {
			t.Errorf("%s: the seed does not decide the sound", quick.name)
		}
		if got := verdictOn(t, must(base.With(settings...)), patch.Length{Ticks: quickTicks}); got != Lively {
			t.Errorf("%s: the sound %s", quick.name, got)
		}
		huge := parse(t, hugeGrid)
		if got := patch.GridWidth.Int(must(huge.With(must(quick.find(huge, 1))...))); got != 16000 {
			t.Errorf("%s: a huge grid became %d wide", quick.name, got)
		}
	}
}

func TestRelativeStaysNearAndKeepsDrivers(t *testing.T) {
	base := parse(t, `grid.r2 = { min = 3, max = 4, lfo = "1Hz" }`)
	near := must(base.With(must(Relative(base, 3))...))
	if !near.Same(base, patch.GridR2.Param) || !near.Same(base, patch.ParticlesFrequencies.Param) {
		t.Error("a driver or the tuning changed")
	}
	if tick, pitch := patch.GridTick.Value(near), math.Abs(patch.ParticlesPitch.Value(near)); tick < 0.023 || tick > 0.039 || pitch < 1 || pitch > 3 {
		t.Errorf("the tick became %v s and the pitch moved by %v", tick, pitch)
	}
}

func TestEveryPresetHasCandidates(t *testing.T) {
	for i, preset := range patch.Presets() {
		base := must(patch.Load(disk.Files, preset.Name))
		if !base.UsesGrid() || testing.Short() && i%8 > 0 {
			continue
		}
		search := &Search{Base: base, Varied: must(Varied(base, nil, nil))}
		if _, err := Relative(base, 1); err != nil {
			t.Errorf("a relative of %s: %v", preset.Name, err)
		}
		fitting := 0
		for number := range 8 {
			if p, _ := search.candidate(number); p != nil {
				must(standIn(p))
				fitting++
			}
		}
		if fitting < 8 {
			t.Errorf("%s: only %d of 8 candidates fit it", preset.Name, fitting)
		}
	}
}
