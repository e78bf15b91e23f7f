package water_test

import (
	"fmt"
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const (
	rate = 48000
	// lively is a grid of which about an eighth fires in each tick.
	lively = "grid = { rule = 'hodgepodge', states = 200, r1 = 3, r2 = 3, k = 28, warmup = 200, width = 48, height = 48 }\n"
	// plain is bubbles alone, all alike.
	plain = "[water]\ndepth = 0\nrise = 0\nsplash = 0\nturbulence = 0\ngulp = 0\nweight = 0\n"
	quiet = "hiss = -200\n"
	mono  = "output.channels = 1\n"
)

func radius(mm float64) string { return fmt.Sprintf("smallest = %g\nlargest = %[1]g\n", mm) }

func level(samples []float32) float64 { return measure.Decibels(measure.RMS(samples)) }

// firstBubble returns a sound from its first sample that is not 0.
func firstBubble(t *testing.T, keys string) []float32 {
	t.Helper()
	sound := enginetest.Render(t, mono+lively+keys+"flow = 0.5\n", 12)[0]
	start := slices.IndexFunc(sound, func(sample float32) bool { return sample != 0 })
	if start < 0 || start > 11*rate {
		t.Fatal("no bubble was born")
	}
	return sound[start:]
}

func pitchOf(samples []float32) float64 {
	hz, _ := measure.NewSpectrum(samples, rate).Strongest(20, rate/2)
	return hz
}

func TestConforms(t *testing.T) {
	for _, keys := range []string{
		lively + "[water]",
		"output.channels = 8\n" + lively + "[water]\nsnap = true\nflow = { min = 100, max = 3000, grid = 3, fill = true }\nhiss = { min = -30, max = 0, lfo = 2 }",
		"output.layout = 'ambix'\n" + lively + "[water]\nturbulence = 1\nlargest = { min = 1, max = 20, grid = 'each' }",
	} {
		enginetest.Conform(t, enginetest.Parse(t, keys), 1, nil)
	}
}

func TestExtremesAreBounded(t *testing.T) {
	needs.Time(t)
	enginetest.Stress(t, enginetest.Parse(t, lively+"[water]"), patch.Water)
	for _, keys := range []string{"flow = 100000\nlevel = 24\nhiss = 12", radius(150) + "flow = 100000\nlevel = 24\ndamping = 0.02"} {
		e := enginetest.Start(t, enginetest.Parse(t, mono+lively+plain+keys), engine.Options{})
		if got := level(enginetest.Next(e, 0.5)[0]); got > -9 || !strings.Contains(fmt.Sprint(e.Report()), "held down") {
			t.Errorf("%q is at %.1f dBFS, and reports %q", keys, got, e.Report())
		}
	}
}

func TestALoneBubbleHasItsFrequencyAndDecay(t *testing.T) {
	for _, mm := range []float64{1, 3, 8} {
		hz := 3260 / mm
		decay := 0.043*hz + 0.0014*math.Pow(hz, 1.5) // van den Doel's, per second
		bubble := firstBubble(t, plain+quiet+radius(mm)+"damping = 1\n")
		span := int(math.Round(math.Round(2*hz/decay) * rate / hz)) // whole cycles
		if cents := measure.Cents(pitchOf(bubble[:3*span]), hz); math.Abs(cents) > 10 {
			t.Errorf("a bubble of %g mm is %.0f cents from %.0f Hz", mm, cents, hz)
		}
		got := math.Log(measure.RMS(bubble[span:2*span])/measure.RMS(bubble[2*span:3*span])) * rate / float64(span)
		if math.Abs(got/decay-1) > 0.03 {
			t.Errorf("a bubble of %g mm decays at %.1f a second, want %.1f", mm, got, decay)
		}
	}
}

func TestSnappedBubblesKeepToTheScale(t *testing.T) {
	// 3.5 mm rings at 931 Hz, and 2.5 mm at 1304.
	for mm, want := range map[float64]float64{3.5: 880, 2.5: 1320} {
		bubble := firstBubble(t, plain+quiet+radius(mm)+"damping = 0.2\nsnap = true\nfrequencies = [220, 330, 440]\n")
		if got := pitchOf(bubble[:rate/10]); math.Abs(measure.Cents(got, want)) > 5 {
			t.Errorf("a bubble of %g mm sings %.1f Hz, want %g", mm, got, want)
		}
	}
}

func TestHissLiesAtItsLevelBesideTheBubbles(t *testing.T) {
	for _, hz := range []int{300, 8000} {
		keys := mono + lively + plain + radius(2) + fmt.Sprintf("flow = 2000\nlevel = -40\nhiss_pitch = %d\n", hz)
		bubbles, both := enginetest.Render(t, keys+quiet, 3)[0][rate:], enginetest.Render(t, keys+"hiss = -6", 3)[0][rate:]
		for i := range both {
			both[i] -= bubbles[i]
		}
		if got := level(both) - level(bubbles); math.Abs(got+6) > 0.7 {
			t.Errorf("a hiss of -6 dB at %d Hz is at %.1f dB", hz, got)
		}
	}
}

func TestPowerFollowsTheCountOfFiringCells(t *testing.T) {
	// This grid fires in waves, from almost no cells to a third of them.
	p := enginetest.Parse(t, mono+"grid = { rule = 'hodgepodge', states = 100, r1 = 2, r2 = 4, k = 14, warmup = 200, tick = '250ms' }\n"+
		plain+quiet+radius(1)+"flow = 20000\nlevel = -40")
	var shares []float64
	e := enginetest.Start(t, p, engine.Options{OnTick: func(tick *automaton.Tick, _ int64) { shares = append(shares, tick.FiringShare) }})
	sound := enginetest.Next(e, 6)[0]
	var levels, perCell []float64
	for tick := 1; tick < 24; tick++ {
		if share := (shares[tick-1] + shares[tick]) / 2; share > 0.005 {
			levels = append(levels, level(sound[tick*rate/4:][:rate/4]))
			perCell = append(perCell, levels[len(levels)-1]-10*math.Log10(share))
		}
	}
	if spread, left := slices.Max(levels)-slices.Min(levels), slices.Max(perCell)-slices.Min(perCell); spread < 10 || left > 2.5 {
		t.Errorf("the level spans %.1f dB, and that for each firing cell %.1f", spread, left)
	}
}

func TestADeadGridIsSilentAndAStrokeSplashesWhereItIsPainted(t *testing.T) {
	black := filepath.Join(t.TempDir(), "black.pgm")
	if err := os.WriteFile(black, []byte("P5 1 1 255\n\x00"), 0o644); err != nil {
		t.Fatal(err)
	}
	still := fmt.Sprintf("grid = { init = %q, width = 64, height = 64, r1 = 100, r2 = 100, tick = '100ms' }\n", black)
	for x, loud := range map[int]int{4: 0, 59: 1} {
		e := enginetest.Start(t, enginetest.Parse(t, still+"[water]"), engine.Options{})
		if peak := measure.Peak(slices.Concat(enginetest.Next(e, 1)...)); peak != 0 {
			t.Fatalf("a dead grid peaks at %g", peak)
		}
		if err := e.Send(engine.GridEdit{Kind: automaton.Paint, From: image.Pt(x, 10), To: image.Pt(x, 50), Radius: 1, State: 1}); err != nil {
			t.Fatal(err)
		}
		sound := enginetest.Next(e, 0.5)
		if near, far := level(sound[loud]), level(sound[1-loud]); near < -45 || far > near-12 {
			t.Errorf("a stroke in column %d is at %.0f dB on its side and %.0f on the other", x, near, far)
		}
	}
}

// BenchmarkTenThousandBubbles renders a second of sound with 10,000 bubbles in it, on one core.
func BenchmarkTenThousandBubbles(b *testing.B) {
	p := enginetest.Parse(b, lively+"[water]\nflow = 8300\nlevel = -30")
	e, block := enginetest.Start(b, p, engine.Options{Config: automaton.Config{Workers: 1}}), [][]float32{make([]float32, rate), make([]float32, rate)}
	b.ReportAllocs()
	for b.Loop() {
		e.Render(block)
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "x-real-time")
}
