package chaosynth_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"go.uber.org/goleak"

	"github.com/chaosynth/chaosynth"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, text string, options chaosynth.Options) *chaosynth.Synth {
	t.Helper()
	p, err := chaosynth.LoadPatchFS(fstest.MapFS{"a.toml": {Data: []byte(text)}}, "a.toml")
	must(t, err)
	s, err := chaosynth.New(p, options)
	must(t, err)
	t.Cleanup(s.Close)
	return s
}

// pull renders frames in blocks of a size, and returns the channels one after the other.
func pull(s *chaosynth.Synth, frames, size int) []float32 {
	sound, view := planar.Make(s.Channels(), frames), planar.NewBuffer(s.Channels(), 0)
	for from := 0; from < frames; from += size {
		s.Render(view.View(sound, from, min(from+size, frames)))
	}
	return slices.Concat(sound...)
}

const oneSine = "output.channels = 1\ngrid = { width = 16, height = 16, cols = 1, rows = 1 }\nparticles = { amplitudes = -20, frequencies = 200 }\n"

func TestEveryPresetRendersAsItIsWritten(t *testing.T) {
	needs.Time(t)
	for _, preset := range patch.Presets() {
		t.Run(preset.Name, func(t *testing.T) {
			t.Parallel()
			p, err := chaosynth.LoadPatch(preset.Name)
			must(t, err)
			p, err = p.With("duration", "300ms")
			must(t, err)
			options, path := chaosynth.Options{Rate: 16000}, filepath.Join(t.TempDir(), "a.wav")
			s, err := chaosynth.New(p, options)
			if errors.Is(err, engine.ErrNoInput) {
				t.Skip("it needs live input")
			}
			must(t, err)
			defer s.Close()
			must(t, chaosynth.WriteFile(t.Context(), path, p, options))
			written, err := soundfile.Read(disk.Files, path)
			must(t, err)
			const frames = 4000 // before the file's fade
			for i := range written.Channels {
				written.Channels[i] = written.Channels[i][:frames]
			}
			if difference := measure.Difference(pull(s, frames, 333), slices.Concat(written.Channels...)); !(difference < 1e-5) {
				t.Errorf("they differ by %.1f dBFS", measure.Decibels(difference))
			}
		})
	}
}

func TestEventsFallOnTheirFramesInAnyBlocksAndOrder(t *testing.T) {
	play := func(size int) []float32 {
		s := start(t, oneSine+"midi.release = '1ms'", chaosynth.Options{})
		must(t, s.Send(20_000, chaosynth.MIDI{0x80, 72, 0}))
		must(t, s.Send(5000, chaosynth.MIDI{0x90, 72, 127}))
		must(t, s.Send(12_000, chaosynth.SetNumber{Key: "particles.pitch", Number: 12}))
		return pull(s, 24_000, size)
	}
	sound := play(24_000)
	if !slices.Equal(sound, play(97)) {
		t.Error("the size of the blocks changes the sound")
	}
	for from, want := range map[int]float64{500: 200, 7500: 400, 15_000: 800} {
		if hz, _ := measure.NewSpectrum(sound[from:][:4000], 48_000).Strongest(50, 5000); math.Abs(hz-want) > 2 {
			t.Errorf("from frame %d it has %.0f Hz, want %.0f", from, hz, want)
		}
	}
	if peak := measure.Peak(sound[21_000:]); peak > 1e-4 {
		t.Errorf("after the note it peaks at %g", peak)
	}
}

func TestALoadKeepsTheRateAndTheSpeakers(t *testing.T) {
	s := start(t, oneSine, chaosynth.Options{Rate: 8000})
	other, err := chaosynth.LoadPatch("")
	must(t, err)
	other, err = other.With("particles.frequencies", "500")
	must(t, err)
	must(t, s.Send(1000, chaosynth.Load{Patch: other}))
	if hz, _ := measure.NewSpectrum(pull(s, 4000, 256)[2000:], 8000).Strongest(50, 3000); math.Abs(hz-500) > 10 || s.Err() != nil {
		t.Errorf("after the load it has %.0f Hz, and the error %v", hz, s.Err())
	}
}

