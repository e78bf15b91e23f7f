package stretch_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/layer/stretch"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const live = "source = 'input'\n"

func TestTheHeadIsWhereTheKeysPutIt(t *testing.T) {
	// Each case has the notes of the scale that sound at 0.125 s, 0.375 s and so on.
	for keys, want := range map[string][]int{
		"factor = 2":                                                              {0, 0, 1, 1, 2, 2},
		"factor = 0.4":                                                            {1, 3, 6},
		"off = 2\non = 1\nfactor = 99":                                            {0, 0, 0, 1, 1, 1},
		"off = 500\non = 625":                                                     {0, 1, 2, 2, 2, 3, 4},
		"factor = 1\noffset = '-0.5s'":                                            {2, 3, 4},
		"factor = 2\ndouble = true\nharmonics = [2]":                              {0, 1, 2},
		"factor = { ramp = [['0.6s', 1], ['0.61s', 1000]] }":                      {0, 1, 2, 2, 2},
		"mode = 'fixed'\nstart = '0.3s'\noffset = '0.5s'":                         {3, 3, 3},
		"mode = 'fixed'\nstart = { ramp = [[0, '1.2s'], ['1s', '0.2s']] }":        {4, 3, 2},
		"factor = 1\nstart = '0.25s'\nspan = '0.5s'":                              {1, 2, 1, 2},
		"factor = 1\nstart = ['1s', 0, '0.5s']\nspan = '0.25s'":                   {4, 0, 2, 4},
		"factor = 1\nspan = '0.25s'\nstep = '-0.5s'":                              {0, 6, 4, 2, 0},
		"factor = 1\nspan = '0.25s'\ngrow = '0.25s'":                              {0, 0, 1, 0, 1, 2},
		"factor = 1\nfreeze_every = '0.37s'\nfreeze_for = '0.5s'":                 {0, 1, 1, 1, 2},
		"mode = 'continuous'\nspan = '0.5s'\nstart = '1s'":                        {4, 5, 4},
		live + "factor = 2":                                                       {0, 0, 1, 1, 2},
		live + "factor = 0.1":                                                     {0, 1, 2},
		live + "factor = 100\nbuffer = '0.65s'":                                   {0, 0, 0, 2, 2},
		live + "mode = 'continuous'\nfreeze_every = '0.45s'\nfreeze_for = '0.5s'": {0, 1, 1, 1, 4},
	} {
		sound := play(t, recording(rate, 2, scale), keys, float64(len(want))/4)[0]
		got := make([]int, len(want))
		for i := range got {
			got[i] = noteAt(sound, float64(i)/4+0.125)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q plays the notes %v, want %v", keys, got, want)
		}
	}
}

// steps is half a second each of silence, a tone at half its height, and the tone.
func steps(seconds float64) float64 { return math.Floor(2*seconds) * sine(1000, 0.2)(seconds) }

func TestSecondsIsWhenTheSoundEnds(t *testing.T) {
	source := recording(25600, 1.5, steps)
	for keys, want := range map[string][2]float64{ // seconds, and how near
		"factor = 2.345\npitch = 12":                  {3.5175, 1e-9},
		"off = 3\non = 2\nspeed = 1.25":               {3, 1e-9},
		"factor = 2\nstart = '1s'":                    {1, 1e-9},
		"mode = 'continuous'":                         {1.5, 1e-9},
		"factor = { ramp = [[0, 1], ['9s', 10]] }":    {math.Exp(1.5) - 1, 0.04},
		"factor = 3\nthreshold = -40":                 {0.5 + 3, 0.04},
		"factor = 3\nfollow = true":                   {0.5 + 1 + 1.5, 0.04},
		"factor = 3\nfollow = true\nlate = true":      {0.6 + 1 + 1.2, 0.04},
		"factor = 1\nfreeze_peak = -10":               {2.5, 0.04},
		"factor = { min = 1, max = 2, grid = 'each'}": {2.25, 0.75},
	} {
		p := stretchPatch(t, 1, "loop = false\ninterpolation = 'linear'\nvoices = 4\n"+keys)
		seconds, err := stretch.Seconds(t.Context(), p, source, automaton.Config{Workers: 1})
		if err != nil || math.Abs(seconds-want[0]) > want[1] {
			t.Errorf("%q lasts %v s (%v), want %v", keys, seconds, err, want[0])
			continue
		}
		sound := enginetest.Next(start(t, p, source), seconds+0.3)[0]
		if before, after := measure.RMS(between(sound, seconds-0.1, seconds)), measure.Peak(between(sound, seconds+0.2, seconds+0.29)); before < 0.1 || after != 0 {
			t.Errorf("%q is at %.3f before its end and %.3f after it", keys, before, after)
		}
	}
	for _, keys := range []string{"factor = 1e12", "mode = 'fixed'", "freeze = true"} {
		if _, err := stretch.Seconds(t.Context(), stretchPatch(t, 1, keys), source, automaton.Config{}); !errors.Is(err, stretch.ErrEndless) {
			t.Errorf("%q gives %v", keys, err)
		}
	}
}

