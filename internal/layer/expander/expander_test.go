package expander_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const (
	rate = 16000
	// plain makes the grains of factor 1 sum to their source.
	plain = "scatter = '0s'\noverlap = '0s'\n"
)

func parse(t *testing.T, keys string) *patch.Patch {
	t.Helper()
	return enginetest.Parse(t, fmt.Sprintf("output.rate = %d\n%s", rate, withTable(keys)))
}

// withTable puts the keys in [expander], after those that name their own table.
func withTable(keys string) string {
	before, after, found := strings.Cut(keys, "---\n")
	if !found {
		before, after = "", keys
	}
	return before + "[expander]\n" + after
}

func start(t *testing.T, keys string, sound func(float64) float64) *engine.Engine {
	t.Helper()
	return enginetest.Start(t, parse(t, keys), engine.Options{Input: &enginetest.Signal{Rate: rate, At: sound}})
}

func perform(t *testing.T, e *engine.Engine, action *patch.Param) {
	t.Helper()
	if err := e.Send(engine.Action{Key: action}); err != nil {
		t.Fatal(err)
	}
}

func part(samples []float32, from, to float64) []float32 {
	return samples[int(from*rate):int(to*rate)]
}

// extent is the first and last second at which there is sound.
func extent(samples []float32) (first, last float64) {
	first = math.NaN()
	for i, sample := range samples {
		if math.Abs(float64(sample)) > 1e-9 {
			if last = float64(i) / rate; math.IsNaN(first) {
				first = last
			}
		}
	}
	return first, last
}

func pitchOf(samples []float32) float64 {
	hz, _ := measure.NewSpectrum(samples, rate).Strongest(20, rate/2)
	return hz
}

func TestConforms(t *testing.T) {
	for _, keys := range []string{
		"buffer = '0.25s'\nfactor = 1.3\nmode = 'continuous'\nfeedback = 0.6\nvary = 0.5\nsize = '50ms'\ndry = 0.2",
		"output.channels = 8\n---\nbuffer = '0.3s'\nmode = 'dual'\nfactor = { min = 0.5, max = 4, grid = 2 }\ncues = ['0.4s']\nharmonize = 0.5\nreverse = true",
		"buffer = '0.25s'\nfactor = 0.9\ncues = ['0.1s', '0.6s']",
		"output.layout = 'ambix'\n---\nbuffer = '0.25s'\ngranulate = true\nfrom = 0.2\nto = 0.4\nfactor = 2\nphase = { min = 0, max = 1 }\nspread = 3",
	} {
		enginetest.Conform(t, parse(t, keys), 1, func() engine.Input { return &enginetest.Signal{Rate: rate, At: enginetest.Sine(330, 0.4)} })
	}
}

func TestPitchAndLevelAreKept(t *testing.T) {
	needs.Time(t)
	for keys, want := range map[string]float64{
		"factor = 10": 440, "factor = 3\nreverse = true": 440, "buffer = '4s'\nfactor = 0.7": 440,
		"shift = 7": 659.26, "transpose = -40\nstep = 10": 349.23,
	} {
		sound := part(enginetest.Next(start(t, keys, enginetest.Sine(440, 0.4)), 3.8)[0], 1.3, 3.8)
		hz, gain := pitchOf(sound), measure.Decibels(measure.RMS(sound)*math.Sqrt2/0.4)
		if math.Abs(hz-want) > 4 || gain < -6 || gain > 0 {
			t.Errorf("%q: %.1f Hz at %+.1f dB", keys, hz, gain)
		}
	}
}

func TestTimingToTheMillisecond(t *testing.T) {
	for keys, want := range map[string][2]float64{
		"factor = 3":    {0.001, 1.501},
		"factor = 0.25": {0.376, 0.501},
		"factor = 2\nrecord = false\ncues = ['333ms']":   {0.334, 1.334},
		"factor = { ramp = [['0.2s', 1], ['0.2s', 4]] }": {0.001, 1.404},
	} {
		first, last := extent(enginetest.Next(start(t, "buffer = '0.5s'\n"+keys, func(float64) float64 { return 0.4 }), 1.7)[0])
		if !(math.Abs(first-want[0]) < 0.001 && math.Abs(last-want[1]) < 0.001) {
			t.Errorf("%q: it sounds from %.4f to %.4f s, want %v", keys, first, last, want)
		}
	}
}

