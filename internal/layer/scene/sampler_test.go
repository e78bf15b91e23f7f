package scene_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/fidelity"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
)

// stretchedSound plays a sound as a template with some keys.
func stretchedSound(t *testing.T, sound fidelity.Sound, keys string, seconds float64) fidelity.Sound {
	t.Helper()
	channel := func(samples []float32) func(float64) float64 {
		return func(seconds float64) float64 { return float64(samples[int(math.Round(seconds*rate))]) }
	}
	file := enginetest.WriteSound(t, rate, float64(sound.Frames())/rate, channel(sound.Channels[0]), channel(sound.Channels[1]))
	return fidelity.Sound{Channels: render(t, fmt.Sprintf("[template.a]\nfile = %s\n%s", file, keys), seconds), Rate: rate}
}

func TestAStretchedSoundKeepsItsStereoImage(t *testing.T) {
	for _, keys := range []string{"pitch = 1", "time = 5"} {
		if got := fidelity.Correlation(stretchedSound(t, fidelity.Noise(rate), keys, 1)); math.Abs(got-0.8) > 0.05 {
			t.Errorf("%s: the correlation goes from 0.8 to %.2f", keys, got)
		}
	}
}

func TestAStretchedSoundKeepsItsHitsAndItsTones(t *testing.T) {
	source := fidelity.Mix(rate)
	result := stretchedSound(t, source, "time = 3", 6)
	if hits, purity := fidelity.MeasureHits(source, result, 3), fidelity.Purity(source, result); hits.Peaks != 1 || hits.RiseMilliseconds > 1.5 || purity < 75 {
		t.Errorf("%+v, and %.0f%% at its partials", hits, purity)
	}
}