func TestSeamsFade(t *testing.T) {
	source := recording(rate, 0.5, noise(0.2))
	for _, keys := range []string{"factor = 1\nlength = '4ms'", "mode = 'continuous'\ngain = -200\ndry = 0"} {
		sound := play(t, source, keys+"\nseam = '0.1s'", 0.8)[0]
		if seam, middle := level(between(sound, 0.49, 0.51), source.Channels[0]), level(between(sound, 0.65, 0.8), source.Channels[0]); seam > -12 || math.Abs(middle) > 1 {
			t.Errorf("%q is at %.1f dB on the seam and %.1f dB beyond it", keys, seam, middle)
		}
	}
}

// A grain that crossed the write point, or fell off the line's far end, would
// read silence, and a constant input would not come out as a constant.
func TestNoGrainCrossesTheWritePoint(t *testing.T) {
	constant := recording(rate, 3, func(float64) float64 { return 0.25 })
	for _, keys := range []string{"pitch = 24", "pitch = -24\nfactor = 0.1", "direction = 'reverse'\npitch = 12\noffset = '9s'", "direction = 'alternate'\noff = 9\non = 30\npitch = 12"} {
		e := start(t, stretchPatch(t, 1, live+"paired = true\nbuffer = '0.5s'\n"+keys), constant)
		want := float32(0.25)
		if strings.Contains(keys, "alternate") { // its high-pass takes the constant away, but would pass a step
			want = 0
		}
		if sound := between(enginetest.Next(e, 2)[0], 1, 2); slices.Min(sound) < want-1e-4 || slices.Max(sound) > want+1e-4 {
			t.Errorf("%q gives %v to %v", keys, slices.Min(sound), slices.Max(sound))
		}
	}
}

func TestAPeakFreezesLiveInputWhileTheDrySoundGoesOn(t *testing.T) {
	source := recording(rate, 2, func(seconds float64) float64 {
		if seconds > 0.3 && seconds < 0.4 {
			return sine(500, 0.4)(seconds)
		}
		return sine(2000, 0.02)(seconds)
	})
	for dry, want := range map[string]float64{"'off'": 0, "0": 0.02} {
		sound := play(t, source, live+"mode = 'continuous'\noffset = 0\nfreeze_peak = -12\ndry = "+dry, 2)[0]
		frozen := measure.NewSpectrum(between(sound, 0.6, 1.3), rate)
		if _, through := frozen.Strongest(1990, 2010); frozen.PowerShare(400, 600) < 0.9 || math.Abs(through-want) > 0.001 || noteAt(sound, 1.8) != 3 {
			t.Errorf("dry = %s: %.2f of the power is the frozen note, the input is at %.3f, and note %d follows", dry, frozen.PowerShare(400, 600), through, noteAt(sound, 1.8))
		}
	}
}

func TestFeedbackEchoesAndDiesAway(t *testing.T) {
	const keys = live + "mode = 'continuous'\noffset = '0.25s'\n"
	source := recording(rate, 0.1, noise(0.1))
	sound := enginetest.Next(start(t, stretchPatch(t, 2, keys+"feedback = 0.5"), source), 1.2)[0]
	if echo := level(between(sound, 0.55, 0.88), between(sound, 0.2, 0.53)); math.Abs(echo+6) > 1.5 {
		t.Errorf("the second echo is at %.1f dB", echo)
	}
	// Many voices agree on a constant, and on much more with a fixed offset.
	source = recording(rate, 0.5, func(seconds float64) float64 { return 0.02 + sine(90, 0.02)(seconds) })
	source.Channels[0][99] = float32(math.NaN())
	for _, keys := range []string{"voices = 64", "voices = 32\noffset = 0\nlength = '10ms'", "gain = 12"} {
		sound := play(t, source, live+"mode = 'continuous'\nbuffer = '1s'\nfeedback = 0.8\n"+keys, 5)[0]
		if left := level(between(sound, 4, 5), between(sound, 0, 0.5)); !(left < -30) {
			t.Errorf("%q is at %.1f dB after 4 s", keys, left)
		}
	}
}

