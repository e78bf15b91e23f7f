package stretch_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

func TestConforms(t *testing.T) {
	const input = "source = 'input'\n"
	for _, keys := range []string{
		input + "factor = 3\nharmonics = [3, 4, 9]\nfeedback = 0.7\ndry = -6\nfreeze_every = '90ms'\nfreeze_for = '40ms'",
		input + "mode = 'continuous'\ndensity = 300\npan = { min = -1, max = 1, map = 'logistic' }\ndirection = 'reverse'",
		input + "paired = true\nfactor = { min = 1, max = 9, grid = 0 }\nlength = { min = '9ms', max = '30ms', map = 'gingerbread' }",
	} {
		sound := recording(rate, 1, scale, sine(333, 0.1))
		enginetest.Conform(t, stretchPatch(t, 2, keys), 0.4, func() engine.Input { return &microphone{sound: sound} })
	}
	enginetest.Conform(t, stretchPatch(t, 6, "off = 2\non = 2\ndirection = 'alternate'\nspan = '30ms'\nstep = '1s'\nvoices = { min = 1, max = 4 }"), 0.2, nil)
}

func TestPitchCentreIsWithinTenCents(t *testing.T) {
	needs.Time(t)
	for keys, hertz := range map[string]float64{
		"factor = 20":                             440,
		"factor = 1000\ndirection = 'reverse'":    440,
		"factor = 0.5":                            440,
		"factor = 4\npitch = 7":                   440 * math.Exp2(7.0/12),
		"factor = 4\nharmonics = [7]":             770,
		"factor = 4\nspeed = 1.5":                 660,
		"double = true\nharmonics = [2]":          440,
		"mode = 'fixed'":                          440,
		"mode = 'continuous'\nspeed = 2":          880,
		"factor = 20\npaired = true\nvoices = 64": 440,
	} {
		sound := play(t, recording(11025, 1, sine(440, 0.2)), keys+"\ninterpolation = 'cubic'", 4)[0]
		cents := measure.Cents(centre(sound, hertz), hertz)
		if t.Logf("%q: %.1f cents", keys, cents); !(math.Abs(cents) < 10) {
			t.Errorf("%q is off pitch", keys)
		}
	}
}

func TestLevelIsWithinThreeDecibelsAtAnyVoiceCount(t *testing.T) {
	for name, source := range map[string]signal{"sine": sine(440, 0.1), "noise": noise(0.1)} {
		sound := recording(rate, 2, source)
		for _, keys := range []string{"factor = 20", "factor = 1", "factor = 1\noffset = 0", "density = 5000", "envelope = 'linear'\nfade = 0.1\ndelay = '10ms'", "envelope = 'decay'"} {
			for _, voices := range []int{1, 2, 8, 64} {
				got := level(play(t, sound, fmt.Sprintf("voices = %d\n%s", voices, keys), 1.5)[0], sound.Channels[0])
				if !(math.Abs(got) < 3) {
					t.Errorf("%s, %d voices, %q: %.1f dB", name, voices, keys, got)
				}
			}
		}
	}
}

func TestAStrikeInTheFirstFramesKeepsItsLevel(t *testing.T) {
	hiss := noise(0.2)
	source := recording(rate, 0.1, func(seconds float64) float64 { return hiss(seconds) * math.Exp(-seconds/0.004) })
	if got := level(play(t, source, "factor = 20\nloop = false", 2)[0], source.Channels[0]); !(math.Abs(got) < 3) {
		t.Errorf("%.1f dB", got)
	}
}

func TestAnOffsetDoesNotGrowWithTheVoices(t *testing.T) {
	hiss := noise(0.1)
	source := recording(rate, 1, func(seconds float64) float64 { return 0.02 + hiss(seconds) })
	if got := level(play(t, source, "voices = 64", 1)[0], source.Channels[0]); !(math.Abs(got) < 1.5) {
		t.Errorf("%.1f dB", got)
	}
}

func TestRecordingsKeepTheirLevel(t *testing.T) {
	needs.Time(t)
	for _, name := range []string{"bell.flac", "tabla.flac"} {
		sound, err := soundfile.Read(disk.Files, needs.Sounds(t, "recordings", name))
		if err != nil {
			t.Fatal(err)
		}
		p := enginetest.Parse(t, "output.rate = 44100\nstretch.factor = 4")
		if got := level(enginetest.Next(start(t, p, sound), 4)[0], sound.Channels[0][:44100]); !(math.Abs(got) < 3) {
			t.Errorf("%s: %.1f dB", name, got)
		}
	}
}

