package stretch_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/fidelity"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/patch"
)

var everyMethod = []string{"", "paired = true\n", clean, smooth}

func TestWidthGoesFromTheSourcesImageToUnrelatedChannels(t *testing.T) {
	source := &soundfile.Sound{Rate: rate, Channels: fidelity.Noise(rate).Channels} // with a correlation of 0.8
	for width, want := range map[float64]float64{0: 0.8, 0.5: 0.4, 1: 0} {
		sound := play(t, source, fmt.Sprint("width = ", width), 3)
		if got, decibels := fidelity.Correlation(heard(sound)), level(sound[1], source.Channels[1]); math.Abs(got-want) > 0.05 || math.Abs(decibels) > 1 {
			t.Errorf("width %g has a correlation of %.2f at %.1f dB, want %g", width, got, decibels, want)
		}
	}
}

func TestWidthKeepsTheLevelInAnyLayout(t *testing.T) {
	for _, layout := range []string{"quad", "5.1", "ambix"} {
		var levels []float64
		for _, width := range []string{"0", "1"} {
			p := enginetest.Parse(t, "output = { rate = 16000, layout = '"+layout+"' }\nstretch.width = "+width)
			levels = append(levels, measure.RMS(enginetest.Next(start(t, p, recording(rate, 1, noise(0.1), sine(300, 0.05))), 1)[0]))
		}
		// The first channel of AmbiX sums the places, where grains that they share add in phase.
		if change, most := measure.Decibels(levels[0]/levels[1]), map[string]float64{"ambix": 3}[layout]; math.Abs(change-most) > 1 {
			t.Errorf("%s changes by %.1f dB", layout, change)
		}
	}
}

func TestEachHarmonicHasItsChannel(t *testing.T) {
	source := recording(rate, 1, sine(1000, 0.1))
	for _, method := range everyMethod {
		// Channel 8 goes round to 4.
		sound := enginetest.Next(start(t, stretchPatch(t, 4, method+"harmonics = [2, 4, 12]\nchannels = [2, 1, 8]"), source), 2)
		for channel, hertz := range map[int]float64{0: 1000, 1: 500, 3: 3000} {
			share := measure.NewSpectrum(sound[channel], rate).PowerShare(0.8*hertz, 1.2*hertz)
			// Speakers share the power of two, and here each has a third of it.
			if decibels := level(sound[channel], source.Channels[0]) - 10*math.Log10(2.0/3); share < 0.999 || math.Abs(decibels) > 2 {
				t.Errorf("%q: channel %d has %.3f of its power near %g Hz, at %.1f dB", method, channel+1, share, hertz, decibels)
			}
		}
		if peak := measure.Peak(sound[2]); peak != 0 {
			t.Errorf("%q: channel 3 peaks at %g", method, peak)
		}
	}
	if _, err := stretchPatch(t, 2, "").With(patch.Setting{Key: "stretch.channels", Value: "[]"}); err == nil {
		t.Error("an empty list was accepted")
	}
}

func TestTheFilterComesBeforeTheTransposition(t *testing.T) {
	source := recording(rate, 1, func(seconds float64) float64 { return sine(400, 0.1)(seconds) + sine(1600, 0.1)(seconds) })
	for _, method := range everyMethod {
		// Two octaves up, a filter that came afterwards would pass the other tone.
		spectrum := measure.NewSpectrum(play(t, source, method+"filter = 'bandpass'\ncutoff = 1600\nresonance = 5\nharmonics = [16]", 2)[0], rate)
		if share := spectrum.PowerShare(6000, 6800); share < 0.98 {
			t.Errorf("%q: the tone at the cutoff has %.3f of the power", method, share)
		}
	}
}

func TestAlternatingGrainsMakeNoInfrasound(t *testing.T) {
	// A period of this tone is much longer than a turn.
	for _, source := range []string{"", live} {
		sound := play(t, recording(rate, 2, sine(200, 0.2)), source+"off = 1\non = 1\ndirection = 'alternate'", 3)[0]
		if share := measure.NewSpectrum(sound, rate).PowerShare(0, 20); share > 0.02 {
			t.Errorf("%q: %.0f%% of the power lies below 20 Hz", source, 100*share)
		}
	}
}
