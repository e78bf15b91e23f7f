package stretch_test

import (
	"math"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/fidelity"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const (
	clean  = "method = 'clean'\n"
	smooth = "method = 'smooth'\nwindow = '100ms'\n"
)

func heard(channels [][]float32) fidelity.Sound {
	return fidelity.Sound{Channels: channels, Rate: rate}
}

func TestSpectralMethodsConform(t *testing.T) {
	file := "source = " + enginetest.WriteSound(t, 22050, 0.6, scale, noise(0.05)) + "\n"
	for _, method := range []string{clean, smooth} {
		enginetest.Conform(t, stretchPatch(t, 2, method+file+
			"factor = { min = 0.5, max = 4, grid = 0 }\nharmonics = [3, 4]\npitch = { min = -1, max = 1 }\nfilter = 'lowpass'\nspan = '100ms'\nstep = '90ms'"), 0.5, nil)
		sound := recording(rate, 1, scale, sine(333, 0.1))
		enginetest.Conform(t, stretchPatch(t, 4, method+live+"factor = 2\nfeedback = 0.5\ndry = -6\nfreeze_every = '200ms'\nfreeze_for = '40ms'"), 0.6,
			func() engine.Input { return &microphone{sound: sound} })
	}
}

func TestSpectralMethodsSurviveAnyKeys(t *testing.T) {
	needs.Time(t)
	for _, keys := range []string{clean + live, clean + "source = " + enginetest.WriteSound(t, rate, 0.6, scale), smooth + live} {
		enginetest.Stress(t, stretchPatch(t, 2, keys), patch.Stretch)
	}
}

func TestSpectralMethodsFollowTheHead(t *testing.T) {
	source := recording(rate, 2, scale)
	for keys, notes := range map[string][]int{ // at 0.5 s, 1 s and 1.5 s
		"factor = 4.5":                  {0, 0, 1},
		"factor = 1.3":                  {1, 3, 4},
		"freeze = true\nstart = '0.6s'": {2, 2, 2},
		"mode = 'fixed'\nstart = { ramp = [['0s', '1.85s'], ['2s', '0.85s']] }": {6, 5, 4},
		"factor = 1.2\nstart = '0.5s'\nspan = '0.5s'":                           {3, 3, 2},
		live + "factor = 2.7":        {0, 1, 2},
		live + "mode = 'continuous'": {1, 3, 5},
	} {
		for _, method := range []string{clean, smooth} {
			sound := play(t, source, method+keys, 1.6)[0]
			if got := []int{noteAt(sound, 0.5), noteAt(sound, 1), noteAt(sound, 1.5)}; !slices.Equal(got, notes) {
				t.Errorf("%q plays notes %v, want %v", method+keys, got, notes)
			}
		}
	}
}

func TestTheAutomatonScrubsASpectralMethod(t *testing.T) {
	sound := play(t, recording(rate, 2, scale), smooth+"mode = 'fixed'\nstart = { min = '0s', max = '1.9s', grid = 0 }", 4)[0]
	notes := map[int]bool{}
	for at := 0.1; at < 3.9; at += 0.1 {
		notes[noteAt(sound, at)] = true
	}
	if len(notes) < 3 {
		t.Errorf("it plays only the notes %v", notes)
	}
}

func TestCleanTransposesAtAnyRateWithoutClicks(t *testing.T) {
	source := recording(22050, 2, sine(200, 0.2))
	for keys, hertz := range map[string]float64{"pitch = 7": 299.66, "harmonics = [2]": 100, "speed = 1.5": 300} {
		checkTone(t, keys, between(play(t, source, clean+keys, 1.5)[0], 0.5, 1.5), hertz)
	}
	const octaveUp = clean + live + "mode = 'continuous'\npitch = 12"
	checkTone(t, octaveUp, between(play(t, recording(rate, 2, sine(200, 0.2)), octaveUp, 1.5)[0], 0.5, 1.5), 400)
	vibrato := between(play(t, source, clean+"pitch = { min = -1, max = 1, lfo = '5Hz' }", 1.5)[0], 0.5, 1.5)
	if kink := measure.Kink(vibrato); kink > 0.002 {
		t.Errorf("a vibrato has a kink of %.4f", kink)
	}
}