func TestAtFactor1EveryVoiceIsWithin8Milliseconds(t *testing.T) {
	blip := func(s float64) float64 { return max(0, 0.4-math.Abs(s-0.53)*2000) }
	for channel, samples := range enginetest.Next(start(t, "output.channels = 8\n---\nfactor = 1", blip), 1) {
		if first, last := extent(samples); !(first > 0.53 && last < 0.5385) {
			t.Errorf("channel %d sounds from %.4f to %.4f s", channel, first, last)
		}
	}
}

func TestExtremeKeys(t *testing.T) {
	enginetest.Stress(t, parse(t, "buffer = '0.25s'"), patch.Expander)
}

func TestAnEventComesAtItsStretchedTime(t *testing.T) {
	blip := func(s float64) float64 { return enginetest.Sine(1000, 0.4)(s) * math.Exp(-(s-0.5)*(s-0.5)/9e-6) }
	sound := enginetest.Next(start(t, "output.channels = 1\n---\nbuffer = '1s'\nfactor = 8\nsize = '80ms'\n"+plain, blip), 6)[0]
	var moment, energy float64
	for i, sample := range sound {
		moment, energy = moment+float64(i)*float64(sample*sample), energy+float64(sample*sample)
	}
	if centre := moment / energy / rate; math.Abs(centre-4.001) > 0.005 {
		t.Errorf("the event is centred on %.4f s", centre)
	}
}

// At factor 1 the output is the input 1 ms later, through every change of buffers.
func TestAContinuousRunNeitherDriftsNorDips(t *testing.T) {
	seconds := 30.0
	if testing.Short() {
		seconds = 5
	}
	input := enginetest.Sine(313.7, 0.4)
	sound := enginetest.Next(start(t, "mode = 'continuous'\nfactor = 1\nbuffer = '0.77s'\n"+plain, input), seconds)[0]
	for i := rate / 50; i < len(sound); i++ {
		if want := input(float64(i)/rate - 0.001); math.Abs(float64(sound[i])-want) > 0.004 {
			t.Fatalf("at %.4f s the output is %.4f, want %.4f", float64(i)/rate, sound[i], want)
		}
	}
}

func TestAContinuousExpansionHasNoGapAndFollowsTheInput(t *testing.T) {
	tune := func(s float64) float64 { return enginetest.Sine(300+200*math.Floor(s/1.85), 0.4)(s) }
	sound := enginetest.Next(start(t, "mode = 'continuous'\nfactor = 4\nbuffer = '0.5s'", tune), 5.6)
	for at := 0.1; at < 5.4; at += 0.1 {
		if level := math.Hypot(measure.RMS(part(sound[0], at, at+0.1)), measure.RMS(part(sound[1], at, at+0.1))); level < 0.07 {
			t.Errorf("the level at %.1f s is %.3f", at, level)
		}
	}
	for pass, want := range []float64{300, 500, 700} {
		if hz := pitchOf(part(sound[0], 1.9*float64(pass)+0.2, 1.9*float64(pass)+1.7)); math.Abs(hz-want) > 5 {
			t.Errorf("take %d is at %.1f Hz", pass, hz)
		}
	}
}

