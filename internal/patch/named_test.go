package patch

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/host/disk"
)

const smallScene = `
[template.drop]
file = "preset:liquid"

[loop.flock]
template = "drop"
density = { min = 1, max = 20, grid = 24 }
time = { of = "density", power = -1 }

[[timeline.main.events]]
at = "2s"
template = "flock"
pitch = -3
`

func TestNamedTablesAreSetWrittenAndRemoved(t *testing.T) {
	p := mustParse(t, smallScene, "", Setting{Key: "loop.flock.pan", Value: "0.5"}, Setting{Key: "bag.mix", Value: `{ templates = [drop] }`})
	if !p.Has(Scene) || p.Has(Particles) || !p.UsesLevels() || len(p.NamedTables()) != 4 {
		t.Fatalf("the patch is\n%s", p.Resolved())
	}
	again := mustParse(t, p.Resolved(), "")
	pan, err := p.Find("loop.flock.pan")
	if err != nil || again.Text(pan) != "0.5" || again.Resolved() != p.Resolved() || !again.SameNamedTables(p) || p.Same(Default(), pan) {
		t.Errorf("%v; read again it is\n%s", err, again.Resolved())
	}
	flock := again.Labelled("flock")
	if other := flock.Shaping().Time.Of(again).Other; other != *flock.Pacing().Density.Slot() {
		t.Errorf("time is computed from slot %d", other.Index)
	}

	cues := append(p.Cues(p.Labelled("main")), Cue{At: 0.5, Part: Part{Source: Source{PresetSource, "liquid"}}, Time: 2, Duration: 1})
	edited, err := p.Adapt(Setting{Key: "bag.mix", Value: "false"}, CueSetting("extra", cues), Setting{Key: "grid.rows", Value: "2"})
	if err != nil {
		t.Fatal(err)
	}
	if got := TimelineEvents.In(edited.Labelled("extra")).Of(edited); edited.Labelled("mix") != nil || !slices.Equal(got, cues) || edited.SameNamedTables(p) {
		t.Errorf("the edit gave\n%s", edited.Resolved())
	}
	if len(edited.Drivers()) != len(p.Drivers()) || p.Labelled("mix") == nil {
		t.Error("the new table did not take the free slots, or the old patch changed")
	}
}

func TestFaultsOfASceneNameTheirLine(t *testing.T) {
	var many strings.Builder
	for i := range maxNamedTables {
		fmt.Fprintf(&many, "[timeline.t%d]\n", i)
	}
	for text, want := range map[string]string{
		"[loop.a]\ntemplate = 'drop'\ndensity = 2000":    "test:16: loop.a.density: 2000 is not allowed; it takes 0.001 to 1000",
		"[loop.a]\ntemplate = 'drop'\ndensty = 2":        "test:16: loop.a.densty: no such key (did you mean loop.a.density?)",
		"[loop.a]\ntemplate = 'dorp'":                    `test:15: loop.a.template: nothing in the scene is called "dorp" (did you mean drop?)`,
		"[loop.a]\ntemplate = 'gone.toml'":               "test:15: loop.a.template: gone.toml: no such file",
		"[loop.a]\ndensity = 3":                          "test:14: loop.a.template: this key is needed",
		"[bag]\ndensity = 3":                             "test:15: bag.density: each bag has a name",
		"[bag.flock]":                                    "test:14: bag.flock: [loop.flock] has that name already",
		"[bag.'a b']":                                    "a name takes letters",
		"[loops.a]":                                      "did you mean loop?",
		"[script.a]":                                     "either file or code",
		"[loop.a]\ntemplate = 'drop'\nregions = [25]":    "there is no region 25",
		"[timeline.a]\nevents = [\n{ at = '1s' }]":       "test:16: timeline.a.events: { at = \"1s\" } needs a template",
		"[timeline.a]\nevents = [{ template = 'a' }]":    "test:15: timeline.a.events: it contains itself without advancing (a > a)",
		"[loop.a]\ntemplate='b'\n[bag.b]\ntemplates='a'": "without advancing (a > b > a)",
		many.String():                                    "up to 256 named tables",
	} {
		if _, err := Parse(disk.Files, smallScene+text, "test", ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
	if _, err := Parse(disk.Files, smallScene, "test", "", Setting{Key: "loop.flok.density", Value: "3"}); err == nil || !strings.Contains(err.Error(), "did you mean loop.flock.density?") {
		t.Errorf("a slip in a name gives %v", err)
	}
}

func TestEveryFamilyFitsItsSlots(t *testing.T) {
	for _, family := range Families() {
		if count := len(family.Params()); count == 0 || count > namedStride {
			t.Errorf("[%s] has %d keys", family.Name, count)
		}
	}
}
