package scene_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func TestAScriptSetsTheGridAndOtherLayersAsARampWould(t *testing.T) {
	const rest = "[particles]\n[cloud]\nsource = 'sine'\n"
	scripted := render(t, rest+"density = 20\n[script.a]\ntime = 2\ncode = '''\nwait(0.1)\nset('grid.k', 5)\nset('cloud.density', 300)\nset('grid.tick', '10ms')'''", 0.5)
	written := render(t, rest+`density = { ramp = [["0.2s", 20], ["0.2s", 300]] }
[grid]
k = { ramp = [["0.2s", 8], ["0.2s", 5]] }
tick = { ramp = [["0.2s", "30ms"], ["0.2s", "10ms"]] }`, 0.5)
	if untouched := render(t, rest+"density = 20", 0.5); !slices.Equal(scripted[0], written[0]) || slices.Equal(scripted[0], untouched[0]) {
		t.Error("the script's sound is not that of the ramps")
	}
}

func TestAScriptsSettingLastsUntilThePlayerChangesThatKey(t *testing.T) {
	p := mustParse(t, "[loop.a]\ntemplate = 'tone.toml'\ndensity = 10\n[script.b]\ncode = 'set(\"output.gain\", -40)'")
	e, plain := enginetest.Start(t, p, engine.Options{}), enginetest.Start(t, mustParse(t, "[loop.a]\ntemplate = 'tone.toml'\ndensity = 10"), engine.Options{})
	for _, c := range []struct {
		setting patch.Setting
		want    float64
	}{{patch.Setting{Key: "grid.k", Value: "4"}, -40}, {patch.Setting{Key: "output.gain", Value: "-20"}, -20}} {
		p, _ = p.With(c.setting)
		if err := e.Apply(p); err != nil {
			t.Fatal(err)
		}
		level := func(e *engine.Engine) float64 { return measure.RMS(enginetest.Next(e, 0.2)[0][rate/10:]) }
		if got := measure.Decibels(level(e) / level(plain)); !(math.Abs(got-c.want) < 0.5) {
			t.Errorf("after %v the gain is %.1f dB, want %v", c.setting, got, c.want)
		}
	}
}

func TestANewTempoRestartsOnlyAScriptWithNoteValues(t *testing.T) {
	for code, restarts := range map[string]bool{"wait('1/4')": true, "set('template.a.duration', '1/4')": true, "wait('500ms')": false} {
		p := mustParse(t, "template.a.file = 'tone.toml'\nscript.b.code = "+patch.Quote(code))
		e := enginetest.Start(t, p, engine.Options{})
		enginetest.Next(e, 0.1)
		slower, err := p.With(patch.Tempo.SetNumber(60))
		if err == nil {
			err = e.Apply(slower)
		}
		if start := e.LayerStarts()[patch.Scene]; err != nil || !p.UsesTempo() || start > 0 != restarts {
			t.Errorf("with %s, the scene starts at frame %d: %v", code, start, err)
		}
	}
}

func TestSettingsThatCannotBePlannedAreRefused(t *testing.T) {
	const script = "[particles]\n[script.a]\ncode = '''wait(1)\nset('grid.k', 5)'''\n"
	for text, want := range map[string]string{
		script + "[loop.b]\ntemplate = 'a'":                                        "script.a.code: a script can set keys outside the scene only if nothing else starts it",
		"duration = '9 ticks'\n" + strings.Replace(script, "k', 5", "tick', 1", 1): "counted in ticks",
		script + "[grid]\nk = { min = 4, max = 9 }":                                "grid.k: a script sets this key later",
	} {
		if _, err := engine.New(mustParse(t, text), engine.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