func checkTone(t *testing.T, keys string, samples []float32, hertz float64) {
	t.Helper()
	spectrum := measure.NewSpectrum(samples, rate)
	got, amplitude := spectrum.Strongest(20, rate)
	if rest := 1 - spectrum.PowerShare(hertz-15, hertz+15); math.Abs(measure.Cents(got, hertz)) > 1 || math.Abs(amplitude-0.2) > 0.005 || rest > 1e-5 {
		t.Errorf("%q is %.2f Hz at %.3f with %.1g of other power, want %g Hz", keys, got, amplitude, rest, hertz)
	}
}

func TestCleanKeepsLiveHitsSharp(t *testing.T) {
	drum := fidelity.Drum(rate)
	for keys, factor := range map[string]float64{"factor = 3": 3, "mode = 'continuous'": 1, "mode = 'continuous'\npitch = 5": 1, "mode = 'continuous'\npitch = -5": 1} {
		sound := play(t, &soundfile.Sound{Rate: rate, Channels: drum.Channels}, clean+live+keys, 2*factor+0.3)
		late := slices.IndexFunc(sound[0], func(sample float32) bool { return sample > 0.05 }) - int(0.25*factor*rate)
		if late < -rate/100 || late > rate*3/10 {
			t.Fatalf("%q is %d frames late", keys, late)
		}
		result := heard([][]float32{sound[0][max(late, 0):], sound[1][max(late, 0):]})
		if hits := fidelity.MeasureHits(drum, result, factor); hits.Count != 4 || hits.Peaks != 1 || hits.RiseMilliseconds > 2 {
			t.Errorf("%q: %+v", keys, hits)
		}
	}
}

func TestAPeakFreezesASpectralMethodOnTheNote(t *testing.T) {
	source := recording(rate, 1, func(seconds float64) float64 {
		if seconds < 0.3 || seconds > 0.5 {
			return 0
		}
		return sine(700, 0.3)(seconds)
	})
	for _, method := range []string{clean, smooth} {
		held := between(play(t, source, method+live+"mode = 'continuous'\nfreeze_peak = -20\nfreeze_for = '2s'", 2)[0], 1, 2)
		if hertz, decibels := centre(held, 700), measure.Decibels(measure.RMS(held)/0.212); math.Abs(hertz-700) > 5 || math.Abs(decibels) > 3 {
			t.Errorf("%q holds %.0f Hz at %.1f dB", method, hertz, decibels)
		}
	}
}

func TestRecordingsSurviveTheSpectralMethods(t *testing.T) {
	needs.Time(t)
	const factor = 4
	for _, name := range []string{"guitar.flac", "drums.flac", "rain.flac"} {
		file, err := soundfile.Read(disk.Files, needs.Sounds(t, "recordings/"+name))
		if err == nil {
			file, err = soundfile.Resample(file, rate)
		}
		if err != nil {
			t.Fatal(err)
		}
		source := heard(file.Channels).Excerpt(1.8)
		for _, method := range []string{smooth, clean} {
			result := heard(play(t, &soundfile.Sound{Rate: rate, Channels: source.Channels}, method+"factor = 4\ngain = -6", 1.8*factor))
			if change := fidelity.Correlation(result) - fidelity.Correlation(source); math.Abs(change) > 0.05 {
				t.Errorf("%s, %q: the correlation changes by %.2f", name, method, change)
			}
			if hits := fidelity.MeasureHits(source, result, factor); method == clean && (hits.Peaks > 1 || hits.RiseMilliseconds > 2) {
				t.Errorf("%s: %+v", name, hits)
			}
			if method == clean && name == "guitar.flac" && fidelity.Purity(source, result) < fidelity.Purity(source, source) {
				t.Errorf("the guitar has %.0f%% at its partials", fidelity.Purity(source, result))
			}
		}
	}
}
