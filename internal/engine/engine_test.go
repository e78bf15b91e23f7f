package engine_test

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// loneSine is 200 Hz in mono, at the amplitude in dB that follows it.
const loneSine = "output.channels = 1\ngrid.cols = 1\ngrid.rows = 1\nparticles.frequencies = 200\nparticles.amplitudes = "

func TestDriversAndTheLimiterConform(t *testing.T) {
	enginetest.Conform(t, enginetest.Parse(t, `
		output.gain = { min = 0, max = 18, lfo = "3Hz" }
		grid.tick = { min = "5ms", max = "40ms", grid = 3 }
		grid.k = { min = 4, max = 9, map = "logistic" }
		particles.length = { min = "10ms", max = "90ms", grid = "each" }
		particles.transpose = { min = -3, max = 3 }
		particles.glide = 0.5`), 0.6, nil)
}

func TestALargeGridSoundsTheSameAheadAndInStep(t *testing.T) {
	enginetest.Conform(t, enginetest.Parse(t, "grid.width = 500\ngrid.height = 300"), 0.2, nil)
}

func TestTheLimiterLeavesUnclippedSoundAlone(t *testing.T) {
	e := enginetest.Start(t, enginetest.Parse(t, loneSine+"-0.01"), engine.Options{})
	sound := enginetest.Next(e, 0.5)[0]
	if peak, want := measure.Peak(sound), math.Pow(10, -0.01/20); math.Abs(peak-want) > 1e-4 {
		t.Errorf("peak %v, want %v", peak, want)
	}
	if e.LimitedFrames() != 0 || strings.Contains(strings.Join(e.Report(), ""), "limiter") {
		t.Errorf("the limiter worked on %d frames and says %q", e.LimitedFrames(), e.Report())
	}
}

func TestTheLimiterHoldsFullScaleCleanlyAndLetsGo(t *testing.T) {
	swell := `{ ramp = [["0s", 12], ["0.6s", 12], ["0.61s", -6]] }`
	e := enginetest.Start(t, enginetest.Parse(t, loneSine+swell), engine.Options{})
	sound := enginetest.Next(e, 2)[0]
	if peak := measure.Peak(sound); peak > 1 || peak < 0.97 {
		t.Errorf("peak %v", peak)
	}
	if _, harmonic := measure.NewSpectrum(sound[4800:28000], 48000).Strongest(300, 24000); measure.Decibels(harmonic) > -70 {
		t.Errorf("distortion at %.1f dB", measure.Decibels(harmonic))
	}
	untouched := enginetest.Render(t, loneSine+"-6", 2)[0]
	if !slices.Equal(sound[80000:], untouched[80000:]) {
		t.Error("the limiter never lets go")
	}
	if report := strings.Join(e.Report(), ""); !strings.Contains(report, "12.0 dB above full scale") {
		t.Errorf("report: %q", report)
	}
}

func TestASoundOfKnownLengthEndsAtZero(t *testing.T) {
	options := engine.Options{Config: automaton.Config{Frames: 4860}}
	sound := enginetest.Next(enginetest.Start(t, enginetest.Parse(t, loneSine+"-6"), options), 0.2)[0]
	if kink := measure.Kink(sound); kink > 0.004 || measure.Peak(sound[4859:]) != 0 || measure.Peak(sound[4300:4600]) < 0.49 {
		t.Errorf("kink %v, peak after the end %v", kink, measure.Peak(sound[4859:]))
	}
}

func TestNoChangeClicks(t *testing.T) {
	p := enginetest.Parse(t, "output.channels = 1\nparticles.frequencies = { from = 60, to = 200 }")
	e := enginetest.Start(t, p, engine.Options{})
	sound := enginetest.Next(e, 0.1)[0]
	for _, setting := range []string{
		"output.gain=-20", "output.gain=0", "grid.width=64", "grid.cols=7", "grid.states=12", "grid.rule=hodgepodge",
		"grid.tick=11ms", "particles.length=900ms", "particles.amplitudes=-40", "particles.length=tick", "particles.envelope=hann",
		"particles.mapping=histogram", "grid.states=200", "seed=5", "seed=6", "particles.pitch=-5", "grid.height=3000",
	} {
		key, value, _ := strings.Cut(setting, "=")
		var err error
		if p, err = p.Adapt(patch.Setting{Key: key, Value: value}); err != nil {
			t.Fatal(err)
		}
		if err := e.Apply(p); err != nil {
			t.Fatal(err)
		}
		sound = append(sound[len(sound)-2:], enginetest.Next(e, 0.0371)[0]...)
		if kink, level := measure.Kink(sound), measure.RMS(sound); kink > 0.003 || level < 1e-4 {
			t.Errorf("after %s: kink %.4f at level %.4f", setting, kink, level)
		}
	}
}

func TestEditsAreHeardInTheNextTick(t *testing.T) {
	text := "output.channels = 1\ngrid.cols = 1\ngrid.rows = 1\ngrid.tick = '100ms'"
	e := enginetest.Start(t, enginetest.Parse(t, text), engine.Options{})
	pitchOfNextTick := func(edits ...automaton.Edit) float64 {
		for _, edit := range edits {
			if err := e.Send(engine.GridEdit(edit)); err != nil {
				t.Fatal(err)
			}
		}
		hz, _ := measure.NewSpectrum(enginetest.Next(e, 0.1)[0][1300:], 48000).Strongest(50, 5000)
		return math.Round(hz)
	}
	enginetest.Next(e, 0.09) // the limiter looks ahead, so stay short of each tick
	burnAll := automaton.Edit{Kind: automaton.Paint, To: image.Pt(120, 120), Radius: 200, State: 39}
	heard := []float64{
		pitchOfNextTick(automaton.Edit{Kind: automaton.Pause}, burnAll),
		pitchOfNextTick(),
		pitchOfNextTick(automaton.Edit{Kind: automaton.Step}),
		pitchOfNextTick(),
	}
	if want := []float64{3520, 3520, 110, 110}; !slices.Equal(heard, want) {
		t.Errorf("painted, held, stepped and held: %v Hz, want %v", heard, want)
	}
}

func TestSilencedRegionsFallSilent(t *testing.T) {
	e := enginetest.Start(t, enginetest.Parse(t, `
		grid = { cols = 2, rows = 1 }
		particles.pan = [-1, 1]`), engine.Options{})
	if err := e.Send(engine.MutePartials{true}); err != nil {
		t.Fatal(err)
	}
	if sound := enginetest.Next(e, 0.1); measure.Peak(sound[0]) > 1e-7 || measure.Peak(sound[1]) < 0.03 {
		t.Errorf("peaks %v and %v", measure.Peak(sound[0]), measure.Peak(sound[1]))
	}
}

func TestEveryPresetSoundsWithinFullScale(t *testing.T) {
	sounds := engine.NewSounds(nil)
	for _, preset := range patch.Presets() {
		t.Run(preset.Name, func(t *testing.T) {
			p, err := patch.LoadPreset(disk.Files, preset.Name)
			if err != nil || preset.Description == "" {
				t.Fatalf("description %q, error %v", preset.Description, err)
			}
			if testing.Short() {
				return
			}
			e := enginetest.Start(t, p, engine.Options{Sounds: sounds})
			sound := slices.Concat(enginetest.Next(e, 3)...)
			if level := measure.Decibels(measure.RMS(sound)); !(level > -45) || len(e.Report()) > 0 {
				t.Errorf("level %.1f dBFS, report %q", level, e.Report())
			}
		})
	}
}