func TestAKeyThatIsSetFirstHoldsFromTheFirstFrame(t *testing.T) {
	s := start(t, oneSine, chaosynth.Options{})
	must(t, s.Set("particles.pitch", 7))
	want := pull(start(t, strings.Replace(oneSine, "amplitudes", "pitch = 7, amplitudes", 1), chaosynth.Options{}), 3000, 500)
	if !slices.Equal(pull(s, 3000, 500), want) {
		t.Error("it differs from the patch with that key")
	}
}

func TestInputIsLateByTheLatencyUnlessFedAhead(t *testing.T) {
	for _, ahead := range []bool{false, true} {
		s := start(t, "output.channels = 1\nexpander = { dry = 1, level = -200 }", chaosynth.Options{InputChannels: 1})
		in, late := make([]float32, 3000), s.Latency()
		for i := range in {
			in[i] = 0.5 * float32(math.Sin(float64(i)/7))
		}
		fed := 0
		if ahead {
			fed, late = late, 0
			must(t, s.Feed([][]float32{in[:fed]}))
		}
		var out []float32
		for ; len(out) < 2000; fed += 50 {
			must(t, s.Feed([][]float32{in[fed : fed+50]}))
			out = append(out, pull(s, 50, 50)...)
		}
		if difference := measure.Difference(out[late:], in[:2000-late]); difference > 1e-5 {
			t.Errorf("fed ahead %v: the dry sound differs by %g from the input %d frames before", ahead, difference, late)
		}
	}
}

func TestRenderDoesNotAllocate(t *testing.T) {
	s := start(t, oneSine, chaosynth.Options{Realtime: true, InputChannels: 1})
	block := [][]float32{make([]float32, 256)}
	if count := testing.AllocsPerRun(200, func() {
		must(t, s.Feed(block))
		s.Render(block)
	}); count > 0 {
		t.Errorf("it allocates %v times a block", count)
	}
}

func TestWrongCallsAreExplained(t *testing.T) {
	s := start(t, oneSine, chaosynth.Options{})
	must(t, s.Send(9000, chaosynth.SetText{Key: "grid.k", Value: "3"}))
	_, noPatch := chaosynth.New(nil, chaosynth.Options{})
	s.Render([][]float32{{1}, {1}})
	for want, err := range map[string]error{
		"no such key":          s.Set("grid.kk", 1),
		"it takes":             s.Set("grid.k", math.NaN()),
		"cannot change":        s.Set("output.rate", 8000),
		"in order of time":     s.Send(10, chaosynth.SetNumber{Key: "grid.k", Number: 4}),
		"no MIDI":              s.Send(0, chaosynth.MIDI{1, 2, 3}),
		"which is off":         s.Send(0, chaosynth.Action("expander.start")),
		"radius":               s.Send(0, chaosynth.Paint{Radius: -1}),
		"InputChannels":        s.Feed([][]float32{{0}}),
		"no patch":             noPatch,
		"slice for each chann": s.Err(),
	} {
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "--") {
			t.Errorf("want %q and no flag, got %v", want, err)
		}
	}
}

func TestAPatchReadsOnlyItsOwnFiles(t *testing.T) {
	outside := filepath.Join(t.TempDir(), "outside.wav")
	p, err := chaosynth.LoadPatch("")
	must(t, err)
	p, err = p.With("duration", "200ms")
	must(t, err)
	must(t, chaosynth.WriteFile(t.Context(), outside, p, chaosynth.Options{}))
	sound, err := os.ReadFile(outside)
	must(t, err)

	p, err = chaosynth.LoadPatchFS(fstest.MapFS{
		"piece/a.toml": {Data: []byte("[loop.a]\ntemplate = 'hit.toml'\n[cloud]\nsource = '../b.wav'")}, "b.wav": {Data: sound},
		"piece/hit.toml": {Data: []byte("version = 1\nkind = 'transient'\nsound = '../b.wav'")},
	}, "piece/a.toml")
	must(t, err)
	s, err := chaosynth.New(p, chaosynth.Options{})
	must(t, err)
	defer s.Close()
	if peak := measure.Peak(pull(s, 9000, 9000)); peak < 0.01 {
		t.Errorf("it peaks at %g", peak)
	}
	if err := s.Send(0, chaosynth.SetText{Key: "cloud.source", Value: outside}); err == nil {
		t.Error("it read a file from outside")
	}
}
