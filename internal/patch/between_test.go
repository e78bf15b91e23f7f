package patch

import (
	"testing"

	"github.com/chaosynth/chaosynth/internal/host/disk"
)

func TestBetweenBlendsValues(t *testing.T) {
	for _, c := range []struct{ key, from, to, want string }{
		{"grid.k", "0", "8", "2"},
		{"grid.tick", "10ms", "160ms", `"20ms"`},
		{"grid.k", "4", "{ min = 0, max = 8, lfo = 1 }", "{ min = 3, max = 5, lfo = 1 }"},
		{"grid.k", "{ ramp = [[0, 1]] }", "8", "{ ramp = [[0, 1]] }"},
		{"particles.length", "tick", "1s", `"tick"`},
		{"grid.rule", "hodgepodge", "chaos", `"hodgepodge"`},
	} {
		from, _ := Default().With(Setting{Key: c.key, Value: c.from})
		to, _ := Default().With(Setting{Key: c.key, Value: c.to})
		param, _ := Find(c.key)
		if got := Between(from, to, 0.25).Text(param); got != c.want {
			t.Errorf("%s a quarter of the way from %s to %s is %s, want %s", c.key, c.from, c.to, got, c.want)
		}
	}
}

func TestBetweenCarriesAndBlendsAScene(t *testing.T) {
	scene := func(pan string) *Patch {
		return mustParse(t, smallScene, "", Setting{Key: "loop.flock.pan", Value: pan})
	}
	pan, _ := scene("0").Find("loop.flock.pan")
	if got := Between(scene("0"), scene("1"), 0.25).Text(pan); got != "0.25" {
		t.Errorf("between two scenes the pan is %s", got)
	}
	if p := Between(Default(), scene("1"), 0.25); !p.Has(Particles) || !p.Has(Scene) || p.Text(pan) != "1" || p.Equal(Between(Default(), scene("0"), 0.25)) {
		t.Errorf("on the way into a scene the patch is\n%s", p.Resolved())
	}
}

func TestEveryPresetMorphsToTheNextThroughWholePatches(t *testing.T) {
	from := Default()
	for _, name := range presetNames() {
		to, err := LoadPreset(disk.Files, name)
		if err != nil {
			t.Fatal(err)
		}
		for _, place := range []float64{0.3, 0.7} {
			p := Between(from, to, place)
			if _, err := Parse(disk.Files, p.Resolved(), name, ""); err != nil {
				t.Error(err)
			}
			for _, table := range tables {
				if p.Has(table) != (from.Has(table) || to.Has(table)) {
					t.Errorf("on the way to %s, [%s] is present: %v", name, table.Name, p.Has(table))
				}
			}
		}
		from = to
	}
}
