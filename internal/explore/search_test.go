package explore

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// cheap is a base patch that is quick to screen and to render.
const cheap = "duration = '2s'\ngrid = { width = 48, height = 48 }\noutput = { rate = 12000, channels = 1 }\n"

func newSearch(t testing.TB, text string, tries, count int, names ...string) *Search {
	base := parse(t, text)
	return &Search{Base: base, Varied: must(Varied(base, names, nil)), Tries: tries, Count: count}
}

func chosen(t *testing.T, s *Search) []find {
	t.Helper()
	run := Run{Dir: t.TempDir()}
	finds, _, err := s.choose(t.Context(), run, must(s.Screen(t.Context(), run, Shard{1, 1})).trials)
	if err != nil || len(finds) != s.Count {
		t.Fatalf("%d finds, want %d: %v", len(finds), s.Count, err)
	}
	return finds
}

func TestFindsDifferInKindAndShareALevel(t *testing.T) {
	search, kinds := newSearch(t, cheap, 150, 5), map[string]bool{}
	for _, f := range chosen(t, search) {
		kinds[strings.Fields(f.character.Name)[1]] = true
		must(search.polish(t.Context(), &f, engine.Options{}))
		var sound []float32
		if err := play(t.Context(), f.patch, 24000, engine.Options{}, func(block [][]float32) error {
			sound = append(sound, block[0]...)
			return nil
		}); err != nil {
			t.Fatal(err)
		}
		over := max(measure.Decibels(measure.RMS(sound))-wantedRMS, measure.Decibels(measure.Peak(sound))-highestPeak)
		if over > 0.01 || over < -1.01 {
			t.Errorf("%s is %.2f dB from its level", f.character.Name, over)
		}
	}
	if len(kinds) < 4 {
		t.Errorf("five finds are of the kinds %v", kinds)
	}
}

func TestLateFailuresAreDropped(t *testing.T) {
	const freezesLate = `duration = "30s"
grid = { width = 48, height = 48, r1 = { ramp = [["20s", 2], ["21s", 100]] }, r2 = { ramp = [["20s", 3], ["21s", 100]] } }`
	dir := t.TempDir()
	result, err := newSearch(t, freezesLate, 8, 2, "k").Explore(t.Context(), Run{Dir: dir})
	if !errors.Is(err, ErrNothingLively) || result.Failed == 0 || result.Failed != result.Tally[Lively] {
		t.Errorf("got %+v, %v", result, err)
	}
	if left := must(os.ReadDir(dir)); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func TestOnlyTheNamedKeysVary(t *testing.T) {
	search := newSearch(t, cheap, 20, 2, "k", "pitch")
	for _, f := range chosen(t, search) {
		must(search.polish(t.Context(), &f, engine.Options{}))
		for _, table := range patch.Tables() {
			for _, param := range table.Params() {
				if !f.patch.Same(search.Base, param) && param.Key != "grid.k" && param.Key != "particles.pitch" {
					t.Errorf("%s changed", param.Key)
				}
			}
		}
	}
}

// warble is a second of a sine that leaps by a fifth and back some times a second.
func warble(hz, leaps float64) []float32 {
	samples, phase := make([]float32, profileRate), 0.0
	for i := range samples {
		phase += hz * (1 + 0.5*math.Mod(math.Floor(leaps*float64(i)/profileRate), 2)) / profileRate
		samples[i] = float32(math.Sin(2 * math.Pi * phase))
	}
	return samples
}

func TestProfileHearsSpectrumAndMotion(t *testing.T) {
	profile := func(hz, leaps float64) *Profile {
		p := must(profileOf(warble(hz, leaps)))
		p.Texture = nil
		return p
	}
	if octave := profile(1000, 0).distance(profile(2000, 0)); math.Abs(octave-1) > 0.1 {
		t.Errorf("an octave is a distance of %v", octave)
	}
	steady, slow, fast := profile(1000, 0).Motion[0], profile(1000, 2).Motion[0], profile(1000, 20).Motion[0]
	if steady > 0.001 || slow < 0.01 || fast < 5*slow {
		t.Errorf("the motion of 0, 2 and 20 leaps a second is %v, %v and %v", steady, slow, fast)
	}
	if _, err := profileOf(make([]float32, 10)); !errors.Is(err, errSilent) {
		t.Errorf("silence: %v", err)
	}
}

func TestLikeFindsTheRecordingsRegister(t *testing.T) {
	path := filepath.Join(t.TempDir(), "like.wav")
	for _, hz := range []float64{200, 2000} {
		file := must(os.Create(path))
		wav := must(soundfile.NewWAV(file, soundfile.Spec{Rate: profileRate, Channels: 1, Frames: profileRate}))
		if err := errors.Join(wav.Write([][]float32{warble(hz, 10)}), wav.Close(), file.Close()); err != nil {
			t.Fatal(err)
		}
		search := newSearch(t, cheap, 12, 1, "frequencies")
		var err error
		if search.Like, _, err = ReadProfile(t.Context(), path); err != nil {
			t.Fatal(err)
		}
		if got := math.Exp2(chosen(t, search)[0].character.Centre / 1200); math.Abs(math.Log2(got/hz)) > 1.2 {
			t.Errorf("the sound most like %v Hz lies around %.0f Hz", hz, got)
		}
	}
}

// dull is a search whose candidates fail within a few ticks.
func dull(t *testing.T, tries int) *Search {
	return newSearch(t, "grid = { width = 8, height = 8, r1 = 100, r2 = 100 }", tries, 1, "k")
}

func TestStoppedSearchGoesOn(t *testing.T) {
	search, shard := dull(t, 1200), Shard{2, 2}
	whole := must(search.Screen(t.Context(), Run{Dir: t.TempDir()}, shard))

	ctx, stop := context.WithCancel(t.Context())
	run := Run{Dir: t.TempDir(), Progress: func(string, int, int) { stop() }}
	if _, err := search.Screen(ctx, run, shard); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	path := search.journalPath(run.Dir, "2-of-2")
	if err := os.Truncate(path, must(os.Stat(path)).Size()-5); err != nil { // as a kill can
		t.Fatal(err)
	}
	again := must(search.Screen(t.Context(), Run{Dir: run.Dir}, shard))
	if again.Resumed != batchTries-1 || !reflect.DeepEqual(must(os.ReadFile(path)), must(os.ReadFile(whole.Journal))) {
		t.Errorf("resumed after %d, or the journals differ", again.Resumed)
	}
}

func TestMergeRefuses(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{"", "", "unfinished: 2/3, 3/3"},
		{`"version":1`, `"version":2`, "version 2"},
		{`"number":3`, `"number":4`, ":3: the journal is damaged"},
		{`"of":3`, `"of":0`, ":1: the journal is damaged"},
	} {
		run := Run{Dir: t.TempDir()}
		path := must(dull(t, 6).Screen(t.Context(), run, Shard{1, 3})).Journal
		if err := os.WriteFile(path, []byte(strings.Replace(string(must(os.ReadFile(path))), c.from, c.to, 1)), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Merge(t.Context(), run, nil, 0); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestPlaceReplacesNothing(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct{ text, want string }{{"one", "a"}, {"one", "a"}, {"two", "a-2"}, {"one", "a"}} {
		if got := must(place(dir, "a", file{".wav", []byte("same")}, file{".toml", []byte(c.text)})); got != c.want {
			t.Errorf("%s went to %s, want %s", c.text, got, c.want)
		}
	}
}
