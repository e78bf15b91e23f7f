package scene_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
)

// fadingGuide is a second of noise that falls by 40 dB from an RMS of 0.1. Its second half is dull.
func fadingGuide(t *testing.T) string {
	random, low := rand.New(rand.NewPCG(3, 4)), 0.0
	return enginetest.WriteSound(t, rate, 1, func(s float64) float64 {
		sample := random.NormFloat64()
		if low = 0.9*low + math.Sqrt(1-0.9*0.9)*sample; s > 0.5 {
			sample = low
		}
		return 0.1 * math.Pow(10, -2*s) * sample
	})
}

func TestABackgroundFollowsASoundAndThenGoesOn(t *testing.T) {
	keys := "[template.a]\nfile = 'hiss.toml'\nfollow = " + fadingGuide(t) + "\n"
	for time, key := range map[float64]string{1: "", 2: "time = 2"} {
		out := render(t, keys+key, time+0.5)[1]
		around := func(seconds float64) []float32 { return out[int((seconds-0.04)*rate):int((seconds+0.04)*rate)] }
		for _, at := range []float64{0.1, 0.3, 0.7, 0.9} {
			off := measure.Decibels(measure.RMS(around(at*time))) + 20 + 40*at
			low := measure.NewSpectrum(around(at*time), rate).PowerShare(0, 4000)
			if math.Abs(off) > 2 || (low > 0.5) != (at > 0.5) {
				t.Errorf("time %v, at %v of the way: off by %+.1f dB, with %.2f of the power below 4 kHz", time, at, off, low)
			}
		}
		if level := measure.RMS(around(time + 0.3)); math.Abs(level/0.02-1) > 0.1 {
			t.Errorf("time %v: it goes on at an RMS of %.4f", time, level)
		}
	}
	enginetest.Conform(t, mustParse(t, keys+"time = 0.2"), 0.4, nil)
}

func TestOnlyABackgroundFollows(t *testing.T) {
	_, err := engine.New(mustParse(t, "template.a = { file = 'tone.toml', follow = 'hiss.toml' }"), engine.Options{})
	if err == nil || !strings.Contains(err.Error(), "only a background") {
		t.Errorf("got %v", err)
	}
}
