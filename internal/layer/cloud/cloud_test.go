package cloud_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const (
	rate = 48000
	mono = "output.channels = 1\n[cloud]\n"
	// lone is one grain in the first second, at half of full scale.
	lone = "density = 1\njitter = 0\nlevel = -6.0206\n"
)

func part(samples []float32, from, to float64) []float32 {
	return samples[int(from*rate):int(to*rate)]
}

func pitchOf(samples []float32) float64 {
	hz, _ := measure.NewSpectrum(samples, rate).Strongest(20, rate/2)
	return hz
}

func constant(value float64) func(float64) float64 { return func(float64) float64 { return value } }

// rising is a source whose value tells the position.
func rising(seconds float64) float64 { return seconds }

func show(e *engine.Engine) *layer.Display {
	display := layer.NewDisplay()
	e.Display([]*layer.Display{display}, make([]*patch.Table, 1))
	return display
}

func TestConforms(t *testing.T) {
	file := enginetest.WriteSound(t, 44100, 0.1, enginetest.Sine(300, 0.5), enginetest.Sine(500, 0.5))
	for _, keys := range []string{
		"",
		"density = 5000\nlength = '20ms'\ntrigger = 'regions'\npan = 'grid'\nspeed = { min = 0.5, max = 2, grid = 'each' }",
		"trigger = 'firing'\ncells = 20\nfilter = 'lowpass'\nlength = '-30ms'\nenvelope = ['decay', [[0, 0], [1, 1], [4, 0]]]",
		"trigger = 'crossings'\nlength = '9ms'\nmono = false\nsource = " + file + "\nsignal = " + file + "\ngrains = [{ at = '33ms', speed = -2 }]",
		"trigger = 'crossings'\nsource = ['input', 'sine']\nbuffer = '80ms'\nfreeze = true\nlength = '20ms'\nspeed = { min = -2, max = 2 }",
		"density = 1000\njitter = 0\nfrequency = 1000\nposition = 0\npan = 0\nlength = '100ms'",
	} {
		enginetest.Conform(t, enginetest.Parse(t, "[cloud]\n"+keys), 0.2, func() engine.Input {
			return &enginetest.Signal{Rate: rate, At: enginetest.Sine(217, 0.5)}
		})
	}
}

func TestAGrainReadsWhereAndHowItIsTold(t *testing.T) {
	ramp := "source = " + enginetest.WriteSound(t, 44100, 1, rising) + "\nenvelope = [[0, 1], [1, 1]]\nlength = '100ms'\n"
	for keys, want := range map[string][2]float64{ // the source's seconds at 0 and 80 ms
		"position = 0.5":                          {0.5, 0.58},
		"position = 0.5\nspeed = -2":              {0.5, 0.34},
		"position = 0.5\nspeed = 2\npitch = 12":   {0.5, 0.82},
		"position = 0.98":                         {0.9, 0.98},
		"position = 0.98\nloop = true":            {0.98, 0.06},
		"position = 0.5\ninterpolation = 'sinc'":  {0.5, 0.58},
		"position = 0.5\ndistance = 2\nspeed = 0": {0.25, 0.25},
	} {
		sound := enginetest.Render(t, mono+lone+"normalize = false\n"+ramp+keys, 0.11)[0]
		if got := [2]float64{2 * float64(sound[1]), 2 * float64(sound[3840])}; math.Abs(got[0]-want[0]) > 1e-3 || math.Abs(got[1]-want[1]) > 1e-3 || sound[4801] != 0 {
			t.Errorf("%q reads %.4f, want %v", keys, got, want)
		}
	}
}

func TestEnvelopes(t *testing.T) {
	flat := "normalize = false\nposition = 0\nsource = " + enginetest.WriteSound(t, rate, 0.2, constant(1)) + "\n"
	file := enginetest.WriteSound(t, rate, 0.01, func(s float64) float64 { return 20 * s })
	for keys, want := range map[string]float64{ // the gain a quarter of the way
		"length = '100ms'": 0.5,
		"length = '100ms'\nenvelope = [[0, 0], [1, 1], [4, 0]]":                     1,
		"length = '-100ms'\nenvelope = [[0, 0], [1, 1], [4, 0]]":                    1.0 / 3,
		"length = '100ms'\nenvelope = " + file:                                      0.25,
		"length = '-100ms'\nshape = 2\nenvelope = ['hann', 'linear', " + file + "]": 0.75,
	} {
		if got := 2 * float64(enginetest.Render(t, mono+lone+flat+keys, 0.03)[0][1200]); math.Abs(got-want) > 0.005 {
			t.Errorf("%q: %.3f, want %.3f", keys, got, want)
		}
	}
}

func TestEachGrainPicksASourceAndAFilter(t *testing.T) {
	needs.Time(t)
	both := mono + "density = 400\nlength = '40ms'\nfrequency = 4000\nlevel = -20\nsource = ['sine', " + enginetest.WriteSound(t, rate, 0.3, enginetest.Sine(250, 1)) + "]\n"
	for keys, want := range map[string]float64{ // the share of the file
		"": 0.5, "pick = 0": 0, "pick = 3": 1, "pick = [0, 1, 1, 1]": 0.75, "filter = 'lowpass'": 1, "filter = 'highpass'": 0, "filter = 'bandpass'\ncutoff = 250": 1,
	} {
		sound, share := enginetest.Render(t, both+keys, 2)[0], 0.0
		for window := range slices.Chunk(sound, 2000) {
			share += measure.NewSpectrum(window, rate).PowerShare(0, 1000) * math.Pow(measure.RMS(window)/measure.RMS(sound), 2) / 48
		}
		if math.Abs(share-want) > 0.12 {
			t.Errorf("%q: the file has %.2f of the power, want %v", keys, share, want)
		}
	}
}

