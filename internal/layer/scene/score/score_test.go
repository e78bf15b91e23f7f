package score

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func follow(t *testing.T, text string, seed uint64) (Score, error) {
	t.Helper()
	p, err := patch.Parse(disk.Files, "[loop.a]\ntemplate = 'preset:liquid'", "test", "")
	if err != nil {
		t.Fatal(err)
	}
	return Run(Script{Name: "s.star", Text: text, Patch: p, Seed: seed, Seconds: 10}, new(Usage))
}

func TestStrandsShareOneClockAndTheirVariables(t *testing.T) {
	score, err := follow(t, `
count = [0]
def beat(gap, times):
    for i in range(times):
        count[0] += 1
        play("a", pitch = count[0])
        wait(gap)
spawn(beat, 2, 2)
spawn(beat, "1500ms", 3)
wait(1)
set("loop.a.pan", "{ min = -1, max = 1 }")
print(now())`, 1)
	var got []string
	for _, cue := range score.Cues {
		got = append(got, fmt.Sprint(cue.At, cue.Pitch, cue.Key != nil))
	}
	want := []string{"0 1 false", "0 2 false", "1 0 true", "1.5 3 false", "2 4 false", "3 5 false"}
	if err != nil || !slices.Equal(got, want) || score.Period != 0 || !slices.Equal(score.Printed, []string{"s.star at 1s: 1.0"}) {
		t.Errorf("got %q, %q, %v", got, score.Printed, err)
	}
}

func TestAnEndlessScriptIsFollowedPastItsDurationAndKeepsToItsSeed(t *testing.T) {
	const text = "while True:\n play('a', pan = random(-1, 1), pitch = choice([0, 7]))\n wait(2)"
	first, err := follow(t, text, 1)
	again, _ := follow(t, text, 1)
	other, _ := follow(t, text, 2)
	if err != nil || first.Period != 3602 || len(first.Cues) != 1801 || !slices.Equal(first.Cues, again.Cues) || slices.Equal(first.Cues, other.Cues) {
		t.Errorf("%d cues in %v s: %v", len(first.Cues), first.Period, err)
	}
}

func TestTimesAreReadAsInAPatch(t *testing.T) {
	for text, want := range map[string]struct {
		seconds   float64
		usesTempo bool
	}{"250ms": {0.25, false}, "1.5 Seconds": {1.5, false}, "1m 30s": {90, false}, "60bpm": {1, false}, "1/8": {0.25, true}, "2 bars": {4, true}} {
		score, err := follow(t, fmt.Sprintf("wait(%q)\nplay('a', duration = %[1]q)\nwait(0)", text), 1)
		if err != nil || len(score.Cues) != 1 {
			t.Fatalf("%s: %v", text, err)
		}
		if cue := score.Cues[0]; cue.At != want.seconds || cue.Duration != want.seconds || score.UsesTempo != want.usesTempo {
			t.Errorf("%s waits %v s and lasts %v s, using the tempo: %v; want %v", text, cue.At, cue.Duration, score.UsesTempo, want)
		}
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	cases := map[string]string{
		"wait(1)\nplay('b')":                         `s.star:2: nothing in the scene is called "b"`,
		"play('a', time = 1000)":                     "s.star:1: time = 1000 is not allowed; it takes 0.01 to 100",
		"wait(-1)":                                   "want seconds from 0 on",
		"wait('1 2s')":                               "want seconds from 0 on",
		"wait('-1/4')":                               "want seconds from 0 on",
		"wait(float('nan'))":                         "want seconds from 0 on",
		"set('grid.width', 30)":                      "cannot set grid.width",
		"set('grid.k', 3)":                           "nothing in the patch follows the grid",
		"set('cloud.density', 3)":                    "the patch has no [cloud]",
		"set('output.gain', '{min=-9,max=0}')":       "only to a plain value",
		"set('loop.a.densty', 3)":                    "did you mean loop.a.density?",
		"set('loop.a.density', 0)":                   "it takes 0.001 to 1000",
		"set('loop.a.pan', '{ of = gain }')":         "cannot compute",
		"set('loop.a.pan', '{min=0,max=1,grid=3}')":  "only if the patch has one",
		"x = [0]\nwhile True:\n x = x + x\n wait(1)": "s.star:3: at 22s, the script passed the limit of 64 MiB for one value",
		"max(range(1 << 40))":                        "s.star:1: at 0s, the script passed the limit of 300 million items",
		"spawn(list, range(1 << 40))":                "64 MiB for one value",
		"x = 'a' * 9999\nwait([x] * 9999)":           "64 MiB for one value",
		"fail('a' * 9999)":                           "aaa...",
		"range(0, 9, 1 << 40)[::1 << 24]":            "s.star: the interpreter cannot run this script",
		"stop(5)":                                    "what play returned",
		"load('other.star', 'x')":                    "cannot load files",
		"open('notes.txt')":                          "s.star:1:1: undefined: open",
		"def f():\n 1 // 0\nspawn(f)\nwait(9)":       "s.star:2: floored division by zero",
		"while True:\n spawn(wait, 1)":               "up to 1024 functions",
		"while True:\n pass":                         "never waits",
	}
	if !testing.Short() {
		cases["while True:\n wait(0)"] = "never waits"
		cases["while True:\n play('a')"] = "never waits"
		cases["def f():\n spawn(f)\nf()"] = "never waits"
	}
	for text, want := range cases {
		if _, err := follow(t, text, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestTheScriptsOfAPatchShareTheirLimits(t *testing.T) {
	p, err := patch.Parse(disk.Files, "[loop.a]\ntemplate = 'preset:liquid'", "test", "")
	if err != nil {
		t.Fatal(err)
	}
	script, usage := Script{Name: "s.star", Text: "while True:\n play('a')\n wait(1)", Patch: p, Seconds: 10}, Usage{cues: maxCues - 20}
	if score, err := Run(script, &usage); err != nil || len(score.Cues) != 11 {
		t.Errorf("the first script made %d cues: %v", len(score.Cues), err)
	}
	if _, err := Run(script, &usage); err == nil || !strings.Contains(err.Error(), "limit of 1000000 calls") {
		t.Errorf("the second gives %v", err)
	}
}

func TestAnEmptyScriptIsRemarkedOn(t *testing.T) {
	if score, err := follow(t, "\n", 1); err != nil || !slices.Equal(score.Printed, []string{"s.star: the script is empty"}) {
		t.Errorf("got %q, %v", score.Printed, err)
	}
}
