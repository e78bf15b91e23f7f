package scene_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const rate = 48000

// tone is 200 ms of steady partials at an amplitude of 0.1.
func tone(hertz ...float32) *template.Template {
	t := &template.Template{Kind: template.Sines, Hop: 0.005}
	for _, hz := range hertz {
		track := template.Track{Hertz: slices.Repeat([]float32{hz}, 41), Amplitudes: slices.Repeat([]float32{0.1}, 41)}
		track.Amplitudes[0], track.Amplitudes[40] = 0, 0
		t.Tracks = append(t.Tracks, track)
	}
	return t
}

// wide has enough partials for the inverse FFT: 1000 Hz, and many far weaker ones.
func wide() *template.Template {
	t := tone(1000)
	for i := range 250 {
		t.Tracks = append(t.Tracks, template.Track{Hertz: []float32{3000 + 10*float32(i), 3000}, Amplitudes: []float32{1e-5, 0}})
	}
	return t
}

func sound(kind template.Kind, samples ...[]float32) *template.Template {
	return &template.Template{Kind: kind, Sound: &soundfile.Sound{Rate: rate, Channels: samples}}
}

func noise(seed uint64, frames int) []float32 {
	random, samples := rand.New(rand.NewPCG(seed, 1)), make([]float32, frames)
	for i := range samples {
		samples[i] = float32(0.02 * random.NormFloat64())
	}
	return samples
}

var (
	glide = &template.Template{Kind: template.Sines, Hop: 0.1, Tracks: []template.Track{
		{Hertz: []float32{1000, 2000, 3000}, Amplitudes: []float32{0.1, 0.1, 0.1}},
		{Start: 8, Hertz: []float32{500, 500, 500}, Amplitudes: []float32{0.1, 0.1, 0.1}},
	}}
	gabor = &template.Template{Kind: template.Grains, Grains: []template.Grain{
		{Onset: 0.01, Length: 0.05, Hertz: 700, Amplitude: 0.2, Phase: -0.3}, {Onset: 0.02, Length: 0.004, Hertz: 4000, Amplitude: 0.1, Phase: 0.1},
	}}
)

