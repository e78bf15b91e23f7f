package cloud_test

import (
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const live = mono + "source = 'input'\nlevel = 0\n"

// freezer returns an engine, and a function that sets its cloud.freeze.
func freezer(t *testing.T, keys string, input func(float64) float64) (*engine.Engine, func(string)) {
	p := enginetest.Parse(t, live+keys)
	e := enginetest.Start(t, p, engine.Options{Input: &enginetest.Signal{Rate: rate, At: input}})
	return e, func(value string) {
		changed, err := p.With(patch.Setting{Key: "cloud.freeze", Value: value})
		if err == nil {
			err = e.Apply(changed)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

// The paper's own setting: a grain of 75 ms every 25 ms, at the present less a delay.
func TestTheInputIsDelayed(t *testing.T) {
	for delay, seconds := range map[string]float64{"'120ms'": 0.12, "0": 0} {
		blip := func(s float64) float64 { return 0.3 * math.Exp(-(s-0.2)*(s-0.2)/4e-6) }
		e, _ := freezer(t, "density = 40\njitter = 0\nlength = '75ms'\nposition = 1\ndelay = "+delay, blip)
		sound := enginetest.Next(e, 0.4)[0]
		if got := float64(sound[int((0.2+seconds)*rate)]); got < 0.99*measure.Peak(sound) || got < 0.3 {
			t.Errorf("after %s there is %.3f of a peak of %.3f", delay, got, measure.Peak(sound))
		}
	}
}

// A grain that met the write point, or a join in the recording, would leave a step.
func TestNoGrainCrossesTheWritePoint(t *testing.T) {
	for _, keys := range []string{"position = 1", "position = 0", "position = 1\ninterpolation = 'sinc'", ""} {
		e, freeze := freezer(t, "buffer = '150ms'\ndensity = 150\nspeed = { min = -3, max = 3 }\nlength = { min = '20ms', max = '400ms' }\n"+keys,
			func(s float64) float64 { return 0.1 * math.Cos(2*math.Pi*50*s) })
		sound := enginetest.Next(e, 0.503)[0]
		for i, seconds := range []float64{0.4, 0.3, 0.004, 0.01, 0.03, 0.3} {
			freeze([]string{"true", "false"}[i%2])
			sound = append(sound, enginetest.Next(e, seconds)[0]...)
		}
		if kink := measure.Kink(part(sound, 0.03, 1.5)); kink > 0.0005 || measure.Peak(sound) < 0.05 {
			t.Errorf("%q: kink %.5f, peak %.3f", keys, kink, measure.Peak(sound))
		}
	}
}

func TestFreezeHoldsTheLastOfTheInput(t *testing.T) {
	tune := func(s float64) float64 { return enginetest.Sine(400+400*math.Floor(2*s), 0.2)(s) }
	const keys = "buffer = '200ms'\ndensity = 200\nlength = '50ms'\n"
	e, freeze := freezer(t, keys, tune)
	enginetest.Next(e, 0.9)
	freeze("true")
	held := pitchOf(part(enginetest.Next(e, 1.1)[0], 0.6, 1.1))
	if display := show(e); len(display.Heads) != 1 || display.Heads[0].Writes {
		t.Errorf("the heads are %v", display.Heads)
	}
	freeze("false")
	thawed := pitchOf(part(enginetest.Next(e, 0.5)[0], 0.3, 0.5))
	e, _ = freezer(t, keys+"freeze = true", tune)
	first := pitchOf(part(enginetest.Next(e, 1.5)[0], 1, 1.5))
	if math.Abs(held-800) > 25 || math.Abs(thawed-2000) > 25 || math.Abs(first-400) > 25 {
		t.Errorf("held %.0f Hz, thawed %.0f Hz, frozen from the start %.0f Hz", held, thawed, first)
	}
}
