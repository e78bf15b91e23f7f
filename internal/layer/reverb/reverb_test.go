package reverb_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/layer/reverb"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const rate = 48000

// reverberate passes a sound on channel 0 through the effect alone.
func reverberate(t testing.TB, text string, sound []float32, seconds float64) [][]float32 {
	p := enginetest.Parse(t, text)
	effect, err := reverb.New(layer.Setup{Patch: p, Rate: rate, Layout: p.Layout()})
	if err != nil {
		t.Fatal(err)
	}
	frames, channels := int(seconds*rate), p.Layout().Channels()
	out, view := planar.Make(channels, frames), planar.NewBuffer(channels, 0)
	copy(out[0], sound)
	now := &layer.Now{Rate: rate, Patch: p, Evaluator: modulation.NewEvaluator(1, p.Drivers()), Tick: &automaton.Tick{}}
	for from := 0; from < frames; from += layer.MaxBlock {
		now.Frame = int64(from)
		effect.Mix(view.View(out, from, min(from+layer.MaxBlock, frames)), now)
	}
	return out
}

// burst is a few cycles under a Hann window.
func burst(hz float64, frames int) []float32 {
	sound := make([]float32, frames)
	for i := range sound {
		sound[i] = float32(math.Sin(2*math.Pi*hz*float64(i)/rate) * math.Pow(math.Sin(math.Pi*float64(i)/float64(frames)), 2))
	}
	return sound
}

func energy(channels ...[]float32) (sum float64) {
	for _, samples := range channels {
		sum += math.Pow(measure.RMS(samples), 2) * float64(len(samples))
	}
	return sum
}

// decayTime is T20 by Schroeder's backward integration.
func decayTime(tail []float32) float64 {
	whole := energy(tail)
	left, from := whole, 0
	for i, sample := range tail {
		if left -= float64(sample) * float64(sample); left > whole*math.Pow(10, -0.5) {
			from = i
		} else if left < whole*math.Pow(10, -2.5) {
			return 3 * float64(i-from) / rate
		}
	}
	return math.Inf(1)
}

func TestConforms(t *testing.T) {
	enginetest.Conform(t, enginetest.Parse(t, "[reverb]"), 0.2, nil)
	enginetest.Conform(t, enginetest.Parse(t, `output = { layout = "5.1", rate = 8000 }
[reverb]
size = { min = 0.2, max = 3, lfo = 3 }
mix = { min = 0, max = 1 }
decay = { min = "0.1s", max = "600s", grid = 1 }
predelay = { min = "0s", max = "100ms", lfo = 2 }`), 0.5, nil)
}

func TestExtremeKeys(t *testing.T) {
	enginetest.Stress(t, enginetest.Parse(t, "output.rate = 4000\n[reverb]"), patch.Reverb)
}

func TestDecayTimes(t *testing.T) {
	needs.Time(t)
	for _, c := range []struct{ decay, size, hz, want float64 }{{0.8, 0.3, 500, 0.8}, {2.5, 1, 500, 2.5}, {2.5, 1, 5000, 1.25}, {5, 2, 500, 5}} {
		text := fmt.Sprintf("reverb = { mix = 1, decay = '%vs', size = %v }", c.decay, c.size)
		got := decayTime(reverberate(t, text, burst(c.hz, 200), 0.75*c.want+0.2)[0])
		t.Logf("%+v: %.3f s", c, got)
		if math.Abs(got/c.want-1) > 0.08 {
			t.Errorf("%+v: it decays in %.2f s", c, got)
		}
	}
}

// Abel and Huang's echo density is the share of samples beyond one standard deviation, over that of Gaussian noise.
func TestTheTailIsDenseAndUnrelatedBetweenChannels(t *testing.T) {
	tail := reverberate(t, "output.channels = 16\nreverb = { mix = 1, predelay = '0s' }", []float32{1}, 0.6)
	for _, ms := range []int{20, 40, 60, 80, 160, 400} {
		window, beyond := tail[0][(ms-10)*rate/1000:(ms+10)*rate/1000], 0.0
		deviation := measure.RMS(window)
		for _, sample := range window {
			if math.Abs(float64(sample)) > deviation {
				beyond++
			}
		}
		density := beyond / float64(len(window)) / math.Erfc(1/math.Sqrt2)
		t.Logf("echo density at %d ms: %.2f", ms, density)
		if ms >= 80 && density < 0.9 { // the diffusers span 69 ms
			t.Errorf("the echo density at %d ms is %.2f", ms, density)
		}
	}
	for a := range tail {
		for b := range a {
			product := 0.0
			for i := range tail[a] {
				product += float64(tail[a][i] * tail[b][i])
			}
			if correlation := product / math.Sqrt(energy(tail[a])*energy(tail[b])); math.Abs(correlation) > 0.15 {
				t.Errorf("channels %d and %d correlate by %.2f", a, b, correlation)
			}
		}
	}
}