// parse returns a patch in a folder of made templates.
func parse(t testing.TB, text string) (*patch.Patch, error) {
	t.Helper()
	dir, click := t.TempDir(), make([]float32, 200)
	click[10] = 0.01
	var harmonics []float32
	for i := range 10 {
		harmonics = append(harmonics, 200*float32(i+1))
	}
	for name, made := range map[string]*template.Template{
		"tone": tone(1000), "high": tone(4000), "rich": tone(harmonics...), "glide": glide, "wide": wide(), "gabor": gabor,
		"click": sound(template.Transient, click), "beep": sound(template.Transient, tone(1000).Render(rate).Channels[0]),
		"hiss": sound(template.Background, noise(1, rate/2), noise(2, rate/2)),
	} {
		if !strings.Contains(text, name+".") {
			continue
		}
		if err := made.Save(filepath.Join(dir, name+".toml"), outfile.Replace); err != nil {
			t.Fatal(err)
		}
	}
	for name, content := range map[string]string{
		"newer.toml": "version = 2\nkind = 'sines'\ncolour = 3",
		"inner.toml": "duration = '200ms'\n[grid]\ncols = 1\nrows = 1\n[particles]\nfrequencies = 700",
		"self.toml":  "duration = '1s'\n[loop.a]\ntemplate = 'self.toml'",
		"stuck.star": "x = 0\nwhile True:\n    x += 1\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return patch.Parse(disk.Files, "scene.voices = 32\n"+text, "test", dir)
}

func mustParse(t testing.TB, text string) *patch.Patch {
	t.Helper()
	p, err := parse(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func render(t *testing.T, text string, seconds float64) [][]float32 {
	t.Helper()
	return enginetest.Next(enginetest.Start(t, mustParse(t, text), engine.Options{}), seconds)
}

func strongest(samples []float32) (hz, amplitude float64) {
	return measure.NewSpectrum(samples, rate).Strongest(5, 23000)
}

// end is the seconds at which a sound last passes a level.
func end(samples []float32, level float32) float64 {
	last := len(samples) - 1
	for last > 0 && max(samples[last], -samples[last]) < level {
		last--
	}
	return float64(last) / rate
}

// clicks returns the frames at which the click template was started.
func clicks(samples []float32) (frames []int) {
	for i := 10; i+1 < len(samples); i++ {
		if samples[i] > 0.004 && samples[i] > samples[i-1] && samples[i] >= samples[i+1] {
			frames = append(frames, i-10)
		}
	}
	return frames
}

func TestAWholeSceneKeepsTheContract(t *testing.T) {
	enginetest.Conform(t, mustParse(t, `
[grid]
width = 20
height = 20
[template.both]
file = "rich.toml"
morph = "glide.toml"
blend = { min = 0, max = 1, lfo = "3Hz" }
time = 0.3
gain = -20
[template.air]
file = "hiss.toml"
segment = "50ms"
[bag.mix]
templates = ["both", { template = "beep.toml", randomness = 1 }, "gabor.toml", "wide.toml", { template = "air", once = true }]
density = { min = 20, max = 60, lfo = "2Hz" }
periodicity = 0.3
pan = { min = -1, max = 1, map = "logistic" }
[loop.flock]
template = "tone.toml"
trigger = "grid"
pitch = { min = -12, max = 12, grid = "each" }
gain = -20
time = 0.2
[script.lead]
code = """
while True:
    play("click.toml", pan = random(-1, 1))
    set("bag.mix.gain", random(-12, 0))
    wait(0.07)
"""`), 0.6, nil)
}

func TestTimeAndPitchAreIndependent(t *testing.T) {
	needs.Time(t)
	for _, c := range []struct {
		file         string
		time, factor float64
	}{
		{"tone.toml", 1, 1}, {"tone.toml", 5, 0.02}, {"tone.toml", 0.1, 20}, {"tone.toml", 0.01, 10}, {"wide.toml", 2, 0.5},
		{"beep.toml", 1, 1}, {"beep.toml", 3, 1}, {"beep.toml", 1, 3}, {"beep.toml", 0.5, 0.5}, {"beep.toml", 0.5, 2}, {"beep.wav", 2, 12},
	} {
		seconds := 0.2 * c.time
		out := render(t, fmt.Sprintf("[template.a]\nfile = %q\ntime = %v\npitch = %v", c.file, c.time, 12*math.Log2(c.factor)), 1.5*seconds)[0]
		hz, amplitude := strongest(out[:int(seconds*rate)])
		if got := end(out, 0.01); math.Abs(measure.Cents(hz, 1000*c.factor)) > 5 || math.Abs(amplitude-0.1) > 0.005 || math.Abs(got/seconds-1) > 0.04 {
			t.Errorf("%+v gives %.1f Hz at %.3f for %.4f s", c, hz, amplitude, got)
		}
	}
}

func TestSinesGlideCleanlyAndAPartialIsUsedAgain(t *testing.T) {
	out := render(t, "[template.a]\nfile = 'glide.toml'\ntime = 2\npitch = -12", 2.1)[0]
	for seconds, want := range map[float64]float64{0.1: 750, 0.3: 1250, 1.8: 250} {
		if hz, _ := strongest(out[int((seconds-0.03)*rate):int((seconds+0.03)*rate)]); math.Abs(hz-want) > 2 {
			t.Errorf("at %v s it is %.1f Hz, want %v", seconds, hz, want)
		}
	}
	if share, rest := measure.NewSpectrum(out[:rate*4/10], rate).PowerShare(450, 1550), measure.Peak(out[rate/2:rate*3/2]); share < 0.99999 || rest > 0 {
		t.Errorf("%.6f of the power is in the glide, and the rest peaks at %g", share, rest)
	}
}

func TestAnEventFollowsItsKeysWhileItSounds(t *testing.T) {
	for _, keys := range []string{
		`morph = "high.toml"` + "\n" + `blend = { ramp = [["0.2s", 0], ["0.21s", 0.5], ["0.5s", 0.5], ["0.51s", 1]] }`,
		`pitch = { ramp = [["0s", 0], ["0.7s", 24]] }` + "\npitches = [0, 12, 24]",
	} {
		out := render(t, "[template.a]\nfile = 'tone.toml'\ntime = 4\n"+keys, 0.8)[0]
		for seconds, want := range map[float64]float64{0.05: 1000, 0.3: 2000, 0.6: 4000} {
			if hz, amplitude := strongest(out[int(seconds*rate):][:rate/10]); math.Abs(hz-want) > 1 || math.Abs(amplitude-0.1) > 0.002 {
				t.Errorf("%s: at %v s it is %.1f Hz at %.3f", keys, seconds, hz, amplitude)
			}
		}
	}
}

func TestGaborGrainsSoundAsTheyWereFound(t *testing.T) {
	want := gabor.Render(rate).Channels[0]
	if difference := measure.Difference(want, render(t, "[template.a]\nfile = 'gabor.toml'", 0.1)[1]); difference > 1e-3 {
		t.Errorf("they differ by %g", difference)
	}
}

func TestThingsStartOnTheirFrame(t *testing.T) {
	const click = "[template.c]\nfile = 'click.toml'\n"
	for text, want := range map[string][]int{
		"[loop.a]\ntemplate = 'c'\ndensity = 4":                                                                {0, 12000, 24000, 36000},
		"[loop.a]\ntemplate = 'c'\ndensity = 4\nduration = '0.6s'":                                             {0, 12000, 24000},
		"[loop.a]\ntemplate = 'c'\ndensity = 4\ntimes = ['0.1s', '0.3s']":                                      {0, 14400, 28800, 43200},
		"[bag.a]\ntemplates = [{ template = 'c', once = true }]\ndensity = 9":                                  {0},
		"[timeline.a]\nevents = [{ at = '0.5s', template = 'c' }, { at = '10.021ms', template = 'c' }]":        {481, 24000},
		"[timeline.a]\nevents = [{ at = '0.4s', template = 'c' }]\ntimes = ['0s', '0.5s']":                     {24000},
		"[timeline.a]\nevents = [{ template = 'c' }, { at = '0.4s', template = 'a' }]":                         {0, 19200, 38400},
		"[timeline.a]\nevents = [{ at = '0.1s', template = 'b' }]\n[loop.b]\ntemplate = 'c'\ndensity = 2":      {4800, 28800},
		"[script.a]\ncode = '''\nwait(1001 / rate)\nplay('c')\nwait('0.5s')\nplay('c')'''":                     {1001, 25001},
		"[loop.b]\ntemplate = 'c'\ndensity = 5\n[script.a]\ncode = 'b = play(\"b\"); wait(0.5); stop(b)'":      {0, 9600, 19200},
		"[loop.b]\ntemplate = 'c'\n[script.a]\ncode = 'wait(0.5); set(\"loop.b.density\", 4)'":                 {0, 30000, 42000},
		"[script.a]\ncode = '''\ndef f(gap):\n wait(gap)\n play('c')\nspawn(f, 0.3)\nspawn(f, gap = 0.1)\n'''": {4800, 14400},
	} {
		if got := clicks(render(t, click+text, 0.99)[0]); !slices.Equal(got, want) {
			t.Errorf("%s\nstarts at %v, want %v", text, got, want)
		}
	}
}

func TestDensityHoldsAtAnyPeriodicityAndLikelihoodsAreKept(t *testing.T) {
	for _, periodicity := range []float64{0, 0.5} {
		out := render(t, fmt.Sprintf(`
[template.left]
file = "click.toml"
pan = -1
[template.right]
file = "click.toml"
pan = 1
[bag.a]
templates = [{ template = "left", likelihood = 3 }, "right"]
density = 500
periodicity = %v`, periodicity), 4)
		left, right := float64(len(clicks(out[0]))), float64(len(clicks(out[1])))
		frames, squares := clicks(out[0]), 0.0
		for i := range frames[1:] {
			squares += math.Pow(float64(frames[i+1]-frames[i])*left/(4*rate)-1, 2) / left
		}
		// Thinning to three quarters adds a quarter to the variance of the intervals.
		if want := 0.25 + 0.75*(1-periodicity)*(1-periodicity); math.Abs(left/1500-1) > 0.1 || math.Abs(right/500-1) > 0.15 || math.Abs(squares/want-1) > 0.2 {
			t.Errorf("periodicity %v: %v left and %v right, with a variance of %.2f", periodicity, left, right, squares)
		}
	}
}

func TestATimelineDealsOutItsPitchTableAndScalesWhatItHolds(t *testing.T) {
	out := render(t, `
[timeline.outer]
events = [{ template = "inner", time = 2, pitch = 12, gain = -6.0206, pan = -1 }]
[timeline.inner]
events = [{ template = "tone.toml" }, { at = "0.25s", template = "tone.toml", duration = "0.1s" }]
pitches = [0, -24]`, 1)
	first, amplitude := strongest(out[0][:rate*4/10])
	second, _ := strongest(out[0][rate/2 : rate*7/10])
	if last := end(out[0], 1e-4); math.Abs(first-2000) > 1 || math.Abs(second-500) > 1 || math.Abs(amplitude-0.0707) > 0.001 || last > 0.7 || last < 0.685 {
		t.Errorf("%.1f Hz at %.4f, then %.1f Hz until %.3f s", first, amplitude, second, last)
	}
	if right, kink := measure.Peak(out[1]), measure.Kink(out[0][rate/2:]); right > 1e-6 || kink > 5e-4 {
		t.Errorf("the right channel peaks at %g, and the cut has a kink of %g", right, kink)
	}
}

func TestRegionsTriggerOnTheirTick(t *testing.T) {
	p := mustParse(t, "[grid]\nwidth = 15\nheight = 15\n[loop.a]\ntemplate = 'click.toml'\ntrigger = 'grid'\nregions = [7]\nthreshold = 0.5")
	var want []int
	level, options := 1.0, engine.Options{}
	options.OnTick = func(tick *automaton.Tick, frame int64) {
		if level < 0.5 && tick.Levels[7] >= 0.5 && frame < 2*rate-20 {
			want = append(want, int(frame))
		}
		level = tick.Levels[7]
	}
	if got := clicks(enginetest.Next(enginetest.Start(t, p, options), 2)[0]); len(want) < 3 || !slices.Equal(got, want) {
		t.Errorf("starts at %v, want %v", got, want)
	}
}

func TestABackgroundOutlastsItsSourceAtItsLevel(t *testing.T) {
	out := render(t, "[template.a]\nfile = 'hiss.toml'\nduration = '1.5s'", 1.6)
	for _, samples := range out {
		if level, last := measure.RMS(samples[rate:rate*14/10]), end(samples, 1e-6); math.Abs(level/0.02-1) > 0.05 || math.Abs(last-1.5) > 0.006 {
			t.Errorf("its RMS is %.4f, and it ends at %.3f s", level, last)
		}
	}
	dull := render(t, "[template.a]\nfile = 'hiss.wav'\nbackground = true\nlevels = [-60, -60]", 0.5)[0]
	if share := measure.NewSpectrum(dull, rate).PowerShare(0, 8000); share < 0.9 {
		t.Errorf("without its top two levels, %.2f of the power is below 8 kHz", share)
	}
}

func TestAPatchIsATemplate(t *testing.T) {
	out := render(t, "[timeline.a]\nevents = [{ at = '0.1s', template = 'inner.toml', pitch = 12 }]", 0.5)[0]
	if hz, _ := strongest(out[rate/10 : rate*3/10]); math.Abs(hz-1400) > 2 || math.Abs(end(out, 1e-3)-0.3) > 0.01 {
		t.Errorf("it is %.1f Hz until %.3f s", hz, end(out, 1e-3))
	}
}

func TestAPlayerChangesKeysAndTablesWhileItPlays(t *testing.T) {
	p := mustParse(t, "[loop.a]\ntemplate = 'click.toml'\ndensity = 0.001")
	e := enginetest.Start(t, p, engine.Options{})
	enginetest.Next(e, 0.1)
	for _, c := range []struct {
		setting patch.Setting
		want    int
	}{{patch.Setting{Key: "loop.a.density", Value: "20"}, 10}, {patch.Setting{Key: "loop.a", Value: "false"}, 0}} {
		p, _ = p.With(c.setting)
		if err := e.Apply(p); err != nil {
			t.Fatal(err)
		}
		enginetest.Next(e, 0.075)
		if got := len(clicks(enginetest.Next(e, 0.5)[0])); got != c.want {
			t.Errorf("after %v it starts %d times in 0.5 s, want %d", c.setting, got, c.want)
		}
	}
}

func TestATimelineThatMultipliesItselfIsHeldAndReported(t *testing.T) {
	e := enginetest.Start(t, mustParse(t, `[timeline.a]
events = [{ template = "tone.toml" }, { at = "5ms", template = "a" }, { at = "7ms", template = "a" }]`), engine.Options{})
	if peak := measure.Peak(enginetest.Next(e, 0.1)[0]); !(peak <= 1) || !strings.Contains(strings.Join(e.Report(), " "), "scene skipped") {
		t.Errorf("it peaks at %g and reports %q", peak, e.Report())
	}
}

func TestBadScenesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"[loop.a]\ntemplate = 'newer.toml'":                      "newer.toml: the template has version 2",
		"[loop.a]\ntemplate = 'self.toml'":                       "self.toml contains itself",
		"[loop.a]\ntemplate = 'stuck.star'":                      "is a script",
		"[script.a]\nfile = 'stuck.star'":                        "test:3: script.a.file: stuck.star:",
		"[script.a]\ncode = 'play(\"a\")'":                       "contains itself without advancing (a > a)",
		"[template.a]\nfile = 'click.toml'\nmorph = 'tone.toml'": "both be templates of sines",
	} {
		if _, err := engine.New(mustParse(t, text), engine.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// BenchmarkHundredTemplates keeps 100 templates sounding, in blocks of 256 frames on one core.
func BenchmarkHundredTemplates(b *testing.B) {
	for _, c := range []struct{ name, file, pitch string }{
		{"sines-of-10-partials", "rich.toml", "{ min = -12, max = 12 }"},
		{"plain-transients", "beep.toml", "0"},
		{"vocoded-transients", "beep.toml", "{ min = -12, max = 12 }"},
	} {
		b.Run(c.name, func(b *testing.B) {
			p, _ := mustParse(b, fmt.Sprintf("[loop.a]\ntemplate = %q\ndensity = 500\ngain = -40\npitch = %s", c.file, c.pitch)).With(patch.Setting{Key: "scene.voices", Value: "256"})
			e := enginetest.Start(b, p, engine.Options{})
			enginetest.Next(e, 0.2)
			for block := planar.Make(2, 256); b.Loop(); {
				e.Render(block)
			}
			if report := e.Report(); len(report) > 0 {
				b.Fatal(report)
			}
			b.ReportMetric(float64(256*b.N)/rate/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}
