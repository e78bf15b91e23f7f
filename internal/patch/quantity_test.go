package patch

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/host/disk"
)

// typed applies settings written as on a command line to the default patch.
func typed(settings ...string) (*Patch, error) {
	var list []Setting
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		list = append(list, Setting{Key: key, Value: value, Origin: "--set"})
	}
	return Load(disk.Files, "", list...)
}

func mustType(t *testing.T, settings ...string) *Patch {
	t.Helper()
	p, err := typed(settings...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestWhatPeopleTypeIsUnderstood(t *testing.T) {
	for setting, want := range map[string]float64{
		"cloud.pitch=−7": -7, "cloud.pitch=– 7 semitones": -7, "cloud.pitch=+1 semitone": 1, "cloud.pitch=.5": 0.5,
		"cloud.pitch=010": 10, "output.gain=-6\u00a0dB": -6, "output.rate=48 000": 48000, "output.rate=44.1 kHz": 44100,
		"cloud.cutoff=1.1k": 1100, "cloud.cutoff=a4": 440, "cloud.cutoff=A5−1200c": 440, "grid.tick=1.5 seconds": 1.5,
		"reverb.decay=1 min 30 sec": 90, "stretch.offset=−20 ms": -0.02, "particles.snap=On": 1, "particles.snap=no": 0,
	} {
		key, _, _ := strings.Cut(setting, "=")
		param, _ := Find(key)
		p := mustType(t, setting)
		if got, stored := p.Number(param), mustParse(t, p.Resolved(), "").Number(param); got != want || stored != want {
			t.Errorf("%s gives %v, and %v once stored; want %v", setting, got, stored, want)
		}
	}
	if got := CloudCutoff.Of(mustType(t, "cloud.cutoff=[1 kHz, 2 kHz]")).List; fmt.Sprint(got) != "[1000 2000]" {
		t.Errorf("a list with units gives %v", got)
	}
}

func TestWhatCouldMeanTwoThingsIsRefusedWithItsCause(t *testing.T) {
	for setting, want := range map[string]string{
		"cloud.pitch=4 7":                  "for a list, write [4, 7]",
		"cloud.pitch=[4 7]":                "for a list, write [4, 7]",
		"cloud.pitch=4#7":                  `"4#7" is not allowed`,
		"cloud.pitch=4-7":                  "write { min = 4, max = 7 }",
		"cloud.pitch=4,7":                  "write 4.7, or [4, 7] for a list",
		"cloud.pitch=[4, 7":                "not a valid TOML table or list",
		"cloud.pitch={min=0,5, max=1}":     "write decimals with a point",
		"cloud.pitch={min=1 2, max=30}":    "[1, 2]",
		"cloud.frequency=220 440":          "write [220, 440]",
		"particles.frequencies=55 110":     "write [55, 110]",
		"particles.glide=0,5":              "a number has no comma: write 0.5",
		"grid.tick=1,500ms":                "write 1.500ms or 1500ms",
		"grid.tick=1 5ms":                  "is not allowed",
		"grid.k=1 2":                       "that is 2 numbers",
		"duration=1 0s":                    "is not allowed",
		`cloud.source="snd\bell.flac"`:     `the backslash of \b`,
		`cloud.source=["snd\take.flac"]`:   `the backslash of \t`,
		"loop.a.density=3":                 "there is no [loop.a] until loop.a.template is set",
		"grid.k={min=1,max=2,lfo='1 0Hz'}": "is not allowed",
	} {
		if _, err := typed(setting); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", setting, err, want)
		}
	}
	for text, want := range map[string]string{
		"cloud.pitch = −7":               "write a minus sign as a hyphen",
		"cloud.pitch = 4 7":              "as in [4, 7]",
		`cloud.source = "snd\bell.flac"`: `p.toml:1: cloud.source: in double quotes, the backslash of \b`,
		"a = []\n[a.b]":                  "not valid TOML",
	} {
		if _, err := Parse(disk.Files, text, "p.toml", ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestANameThatLooksLikeTOMLIsAName(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"[live] take.flac", "{a}.wav", "1 #2.wav", "[1] #2.wav", "'a' #2.wav"} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
		if got := CloudSource.Of(mustType(t, "cloud.source="+name))[0].Name; filepath.Base(got) != name {
			t.Errorf("%s became %s", name, got)
		}
	}
}

func TestTheKeyThatSaysWhatATablePlaysMakesIt(t *testing.T) {
	p := mustType(t, "template.a.file=preset:liquid", "loop.b.density=3", "loop.b.template=a")
	if loop := p.FindTable("loop.b"); p.FindTable("template.a") == nil || loop == nil || loop.Pacing().Density.Value(p) != 3 || !p.Has(Scene) {
		t.Errorf("the patch is\n%s", p.Resolved())
	}
}

func TestTheWindowsTimesAreInMilliseconds(t *testing.T) {
	for text, want := range map[string]string{
		"−20": `"−20ms"`, "2s": `"2s"`, "{ min = 1, max = 4, lfo = 2 }": `{ min = "1ms", max = "4ms", lfo = 2 }`,
	} {
		if got := mustParse(t, "", "", StretchOffset.SetTyped(text)).Text(StretchOffset.Param); got != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestAHugePatchIsRefusedBeforeItTakesMemory(t *testing.T) {
	var keys strings.Builder
	for i := range 50_000 {
		fmt.Fprintf(&keys, "key%d = 1\n", i)
	}
	cases := map[string]string{
		keys.String(): "p.toml:1001: the table passes the limit of 1000 keys",
		"cloud.pitch = [" + strings.Repeat("1,", 3_000_000) + "]":                 "the list passes the limit of 250000 values",
		"a = [" + strings.Repeat("["+strings.Repeat("1,", 2000)+"],", 1000) + "]": "limit of 1000000 values",
		"a = " + strings.Repeat("[", 1_000_000):                                   "nest at most 32 deep",
		strings.Repeat("a.", 1_000_000) + "a = 1":                                 "nest at most 32 deep",
	}
	if _, err := os.Stat("/dev/zero"); err == nil {
		cases["grid.init = '/dev/zero'"] = "larger than the limit of 64 MiB"
	}
	for text, want := range cases {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Parse(disk.Files, text, "p.toml", "")
		runtime.ReadMemStats(&after)
		if taken := (after.TotalAlloc - before.TotalAlloc) >> 20; err == nil || !strings.Contains(err.Error(), want) || taken > 400 {
			t.Errorf("%.30q took %d MiB and gave %.200v, want %s", text, taken, err, want)
		}
	}
	brackets := strings.Repeat("[.", 100)
	mustParse(t, "# it's "+brackets+"\ndescription = \"\"\"\\\"\"\""+brackets+"\"\"\"\" # \""+brackets, "")
}