func TestPowerIsKeptAndSharedByTheLayout(t *testing.T) {
	needs.Time(t)
	for layout, shares := range map[string][]float64{
		"channels = 1":     {1},
		"channels = 2":     {0.5, 0.5},
		"layout = '5.1'":   {0.2, 0.2, 0.2, 0, 0.2, 0.2},
		"layout = 'ambix'": {0.5, 1.0 / 6, 1.0 / 6, 1.0 / 6},
	} {
		sound := burst(800, 100)
		for channel, tail := range reverberate(t, "reverb = { mix = 1, decay = '1.5s' }\noutput."+layout, sound, 0.8) {
			if got := energy(tail) / energy(sound); math.Abs(got-shares[channel]) > 0.25*shares[channel] {
				t.Errorf("%s: channel %d has %.3f of the power, want %.3f", layout, channel, got, shares[channel])
			}
		}
	}
}

func TestPredelayAndDryMix(t *testing.T) {
	tail := reverberate(t, "reverb = { mix = 1, predelay = '100ms' }", []float32{1}, 0.2)[0]
	if first := slices.IndexFunc(tail, func(x float32) bool { return math.Abs(float64(x)) > 1e-6 }); first < 4800 || first > 4800+5*48 {
		t.Errorf("the reverb begins at frame %d", first)
	}
	sound := burst(300, 4800)
	if out := reverberate(t, "reverb.mix = 0", sound, 0.1); !slices.Equal(out[0], sound) {
		t.Error("mix = 0 changes the sound")
	}
}

func TestDrivenKeysNeitherClickNorRunAway(t *testing.T) {
	needs.Time(t)
	out := reverberate(t, `[reverb]
mix = { min = 0, max = 1, lfo = 3, wave = "square" }
decay = { min = "0.1s", max = "600s", lfo = 2, wave = "square" }
size = { min = 0.2, max = 3, lfo = 1.3, wave = "square" }
damping = { min = 100, max = 384000, lfo = 1.7, wave = "square" }
predelay = { min = "0s", max = "500ms", lfo = 1.1, wave = "square" }`, append(burst(100, 2*rate), float32(math.NaN())), 3)[1]
	if peak, kink := measure.Peak(out), measure.Kink(out); !(peak > 0.05 && peak < 3 && kink < 0.02) {
		t.Errorf("peak %g, kink %g", peak, kink)
	}
}

func BenchmarkSecond(b *testing.B) {
	for _, channels := range []int{2, 16} {
		b.Run(fmt.Sprint(channels, " channels"), func(b *testing.B) {
			e := enginetest.Start(b, enginetest.Parse(b, fmt.Sprintf("output.channels = %d\n[reverb]\n[cloud]\ndensity = 0", channels)), engine.Options{})
			block := planar.NewBuffer(e.Layout().Channels(), rate).First(rate)
			for b.Loop() {
				e.Render(block)
			}
		})
	}
}

func TestSwitchingItOnDoesNotClick(t *testing.T) {
	const sine = "grid = { cols = 1, rows = 1 }\nparticles = { frequencies = 200, amplitudes = -12 }\n"
	e := enginetest.Start(t, enginetest.Parse(t, sine), engine.Options{})
	before := measure.Kink(enginetest.Next(e, 0.2011)[0][rate/10:])
	if err := e.Apply(enginetest.Parse(t, sine+"reverb.mix = 0.5")); err != nil {
		t.Fatal(err)
	}
	if after := measure.Kink(enginetest.Next(e, 0.3)[0]); after > 3*before {
		t.Errorf("the kink grows from %.5f to %.5f", before, after)
	}
}

// From the end of its rise, the response keeps to the straight line in dB that its decay gives.
func TestAShortDecayIsOneSlope(t *testing.T) {
	for _, c := range []struct{ decay, size float64 }{{0.15, 1}, {0.3, 1}, {0.8, 1}, {0.6, 2.5}, {2.5, 1}} {
		text := fmt.Sprintf("reverb = { mix = 1, predelay = '0s', damping = 384000, decay = '%vs', size = %v }", c.decay, c.size)
		tail, span := reverberate(t, text, []float32{1}, 0.3*c.size), int(0.01*c.size*rate)
		var levels []float64 // with the decay taken out
		for from := 2 * span; from+span <= len(tail[0]) && float64(from) < c.decay*rate; from += span {
			levels = append(levels, 10*math.Log10(energy(tail[0][from:from+span], tail[1][from:from+span]))+60*float64(from)/(c.decay*rate))
		}
		spread, power := slices.Max(levels)-slices.Min(levels), 10*math.Log10(energy(tail...))
		if spread > 6 || math.Abs(power) > 1.5 {
			t.Errorf("%+v: it strays over %.1f dB from its slope, and has %.1f dB of the input's power", c, spread, power)
		}
	}
}
