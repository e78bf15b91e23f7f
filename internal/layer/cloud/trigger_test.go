package cloud_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// impulses makes each grain one sample of 1/1024, so that the sound can be counted.
const impulses = mono + "normalize = false\nlevel = -60.206\nspeed = 0\nposition = 0.25\nenvelope = [[0, 1], [1, 1]]\nlength = '20.833us'\n"

// onsets lists the frame of every impulse.
func onsets(sound []float32) (frames []float64) {
	for i, sample := range sound {
		for range int(math.Round(1024 * float64(sample))) {
			frames = append(frames, float64(i))
		}
	}
	return frames
}

func TestCountsMatchTheDensityAndJitterSetsTheirSpread(t *testing.T) {
	needs.Time(t)
	for keys, want := range map[string]struct{ count, variation float64 }{
		"density = 1000\njitter = 0":   {4000, 0},
		"density = 1000\njitter = 0.5": {4000, 0.5},
		"density = { min = 0, max = 1, steps = true, weights = [1, 1] }\njitter = 0": {4, math.NaN()},
		"density = 1000":                                             {4000, 1},
		"density = 1000\ntrigger = 'regions'":                        {4000, 1},
		"density = 99999\njitter = 0":                                {96000, 0},
		"density = { ramp = [['0s', 0], ['4s', 2000]] }\njitter = 0": {4000, math.NaN()},
	} {
		frames := onsets(enginetest.Render(t, impulses+keys, 4)[0])
		gaps := make([]float64, len(frames)-1)
		for i := range gaps {
			gaps[i] = frames[i+1] - frames[i]
		}
		allowed := 1 + want.count/1500
		if want.variation > 0 {
			allowed = 3 * want.variation * math.Sqrt(want.count)
		}
		mean, deviation := stat.MeanStdDev(gaps, nil)
		if math.Abs(float64(len(frames))-want.count) > allowed || math.Abs(deviation/mean-want.variation) > 0.06 {
			t.Errorf("%q: %d grains whose gaps vary by %.2f, want %v", keys, len(frames), deviation/mean, want)
		}
	}
}

func TestDrawnValuesFitTheirDistribution(t *testing.T) {
	// A grain's height is its position in a rising source.
	source := enginetest.WriteSound(t, rate, 1, rising)
	sound := enginetest.Render(t, mono+`normalize = false
level = 0
speed = 0
envelope = [[0, 1], [1, 1]]
length = "20.833us"
density = 12000
jitter = 0
position = { min = 0.1, max = 0.6, weights = [1, 4, 0, 2, 3] }
source = `+source, 1)[0]
	var counts [5]float64
	for _, sample := range sound {
		if sample != 0 {
			counts[min(int((sample-0.1)*10), 4)]++
		}
	}
	chi := stat.ChiSquare([]float64{counts[0], counts[1], counts[3], counts[4]}, []float64{1200, 4800, 2400, 3600})
	if counts[2] != 0 || chi > (distuv.ChiSquared{K: 3}).Quantile(0.99) {
		t.Errorf("the bins hold %v, for a chi-square of %.1f", counts, chi)
	}
}

// A period of 37.3 frames, rounded to whole ones, would leave lines at -25 dB.
func TestAPeriodicStreamIsACleanPitch(t *testing.T) {
	const hz = 1287.3
	spectrum := measure.NewSpectrum(enginetest.Render(t, mono+"density = 1287.3\njitter = 0\nposition = 0\nfrequency = 2000\nlength = '2ms'", 0.6)[0][4800:], rate)
	found, loudest := spectrum.Strongest(2000, 3000)
	for harmonic := range 6 {
		_, stray := spectrum.Strongest(float64(harmonic)*hz+30, float64(harmonic+1)*hz-30)
		if level := measure.Decibels(stray / loudest); level > -70 || math.Abs(found-2*hz) > 0.02 {
			t.Errorf("the second harmonic is at %.2f Hz, with %.1f dB above harmonic %d", found, level, harmonic)
		}
	}
}

