package template

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
)

var examples = []*Template{
	{Kind: Sines, Onset: 1.5, Hop: 0.25, Tracks: []Track{{Start: 1, Hertz: []float32{440, 440.5, 441}, Amplitudes: []float32{0.5, 0.5, 0.5}}}},
	{Kind: Grains, Grains: []Grain{{0.25, 0.125, 1000, 0.5, -0.25}}},
	{Kind: Transient, Onset: 2, Sound: &soundfile.Sound{Rate: 8000, Channels: [][]float32{{0, 1.5, -0.25}}}},
}

func TestATemplateSurvivesItsFile(t *testing.T) {
	dir := t.TempDir()
	var paths []string
	for i, want := range examples {
		path := filepath.Join(dir, string(rune('a'+i))+" it's.toml")
		if err := want.Save(path, outfile.Replace); err != nil {
			t.Fatal(err)
		}
		got, err := Read(disk.Files, path)
		if err == nil && got.Sound != nil {
			got.Sound.Form, got.Sound.Warnings = "", nil
		}
		if paths = append(paths, path); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
	if err := os.WriteFile(filepath.Join(dir, "patch.toml"), []byte("seed = 3"), 0o666); err != nil {
		t.Fatal(err)
	}
	if listed, err := List(disk.Files, dir); !slices.Equal(listed, paths) {
		t.Errorf("the folder lists %q, %v", listed, err)
	}
}

func TestARenderHasTheTemplatesEnergyAndPitch(t *testing.T) {
	samples := examples[0].Render(8000).Channels[0]
	if hz, amplitude := measure.NewSpectrum(samples[2000:], 8000).Strongest(20, 3000); math.Abs(hz-440.5) > 0.1 || math.Abs(amplitude-0.5) > 0.01 || measure.Peak(samples[:2000]) > 0 {
		t.Errorf("the track is %.2f Hz at %.3f", hz, amplitude)
	}
	for _, example := range examples[1:] {
		samples := example.Render(8000).Channels[0]
		if energy := math.Pow(measure.RMS(samples), 2) * float64(len(samples)) / 8000; math.Abs(example.Energy()/energy-1) > 0.02 {
			t.Errorf("%s claims an energy of %g, and has %g", example.Kind, example.Energy(), energy)
		}
	}
}

func TestBadTemplatesAreNamed(t *testing.T) {
	const sines = "version = 1\nkind = 'sines'\nhop = 0.01\n[[track]]\n"
	for text, want := range map[string]string{
		"\n": "is empty",
		"version = 1\nkind = 'sines'\nhop = '0.01'":                            "line 3: hop takes a number of seconds without quotes",
		"version = '1'\nkind = 'sines'":                                        "line 1: version takes a whole number",
		"version = 1.0\nkind = 'sines'":                                        "line 1: version takes a whole number",
		"version = 1\nkind = 3":                                                "line 2: kind takes a word",
		"version = 1\nkind = 'sines'\nonset = nan":                             "onset takes a number",
		"version = 1\nkind = 'sines'\nonset = 00:00:01":                        "onset takes a number",
		"version = 1\nkind = 'sines'\nhop.a = 1":                               "line 3: hop takes",
		"version = 1\nkind = 'sines'\n[hop]":                                   "line 3: hop takes",
		"version = 1\nkind = 'sines'\ntrack = 1":                               "line 3: track takes",
		"version = 1\nkind = 'sines'\ntrack = [{hz = 1}]":                      "takes",
		"version = 1\nkind = 'transient'\nsound = true":                        "line 3: sound takes",
		"version = 1\nkind = 'grains'\ngrains = [0, 1, 440, 1, 0]":             "line 3: grains takes a list of lists",
		sines + "start = 0.5":                                                  "line 5: start takes a whole number",
		sines + "hz = 440":                                                     "line 5: hz takes a list",
		sines + "hz = [1e99]":                                                  "line 5: hz takes a list",
		sines + "amplitude = [1,\n'2']":                                        "line 6: amplitude takes a list",
		"seed = 1":                                                             "not a template",
		"kind = 'sines'":                                                       "needs version = 1",
		"version = 2\nkind = 'sines'":                                          "newer Chaosynth",
		"version = 2\nkind = 'sines'\nhop = [1]":                               "newer Chaosynth",
		"version = 1\nkind = 'noise'":                                          "it takes sines, transient",
		"version = 1\nkind = 'sines'\nhops = 1":                                "line 3: a template has no key hops",
		"version = 1\nkind = 'sines'\nhop = ":                                  "line 3",
		"version = 1\nkind = 'sines'\nhop = nan":                               "need a hop",
		"version = 1\nkind = 'transient'":                                      "needs sound",
		"version = 1\nkind = 'background'\nsound = 'gone.wav'":                 "gone.wav",
		"version = 1\nkind = 'grains'\ngrains = [[0, 1, 440]]":                 "grain 1 is",
		sines + "hz = [1, 2]\namplitude = [1]":                                 "2 frequencies and 1 amplitudes",
		sines + "hz = [1, nan]\namplitude = [1, 1]":                            "negative or too large",
		sines + "start = 9223372036854775807\nhz = [1, 2]\namplitude = [1, 1]": "must lie between",
	} {
		if _, err := parse(disk.Files, text, t.TempDir()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
