package cloud_test

import (
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// chordThenNote is 300 Hz with a weaker 1100 Hz for two seconds, 700 Hz for one, and then silence.
func chordThenNote(s float64) float64 {
	switch {
	case s < 2:
		return enginetest.Sine(300, 0.1)(s) + enginetest.Sine(1100, 0.03)(s)
	case s < 3:
		return enginetest.Sine(700, 0.1)(s)
	}
	return 0
}

func listenTo(t *testing.T, keys string, input func(float64) float64, seconds float64) []float32 {
	e := enginetest.Start(t, enginetest.Parse(t, mono+keys), engine.Options{Input: &enginetest.Signal{Rate: rate, At: input}})
	return enginetest.Next(e, seconds)[0]
}

const tracking = "track = true\ndensity = 400\nlength = '100ms'\n"

func TestGrainsTakeTheInputsPartials(t *testing.T) {
	sound := listenTo(t, tracking, chordThenNote, 3.5)
	chord, note := measure.NewSpectrum(part(sound, 0.2, 2), rate), measure.NewSpectrum(part(sound, 2.3, 3), rate)
	low, high := chord.PowerShare(270, 330), chord.PowerShare(1070, 1130)
	if balance := 10*math.Log10(high/low) - measure.Decibels(0.3); low+high < 0.99 || math.Abs(balance) > 3 || note.PowerShare(670, 730) < 0.99 {
		t.Errorf("the chord's partials have %.2f and %.2f of the power, and the note %.2f", low, high, note.PowerShare(670, 730))
	}
	if gain := measure.Decibels(measure.RMS(part(sound, 0.2, 2)) / math.Hypot(0.1, 0.03) * math.Sqrt2); math.Abs(gain) > 2 || measure.Peak(part(sound, 3.3, 3.5)) > 0 {
		t.Errorf("the cloud is %+.1f dB from its input, and peaks at %g in its silence", gain, measure.Peak(part(sound, 3.3, 3.5)))
	}
}

func TestTrackedPartialsAreTransposedFrozenAndLimited(t *testing.T) {
	tone := enginetest.WriteSound(t, rate, 0.5, enginetest.Sine(500, 0.5))
	for _, c := range []struct {
		keys     string
		from, hz float64
	}{
		{"pitch = 12", 2.3, 1400}, {"source = " + tone + "\nroot = 500", 2.3, 700}, {"partials = 1", 0.3, 1100}, {"partials = 1\nfreeze = true", 2.3, 1100},
	} {
		sound := part(listenTo(t, tracking+c.keys, chordThenNote, c.from+0.6), c.from, c.from+0.6)
		if share := measure.NewSpectrum(sound, rate).PowerShare(c.hz-30, c.hz+30); !(share > 0.98) {
			t.Errorf("%q: %.2f of the power is at %v Hz", c.keys, share, c.hz)
		}
	}
}

// transposer is the example of docs/cloud.md.
const transposer = "source = 'input'\nposition = 1\ndelay = '300ms'\npitch = 7\ndensity = 40\njitter = 0\nlength = '50ms'\nalign = true\nlevel = 0\n"

func TestAnAlignedTranspositionIsInTune(t *testing.T) {
	for _, hz := range []float64{82.4, 110, 196, 261.6, 440, 523.3, 1318.5} {
		sound := part(listenTo(t, transposer, enginetest.Sine(hz, 0.3), 1), 0.5, 1)
		got, amplitude := measure.NewSpectrum(sound, rate).Strongest(20, 4000)
		if cents, gain := measure.Cents(got, hz*layer.Ratio(7)), measure.Decibels(amplitude/0.3); math.Abs(cents) > 3 || math.Abs(gain) > 0.5 {
			t.Errorf("%v Hz is off by %.1f cents and %.1f dB", hz, cents, gain)
		}
	}
}

func TestTrackingAndAligningConform(t *testing.T) {
	for _, text := range []string{mono + tracking, "output.rate = 1000\n[cloud]\n" + tracking, mono + "source = 'input'\nalign = true\ndensity = 300\nlength = '40ms'\nspeed = { min = -1, max = 2 }\nposition = { min = 0.8, max = 1 }"} {
		p := enginetest.Parse(t, text)
		enginetest.Conform(t, p, 0.5, func() engine.Input { return &enginetest.Signal{Rate: patch.OutputRate.Int(p), At: chordThenNote} })
	}
}