func TestAGrainAimedAtASpeakerComesFromIt(t *testing.T) {
	for layout, channels := range map[string]map[string]int{
		"channels = 2":              {"pan = -1": 0, "pan = 1": 1, "angle = 30": 1},
		"layout = 'quad'":           {"angle = -45": 0, "angle = 135": 3, "pan = -0.75": 2},
		"layout = '5.1'":            {"angle = 0": 2, "angle = -110": 4, "angle = 110": 5},
		"channels = 16":             {"angle = 67.5": 3, "pan = 1": 8},
		"layout = [170, -120, 200]": {"pan = -1": 0, "pan = 1": 1, "angle = 200": 2},
	} {
		for keys, want := range channels {
			for channel, samples := range enginetest.Render(t, "output."+layout+"\n[cloud]\n"+lone+"length = '20ms'\nfrequency = 3000\n"+keys, 0.02) {
				if peak := measure.Peak(samples); channel == want && peak < 0.49 || channel != want && peak > 1e-5 {
					t.Errorf("%s, %s: channel %d peaks at %.3f", layout, keys, channel, peak)
				}
			}
		}
	}
}

func TestLoudnessHoldsAsDensityChanges(t *testing.T) {
	needs.Time(t)
	for _, keys := range []string{"density = 100", "density = 1000", "density = 20000", "density = 2000\ntrigger = 'regions'", "trigger = 'firing'\ncells = 5"} {
		sound := enginetest.Render(t, mono+"length = '50ms'\nfrequency = { min = 200, max = 8000 }\n"+keys, 1)[0]
		if level := measure.Decibels(measure.RMS(part(sound, 0.1, 1))); level > -17 || level < -21 || measure.Peak(sound) > 0.7 {
			t.Errorf("%q: %.1f dBFS, peak %.2f", keys, level, measure.Peak(sound))
		}
	}
}

func TestOddPatchesNeverBlast(t *testing.T) {
	blip := enginetest.WriteSound(t, rate, 0.002, enginetest.Sine(1000, 1))
	for _, keys := range []string{
		"density = 1000\njitter = 0\nfrequency = 1000\nposition = 0\nlength = '300ms'",
		"density = 3000\nspeed = 0\nposition = 0.25",
		"density = 384000\nlength = '5ms'",
		"density = 200\nlength = '60s'\nsource = " + blip,
		"density = 200\nlength = 0", "density = 0", "speed = 64\npitch = 120",
		"speed = 0\nlength = { of = 'speed', times = '1s', power = -1 }",
	} {
		e := enginetest.Start(t, enginetest.Parse(t, mono+keys), engine.Options{})
		sound := enginetest.Next(e, 0.4)[0]
		if level := measure.Decibels(measure.RMS(part(sound, 0.2, 0.4))); !(level < -9) || len(e.Report()) > 0 {
			t.Errorf("%q: %.1f dBFS, %q", keys, level, e.Report())
		}
	}
}

func TestExtremeKeys(t *testing.T) {
	source := enginetest.WriteSound(t, 44100, 0.01, enginetest.Sine(300, 1))
	enginetest.Stress(t, enginetest.Parse(t, "output.rate = 4000\ncloud.source = ['sine', 'input', "+source+"]"), patch.Cloud)
}

func TestSkippedGrainsAreReported(t *testing.T) {
	text := "output.rate = 4000\n[cloud]\ndensity = 0\ngrains = [" + strings.Repeat("{ at = 0 },", 16400) + "]"
	e := enginetest.Start(t, enginetest.Parse(t, text), engine.Options{})
	if enginetest.Next(e, 0.01); !strings.Contains(fmt.Sprint(e.Report()), "16 of the cloud's grains") {
		t.Errorf("the report is %q", e.Report())
	}
}

func TestTheDisplayShowsGrainsOnTheirSourceAndAround(t *testing.T) {
	file := enginetest.WriteSound(t, rate, 1, rising)
	e := enginetest.Start(t, enginetest.Parse(t, "[cloud]\n"+lone+"source = ['sine', "+file+"]\npick = 1\nposition = 0.4\nangle = -90\ndistance = 2"), engine.Options{})
	enginetest.Next(e, 0.1)
	display := show(e)
	if len(display.Marks) != 1 || len(display.Outline) != layer.OutlineBins || math.Abs(float64(display.Outline[768])-0.5) > 0.01 {
		t.Fatalf("%d marks on %d bins", len(display.Marks), len(display.Outline))
	}
	if mark := display.Marks[0]; math.Abs(float64(mark.Position)-0.75) > 0.01 || mark.Degrees != -90 || mark.Distance != 2 {
		t.Errorf("the mark is %+v", mark)
	}
}