func TestThePlayerFreezesSkipsAndSeesTheGrains(t *testing.T) {
	p := stretchPatch(t, 2, "factor = 2\nspan = '0.5s'\nstep = '1s'")
	e := start(t, p, recording(rate, 2, scale))
	shown := func(seconds float64) *layer.Display {
		enginetest.Next(e, seconds)
		displays := []*layer.Display{layer.NewDisplay()}
		e.Display(displays, make([]*patch.Table, 1))
		return displays[0]
	}
	headAt := func(d *layer.Display, seconds float64) {
		t.Helper()
		if len(d.Marks) < 15 || d.Grains != 16 || len(d.Outline) != 125 || math.Abs(float64(d.Heads[0].Position)*2-seconds) > 0.02 {
			t.Fatalf("%d marks of %d grains, %d bins, heads %v; want the head at %v s", len(d.Marks), d.Grains, len(d.Outline), d.Heads, seconds)
		}
		for _, mark := range d.Marks {
			if math.Abs(float64(mark.Position)*2-seconds) > 0.08 || mark.Speed != 1 || math.Abs(float64(mark.Degrees)) != 30 {
				t.Fatalf("a grain is at %+v", mark)
			}
		}
	}
	change := func(key, value string) {
		var err error
		if p, err = p.With(patch.Setting{Key: key, Value: value}); err != nil || e.Apply(p) != nil {
			t.Fatal("the change was refused:", err)
		}
	}
	headAt(shown(0.4), 0.2)
	change("stretch.freeze", "true")
	headAt(shown(1), 0.2)
	change("stretch.freeze", "false")
	for _, kind := range []automaton.EditKind{automaton.Pause, automaton.Resume} {
		if err := e.Send(engine.GridEdit{Kind: kind}); err != nil {
			t.Fatal(err)
		} else if kind == automaton.Pause {
			headAt(shown(1), 0.2)
		}
	}
	if err := e.Send(engine.Action{Key: patch.StretchNext}); err != nil {
		t.Fatal(err)
	}
	headAt(shown(0.4), 1.2)
	change("stretch.start", "0.5s")
	headAt(shown(0.4), 0.7)
}

func TestOddSourcesPlay(t *testing.T) {
	for _, frames := range []float64{1, 7, 40, 300} {
		for _, keys := range []string{"pitch = 48\nharmonics = [32]\nspeed = 8", "paired = true", "mode = 'continuous'", "mode = 'fixed'", "direction = 'alternate'\nfactor = 1e12\nfollow = true"} {
			if peak := measure.Peak(play(t, recording(rate, (frames+0.5)/rate, sine(900, 0.1)), keys, 0.1)[0]); !(peak < 1) {
				t.Errorf("%v frames, %q: the peak is %v", frames, keys, peak)
			}
		}
	}
	if _, err := engine.New(stretchPatch(t, 1, live), engine.Options{}); err == nil {
		t.Error("the layer started without the input that it reads")
	}
	huge := enginetest.Parse(t, "output.rate = 768000\n[stretch]\nbuffer = '600s'\n"+live)
	if _, err := engine.New(huge, engine.Options{Input: &microphone{sound: recording(rate, 1, scale)}}); err == nil {
		t.Error("a delay line of 1.8 GB was made")
	}
}

func TestAnInputThatBeginsFrozenIsLetInFirst(t *testing.T) {
	sound := play(t, recording(rate, 2, scale), "source = 'input'\nmode = 'continuous'\nfreeze = true\noffset = '0.1s'", 3)[0]
	if note := noteAt(sound, 2.8); note != 3 || measure.RMS(between(sound, 2.5, 3)) < 0.05 {
		t.Errorf("it holds note %d at %.3f", note, measure.RMS(between(sound, 2.5, 3)))
	}
}