func TestNothingClicks(t *testing.T) {
	const hz, amplitude = 60, 0.4
	input := func(s float64) float64 { return amplitude * math.Cos(2*math.Pi*hz*s) }
	for _, keys := range []string{
		"factor = 2", "factor = 0.3", "factor = 1\nshift = 12", "factor = 1\nreverse = true", "mode = 'dual'\nfactor = 1.5",
		"mode = 'continuous'\nfactor = 1.2", "granulate = true\nfrom = 0.9\nfactor = 1", "factor = { min = 0.05, max = 9, lfo = 3, wave = 'square' }",
	} {
		e := start(t, "buffer = '0.4s'\n"+keys, input)
		sound := enginetest.Next(e, 0.2137)[0]
		for _, next := range []struct {
			action  *patch.Param
			seconds float64
		}{
			{patch.ExpanderStart, 1.1}, {patch.ExpanderReplay, 0.153}, {patch.ExpanderStart, 0.004}, {patch.ExpanderStart, 0.131},
			{patch.ExpanderReplay, 0.09}, {patch.ExpanderStop, 0.1}, {patch.ExpanderReplay, 0.7},
		} {
			perform(t, e, next.action)
			sound = append(sound, enginetest.Next(e, next.seconds)[0]...)
		}
		// The sine's own kink is 0.0002, and a grain that is cut makes a hundred times that.
		if kink := measure.Kink(sound); kink > 0.002 || measure.Peak(sound) < 0.1 {
			t.Errorf("%q: kink %.4f, peak %.2f", keys, kink, measure.Peak(sound))
		}
	}
}

func TestStopReplayAndStart(t *testing.T) {
	tune := func(s float64) float64 { return enginetest.Sine(300+400*math.Floor(s), 0.4)(s) }
	e := start(t, "buffer = '0.5s'", tune)
	enginetest.Next(e, 1)
	perform(t, e, patch.ExpanderStop)
	if _, last := extent(enginetest.Next(e, 0.2)[0]); last > 0.02 {
		t.Errorf("it sounds %.3f s after a stop", last)
	}
	perform(t, e, patch.ExpanderReplay)
	replayed := pitchOf(enginetest.Next(e, 0.9)[0])
	perform(t, e, patch.ExpanderStart)
	if recorded := pitchOf(enginetest.Next(e, 0.9)[0]); math.Abs(replayed-300) > 8 || math.Abs(recorded-1100) > 8 {
		t.Errorf("the replay is at %.0f Hz and the new take at %.0f Hz", replayed, recorded)
	}
}

func TestFeedbackRingsAndIsBounded(t *testing.T) {
	note := func(s float64) float64 { return enginetest.Sine(440, 0.3)(min(s, 1)) }
	for _, keys := range []string{plain, "overlap = '20ms'\n", "shift = 1\n"} {
		e := start(t, "mode = 'continuous'\nfactor = 1\nfeedback = 1\n"+keys, note)
		sound := enginetest.Next(e, 4)[0]
		if peak, tail := measure.Peak(sound), measure.RMS(part(sound, 1.02, 1.3)); !(peak <= 0.3+0.5+0.01 && tail > 0.002) {
			t.Errorf("%q: peak %.3f, tail %.4f", keys, peak, tail)
		}
	}
}

func TestGrainsNAndNPlus8ShareChannelN(t *testing.T) {
	needs.Time(t)
	sound := enginetest.Next(start(t, `output.channels = 8
---
mode = "dual"
factor2 = 5
spread = 1
shift2 = 1
transpose = [0, 1, 2, 3, 4, 5, 6, 7, -17, -16, -15, -14, -13, -12, -11, -10]`, enginetest.Sine(1000, 0.4)), 2)
	for channel, samples := range sound {
		spectrum, spread := measure.NewSpectrum(samples, rate), []int{1, 1, -1, -1}[channel%4]
		for row, band := range [][2]float64{{850, 2000}, {200, 850}} {
			want := 1000 * layer.Ratio(float64(channel-16*row+spread))
			if hz, _ := spectrum.Strongest(band[0], band[1]); math.Abs(hz-want) > 6 {
				t.Errorf("channel %d, row %d: %.1f Hz, want %.1f", channel, row, hz, want)
			}
		}
	}
}

