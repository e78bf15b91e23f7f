package engine_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
)

// throughPatch plays the input as it is, but for the keys of [output] that follow.
const throughPatch = "expander = { record = false, dry = 1 }\n[output]\nchannels = 1\n"

func playThrough(t *testing.T, keys string, input func(float64) float64) *engine.Engine {
	t.Helper()
	return enginetest.Start(t, enginetest.Parse(t, throughPatch+keys), engine.Options{Input: &enginetest.Signal{Rate: 48000, At: input}})
}

func whiteNoise() func(float64) float64 {
	random := rand.New(rand.NewPCG(1, 2))
	return func(float64) float64 { return 0.2 * random.NormFloat64() }
}

// truePeak interpolates 16 times by padding the spectrum, and leaves out the ends, which that joins.
func truePeak(samples []float32) (decibels float64) {
	const times = 16
	wide := make([]float64, len(samples))
	for i, sample := range samples {
		wide[i] = float64(sample) / float64(len(samples))
	}
	bins := make([]complex128, times*len(samples)/2+1)
	copy(bins, fourier.NewFFT(len(samples)).Coefficients(nil, wide))
	fine := fourier.NewFFT(times*len(samples)).Sequence(nil, bins)
	fine = fine[len(fine)/20 : len(fine)*19/20]
	return measure.Decibels(max(slices.Max(fine), -slices.Min(fine)))
}

func TestTheCeilingHoldsTruePeaks(t *testing.T) {
	between := func(s float64) float64 { return 0.12 * math.Sin(2*math.Pi*12000*s+math.Pi/4) } // its samples are 3 dB under its peaks
	for name, input := range map[string]func(float64) float64{"noise": whiteNoise(), "tone": between} {
		free := truePeak(enginetest.Next(playThrough(t, "gain = 20", input), 0.5)[0])
		held := truePeak(enginetest.Next(playThrough(t, "gain = 20\nceiling = -1", input), 0.5)[0])
		if free < 1 || held > -1 || held < -1.7 {
			t.Errorf("%s peaks at %+.2f dBTP, and at %+.2f under a ceiling of -1", name, free, held)
		}
	}
	plain, under := enginetest.Next(playThrough(t, "", between), 0.1)[0], enginetest.Next(playThrough(t, "ceiling = -12", between), 0.1)[0]
	if !slices.Equal(plain, under) {
		t.Error("a ceiling changes a sound that stays under it")
	}
}

func TestTheCeilingAndTheHighpassConform(t *testing.T) {
	for _, rate := range []string{"1000", "44100"} {
		enginetest.Conform(t, enginetest.Parse(t, "output = { gain = 12, ceiling = -9, highpass = 30, rate = "+rate+" }"), 0.3, nil)
	}
}

func TestInfrasoundIsWarnedOfOrRemoved(t *testing.T) {
	for _, c := range []struct {
		keys  string
		hz    float64
		warns bool
		gain  [2]float64 // dB
	}{
		{"", 0, true, [2]float64{-0.1, 3.1}}, {"", 5, true, [2]float64{-0.1, 0.1}}, {"", 27.5, false, [2]float64{-0.1, 0.1}}, {"", 1003, false, [2]float64{-0.1, 0.1}},
		{"highpass = 20", 0, false, [2]float64{-999, -100}}, {"highpass = 20", 5, false, [2]float64{-49, -47}}, {"highpass = 20", 40, false, [2]float64{-0.1, 0.1}},
	} {
		e := playThrough(t, c.keys, func(s float64) float64 { return 0.7 * math.Cos(2*math.Pi*c.hz*s) * min(10*s, 1) })
		gain := measure.Decibels(measure.RMS(enginetest.Next(e, 2)[0][48000:]) * math.Sqrt2 / 0.7)
		if warns := strings.Contains(strings.Join(e.Report(), ""), "infrasound"); warns != c.warns || gain < c.gain[0] || gain > c.gain[1] {
			t.Errorf("%+v: %+.1f dB, %q", c, gain, e.Report())
		}
	}
}

func TestSwitchingTheCeilingAndTheHighpassDoesNotClick(t *testing.T) {
	e := playThrough(t, "", func(s float64) float64 { return 0.3 + enginetest.Sine(100, 0.5)(s) })
	sound := enginetest.Next(e, 0.1013)[0][2400:]
	for _, keys := range []string{"highpass = 20", "highpass = 25", "", "ceiling = -3", ""} {
		if err := e.Apply(enginetest.Parse(t, throughPatch+keys)); err != nil {
			t.Fatal(err)
		}
		sound = append(sound, enginetest.Next(e, 0.2013)[0]...)
		if kink := measure.Kink(sound); kink > 0.005 {
			t.Fatalf("%q: kink %.4f", keys, kink)
		}
	}
}