func TestZeroCrossingsStartGrains(t *testing.T) {
	tone := func(s float64) float64 { return enginetest.Sine(250, 0.1)(s + 0.5/rate) }
	for _, signal := range []string{"'input'", enginetest.WriteSound(t, 44100, 0.1, tone)} {
		for threshold, want := range map[string]int{"-30": 124, "-10": 0} {
			p := enginetest.Parse(t, impulses+"trigger = 'crossings'\nthreshold = "+threshold+"\nsignal = "+signal)
			e := enginetest.Start(t, p, engine.Options{Input: &enginetest.Signal{Rate: rate, At: tone}})
			frames := onsets(enginetest.Next(e, 0.499)[0])
			if len(frames) != want {
				t.Errorf("%s at %s dB: %d grains", signal, threshold, len(frames))
			}
			for i, frame := range frames {
				if late := frame - float64(i+1)*rate/250; late < 0 || late > 2 {
					t.Fatalf("%s: grain %d is %v frames late", signal, i, late)
				}
			}
		}
	}
}

func TestFiringCellsStartGrainsOnTheirTick(t *testing.T) {
	fired := map[int64]int{}
	e := enginetest.Start(t, enginetest.Parse(t, "grid = { width = 20, height = 20, states = 12, k = 2 }\n"+impulses+"trigger = 'firing'\ncells = 1\njitter = 0\n"), engine.Options{
		OnTick: func(tick *automaton.Tick, frame int64) {
			for _, cells := range tick.Firing {
				fired[frame] += cells
			}
		},
	})
	sound, checked := enginetest.Next(e, 1)[0], 0
	for frame, cells := range fired {
		if frame < rate {
			if checked += cells; len(onsets(sound[frame:frame+1])) != cells {
				t.Errorf("%d cells fire at frame %d, for %d grains", cells, frame, len(onsets(sound[frame:frame+1])))
			}
		}
	}
	if checked == 0 {
		t.Errorf("no tick was checked: %v", fired)
	}
}

func TestEachRegionIsAStreamAtItsOwnDensityAndPlace(t *testing.T) {
	var want [2]float64
	text := "grid = { cols = 2, rows = 1, width = 12, height = 12, tick = '10s' }\n" + impulses[len("output.channels = 1\n"):] +
		"trigger = 'regions'\njitter = 0\ndensity = { min = 0, max = 4001, grid = 'each' }\npan = [-1, 1]"
	e := enginetest.Start(t, enginetest.Parse(t, text), engine.Options{OnTick: func(tick *automaton.Tick, _ int64) {
		want = [2]float64{2000.5 * tick.Levels[0], 2000.5 * tick.Levels[1]}
	}})
	for region, samples := range enginetest.Next(e, 1) {
		if got := float64(len(onsets(samples))); math.Abs(got-want[region]) > 1 || math.Abs(want[0]-want[1]) < 5 {
			t.Errorf("region %d has %v grains, of %v", region, got, want)
		}
	}
}

func TestAnInsertedGrainLeavesTheStreamAlone(t *testing.T) {
	const stream = mono + "density = 300\nlength = '10ms'\nlevel = -30\n"
	without := enginetest.Render(t, stream, 0.4)[0]
	e := enginetest.Start(t, enginetest.Parse(t, stream+"[[cloud.grains]]\nat = '100ms'\nfrequency = 5000\nlength = '50ms'\nlevel = -12"), engine.Options{})
	added := enginetest.Next(e, 0.3)[0]
	if err := e.Send(engine.Action{Key: patch.CloudStrike}); err != nil {
		t.Fatal(err)
	}
	added = append(added, enginetest.Next(e, 0.1)[0]...)
	for i := range added {
		added[i] -= without[i]
	}
	listed, rest := part(added, 0.1, 0.15), slices.Concat(part(added, 0, 0.1), part(added, 0.15, 0.3))
	if hz, peak := pitchOf(listed), measure.Peak(listed); math.Abs(hz-5000) > 1 || math.Abs(measure.Decibels(peak)+12) > 0.1 || measure.Peak(rest) > 1e-6 {
		t.Errorf("the grain is at %.1f Hz and peaks at %.3f; the rest changes by %g", hz, peak, measure.Peak(rest))
	}
	if peak := measure.Peak(part(added, 0.3, 0.32)); peak < 0.01 {
		t.Errorf("the struck grain peaks at %.3f", peak)
	}
}