func TestAFullScaleSourceKeepsItsLevelAndDoesNotClip(t *testing.T) {
	source := recording(rate, 1, sine(200, 1), sine(200, 1))
	for _, voices := range []int{1, 2, 8, 64} {
		sound := play(t, source, fmt.Sprintf("factor = 20\nvoices = %d", voices), 3)[0]
		got, peak := level(sound, source.Channels[0]), measure.Peak(sound)
		harmonics := 10 * math.Log10(measure.NewSpectrum(sound, rate).PowerShare(500, rate))
		t.Logf("%d voices: %.1f dB, peak %.3f, distortion %.0f dB", voices, got, peak, harmonics)
		if !(math.Abs(got) < 3) || peak > 0.981 || harmonics > -50 {
			t.Errorf("%d voices are too soft, too high or distorted", voices)
		}
	}
}

// One voice has no other to fill its fades, and a high tone no dips for the lookahead limiter to use.
func TestOneVoiceKeepsTheLevelOfAHighFullScaleTone(t *testing.T) {
	needs.Time(t)
	source := recording(rate, 1, sine(3001, 1))
	if got := level(play(t, source, "voices = 1", 10)[0], source.Channels[0]); !(math.Abs(got) < 3) {
		t.Errorf("%.2f dB", got)
	}
}

func TestALowerOutputGainLeavesSwellsFree(t *testing.T) {
	loud := enginetest.Next(start(t, enginetest.Parse(t, "[stretch]\n[output]\nrate = 16000\ngain = -20"), recording(rate, 1, sine(200, 1))), 2)[0]
	soft := enginetest.Next(start(t, enginetest.Parse(t, "[stretch]\n[output]\nrate = 16000"), recording(rate, 1, sine(200, 0.1))), 2)[0]
	const delay = rate * 6 / 1000
	for i, sample := range loud[delay:] {
		if math.Abs(float64(sample-soft[i])) > 1e-5 {
			t.Fatalf("frame %d is %v, want %v", i, sample, soft[i])
		}
	}
}

func TestALoudSourceConforms(t *testing.T) {
	source := enginetest.WriteSound(t, rate, 0.3, sine(200, 1))
	enginetest.Conform(t, stretchPatch(t, 2, "source = "+source), 0.3, nil)
}

// The source starts and ends on a step, and is looped, so no edge is spared.
func TestNothingClicks(t *testing.T) {
	const sweep = "\nlength = { ramp = [['0s', '400ms'], ['2s', '10ms']], curve = 'log' }"
	source := recording(rate, 0.313, sine(100, 0.1))
	for _, keys := range []string{
		"factor = 1" + sweep,
		"density = { ramp = [['0s', 2], ['2s', 600]] }" + sweep,
		"paired = true\nfactor = 0.7" + sweep,
		"voices = { min = 1, max = 16 }\npan = { min = -1, max = 1 }\nspan = '0.1s'\nstart = { min = 0, max = '1s' }\nfactor = 2",
		"mode = 'continuous'\ndry = 0\nfeedback = 0.5\nfreeze_every = '0.21s'\nfreeze_for = '0.13s'\noffset = 0",
	} {
		// A step of a twentieth of the amplitude would be twice this.
		if kink := measure.Kink(play(t, source, keys, 2)[0]); kink > 0.0025 {
			t.Errorf("%q has a kink of %.4f", keys, kink)
		}
	}
	// A Hann grain of 2 ms bends by (2π/32)²/2 of its height, which one voice raises by 1.63.
	if kink := measure.Kink(play(t, source, "voices = 1\nlength = '2ms'", 1)[0]); kink > 0.005 {
		t.Errorf("2 ms grains have a kink of %.4f", kink)
	}
}

func TestPairedStreamsAreClean(t *testing.T) {
	for _, keys := range []string{"factor = 20", "factor = 3\ndirection = 'reverse'", "factor = 0.5\nenvelope = 'linear'\nfade = 0.25"} {
		source := recording(rate, 4, sine(110, 0.5))
		sound := between(play(t, source, "paired = true\noffset = 0\n"+keys, 1.6)[0], 0.4, 1.6)
		spectrum := measure.NewSpectrum(sound, rate)
		hertz, _ := spectrum.Strongest(0, rate)
		if impure := 1 - spectrum.PowerShare(105, 115); math.Abs(measure.Cents(hertz, 110)) > 1 || impure > 1e-3 || math.Abs(level(sound, source.Channels[0])) > 0.1 {
			t.Errorf("%q: %.2f Hz at %.2f dB, with %.0f dB beside it", keys, hertz, level(sound, source.Channels[0]), 10*math.Log10(impure))
		}
	}
}

func TestHarmonicsSoundInEveryChannelAndStereoStaysStereo(t *testing.T) {
	sound := play(t, recording(rate, 1, sine(400, 0.1), sine(1000, 0.1)), "harmonics = [2, 4, 12]", 3)
	for channel, hertz := range []float64{400, 1000} {
		spectrum, all := measure.NewSpectrum(sound[channel], rate), 0.0
		for _, ratio := range []float64{0.5, 1, 3} {
			share := spectrum.PowerShare(ratio*hertz-48, ratio*hertz+48)
			if all += share; share < 0.2 {
				t.Errorf("channel %d has %.2f of its power at %v Hz", channel, share, ratio*hertz)
			}
		}
		if all < 0.995 {
			t.Errorf("channel %d has only %.3f of its power at its harmonics", channel, all)
		}
	}
}