func TestRandomAndHarmonisedPitch(t *testing.T) {
	spectrumOf := func(keys string) measure.Spectrum {
		return measure.NewSpectrum(enginetest.Next(start(t, keys, enginetest.Sine(1000, 0.4)), 4)[0], rate)
	}
	if chord := spectrumOf("harmonize = 1\nchord = [-12, 7]"); chord.PowerShare(480, 520) < 0.2 || chord.PowerShare(480, 520)+chord.PowerShare(1478, 1518) < 0.99 {
		t.Error("the harmonised grains are not on the chord")
	}
	if loose := spectrumOf("detune = 200"); loose.PowerShare(875, 1140) < 0.99 || loose.PowerShare(980, 1020) > 0.5 {
		t.Error("the detuned grains do not fill 200 cents to each side")
	}
}

func TestFilesAsTheSourceAndInTheBuffers(t *testing.T) {
	low := enginetest.WriteSound(t, 44100, 0.5, enginetest.Sine(300, 0.4))
	high := enginetest.WriteSound(t, 8000, 1, func(s float64) float64 { return enginetest.Sine(700+400*math.Floor(2*s), 0.4)(s) })
	for keys, want := range map[string]float64{
		"source = " + low: 300,
		"mode = 'dual'\nbalance = -1\nfile = " + low + "\nfile2 = " + high:             300,
		"mode = 'dual'\nbalance = 1\nfactor2 = 9\nfile = " + low + "\nfile2 = " + high: 700,
		"granulate = true\nfactor = 0.1\nfrom = 0.7\nto = 0.75\nfile = " + high:        1100,
	} {
		e := enginetest.Start(t, parse(t, keys), engine.Options{})
		if hz := pitchOf(enginetest.Next(e, 2)[0]); math.Abs(hz-want) > 5 || len(e.Report()) > 0 {
			t.Errorf("%q: %.1f Hz, %q", keys, hz, e.Report())
		}
	}
}

func TestGaugesCountDown(t *testing.T) {
	e := start(t, "mode = 'dual'\nfactor = 10\nfactor2 = 0.25", enginetest.Sine(440, 0.4))
	enginetest.Next(e, 1)
	display := layer.NewDisplay()
	e.Display([]*layer.Display{display}, make([]*patch.Table, 1))
	want := []layer.Gauge{{Label: "recording", Left: 3, Total: 4}, {Label: "play 1", Left: 39, Total: 40}, {Label: "delay 1"}, {Label: "play 2", Left: 3, Total: 4}, {Label: "delay 2", Left: 2, Total: 3}}
	if !slices.EqualFunc(display.Gauges, want, func(a, b layer.Gauge) bool {
		return a.Label == b.Label && math.Abs(a.Left-b.Left) < 0.012 && math.Abs(a.Total-b.Total) < 0.012
	}) {
		t.Errorf("the gauges are %v", display.Gauges)
	}
	if len(display.Marks) != 8 || len(display.Heads) != 4 || display.Outline[100] < 0.39 || display.Outline[200] != 0 {
		t.Errorf("%d marks, heads %v", len(display.Marks), display.Heads)
	}
}

func TestTheResponseIsFlatWhereGrainsKeepPace(t *testing.T) {
	tones := []float64{125, 187, 250, 375, 500, 750, 1000, 3250}
	chord := func(s float64) (sum float64) {
		for _, hz := range tones {
			sum += enginetest.Sine(hz, 0.05)(s)
		}
		return sum
	}
	for keys, ratio := range map[string]float64{
		"factor = 1": 1, "output.channels = 1\n---\nfactor = 1": 1, "output.channels = 4\n---\nfactor = 1": 1, "factor = 2\nshift = -12": 0.5,
	} {
		sound := enginetest.Next(start(t, keys, chord), 1)
		// Every channel is in phase with the first, so a mono sum is flat too.
		for i, sample := range sound[len(sound)-1] {
			sound[0][i] = (sound[0][i] + sample) / 2
		}
		spectrum := measure.NewSpectrum(part(sound[0], 0.3, 1), rate)
		for _, hz := range tones {
			if _, amplitude := spectrum.Strongest(ratio*hz-3, ratio*hz+3); math.Abs(measure.Decibels(amplitude/0.05)) > 1 {
				t.Errorf("%q: %v Hz comes out at %+.1f dB", keys, hz, measure.Decibels(amplitude/0.05))
			}
		}
	}
}