// Going back and forth over the same n ms repeats every 2n ms.
func TestEqualRatiosModulateFrom500HertzDown(t *testing.T) {
	for n := 1.0; n <= 3; n++ {
		keys := fmt.Sprintf("off = %v\non = %v\ndirection = 'alternate'\nlength = '200ms'", n, n)
		spectrum := measure.NewSpectrum(play(t, recording(rate, 1, noise(0.1)), keys, 1)[0], rate)
		onLines := spectrum.PowerShare(0, 15)
		for hertz := 500 / n; hertz < rate/2+1; hertz += 500 / n {
			onLines += spectrum.PowerShare(hertz-15, hertz+15)
		}
		if lowest := spectrum.PowerShare(500/n-15, 500/n+15); onLines < 0.98 || lowest < 0.003 {
			t.Errorf("%v:%v has %.3f of its power on multiples of %.0f Hz, and %.3f on the first", n, n, onLines, 500/n, lowest)
		}
	}
}

func TestReversedGrainsReadBackward(t *testing.T) {
	sawtooth := func(seconds float64) float64 { return 0.1 * (2*math.Mod(100*seconds, 1) - 1) }
	for direction, rising := range map[string]bool{"forward": true, "reverse": false} {
		sound, rises := play(t, recording(rate, 1, sawtooth), "voices = 1\nfade = 0.01\ndirection = '"+direction+"'", 0.5)[0], 0
		for i := 1; i < len(sound); i++ {
			if sound[i] > sound[i-1] {
				rises++
			}
		}
		if share := float64(rises) / float64(len(sound)); rising && share < 0.9 || !rising && share > 0.1 {
			t.Errorf("%s: %.2f of the frames rise", direction, share)
		}
	}
}

// Grains of a constant, far apart, can be counted as bumps. They read only the
// start of it, and the opposite constant at the end makes it no offset.
func TestDensityDelayAndPanDecideHowManyGrainsSoundWhere(t *testing.T) {
	constant := recording(rate, 6, func(seconds float64) float64 { return math.Copysign(0.1, 3-seconds) })
	for keys, want := range map[string][2]float64{
		"delay = '18ms'":                    {500, 500},
		"density = 60":                      {300, 300},
		"density = 8":                       {40, 40},
		"density = 60\npan = 0.3333":        {150, 450},
		"density = 60\npan = -1":            {600, 0},
		"delay = '18ms'\ndistance = 4":      {125, 125},
		"density = 1e5\ngain = -6.02":       {2500, 2500},
		"delay = '18ms'\nspeed = 2\npan= 0": {500, 500}, // twice as many of half the length
	} {
		sound := enginetest.Next(start(t, stretchPatch(t, 2, "voices = 1\nlength = '2ms'\n"+keys), constant), 10)
		for channel, samples := range sound {
			sum := 0.0
			for _, sample := range samples {
				sum += float64(sample)
			}
			// One grain's area: 32 frames under a Hann window, raised to the source's power.
			if grains := sum / (0.1 * 16 / math.Sqrt(0.375)); math.Abs(grains-want[channel]) > 0.05*want[channel]+math.Sqrt(want[channel]) {
				t.Errorf("%q: channel %d has %.0f grains' worth, want %v", keys, channel, grains, want[channel])
			}
		}
	}
}

func TestEveryLayoutSoundsAtTheSourcesPower(t *testing.T) {
	source := recording(rate, 1, noise(0.1), noise(0.1))
	for output, want := range map[string]float64{"channels = 1": 1, "layout = 'quad'": 2, "layout = '5.1'": 2, "channels = 16": 2, "layout = 'ambix'": 4} {
		power := 0.0
		for _, samples := range enginetest.Next(start(t, enginetest.Parse(t, "[stretch]\n[output]\nrate = 16000\n"+output), source), 0.5) {
			power += math.Pow(10, level(samples, source.Channels[0])/10)
		}
		if math.Abs(power/want-1) > 0.15 {
			t.Errorf("%s has %.2f times the power of one channel, want %v", output, power, want)
		}
	}
}

func TestTheCentreOfASurroundFileStaysInTheMiddle(t *testing.T) {
	silent := sine(0, 0)
	source := recording(rate, 0.5, silent, silent, noise(0.1), silent, silent, silent)
	for channel, samples := range enginetest.Next(start(t, stretchPatch(t, 2, ""), source), 1) {
		if got := level(samples, source.Channels[2]); !(math.Abs(got+3) < 1) {
			t.Errorf("channel %d is at %.1f dB", channel, got)
		}
	}
}
