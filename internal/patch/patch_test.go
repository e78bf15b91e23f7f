package patch

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/host/disk"
)

func mustParse(t *testing.T, text, dir string, settings ...Setting) *Patch {
	t.Helper()
	p, err := Parse(disk.Files, text, "p.toml", dir, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestFaultsNameTheKeyItsPlaceAndWhatIsAllowed(t *testing.T) {
	for text, want := range map[string]string{
		"[grid]\nwidht = 9":                          "p.toml:2: grid.widht: no such key (did you mean grid.width?)",
		"\nk = 3":                                    "p.toml:2: k: no such key (did you mean grid.k?)",
		"[partcles]\nglide = 1":                      "p.toml:1: partcles: no such table (did you mean particles?)",
		"[grid]\n\nstates = 2":                       "p.toml:3: grid.states: 2 is not allowed; it takes a whole number, 3 to 256",
		"[grid]\nr1 = nan":                           "p.toml:2: grid.r1: nan is not allowed; it takes 0.001 to 1000",
		"[grid]\nr1 = -inf":                          "p.toml:2: grid.r1: -inf is not allowed",
		"[grid]\nk = 1.5":                            "p.toml:2: grid.k: 1.5 is not allowed; it takes a whole number",
		"[grid]\ntick = 30":                          "p.toml:2: grid.tick: 30 is not allowed; it takes a time with its unit, 1ms to 60s",
		"[grid]\ntick = 30ms":                        `p.toml:2: tick: this is not valid TOML`,
		"[grid]\nr1 = 2,5":                           "write decimals with a point",
		"[grid]\nk = 1\nk = 2":                       "p.toml:3: k: this is not valid TOML",
		"[grid]\nrule = 'hodgpodge'":                 `(did you mean hodgepodge?); it takes chaos, hodgepodge`,
		"[grid]\ninit = 'gone.png'":                  "p.toml:2: grid.init: gone.png: ",
		"[grid]\nwidth = 60000\nheight = 60000":      "p.toml:2: grid.width: 60000 x 60000 cells pass the limit of 268435456",
		"[grid]\ncols = 100\nrows = 100":             "pass the limit of 4096",
		"[grid]\nwidth = 4":                          "p.toml:2: grid.width: 5 columns of regions do not fit in 4 cells",
		"[grid]\nwidth = { min = 9, max = 99 }":      "only live keys take a driver",
		"kind = 'transient'":                         `p.toml:1: kind: this is a template and not a patch; a patch plays it with loop.a = { template = "p.toml" }`,
		"grid = 3":                                   "this is a table",
		"[[grid]]\nk = 1":                            "this is a table",
		"duration = '25h'":                           "p.toml:1: duration: \"25h\" is not allowed",
		"duration = '99999999 ticks'":                "pass the limit of 24h",
		"version = 2\n[future]\nkey = 1":             "p.toml:1: version: the patch has version 2, and this program reads up to 1",
		"particles.frequencies = [1, 2]":             "p.toml:1: particles.frequencies: the list has 2 frequencies; it needs 40",
		"particles.amplitudes = [-6]":                "the list has 1 values; it needs 25, one for each region",
		"particles.amplitudes = [\n-6,\n'loud']":     `p.toml:3: particles.amplitudes: "loud" is not allowed`,
		"particles.pan = { min = 0 }":                "needs both min and max",
		"particles.pan = { min = 0, max = 2 }":       "2 is not allowed",
		"particles.pan = { min = 0, mxa = 1 }":       `"mxa" does not belong here (did you mean max?)`,
		"particles.pan = {min=0,max=1,grid=25}":      "there is no region 25; it takes 0 to 24",
		"particles.pan = {min=0,max=1,weights=[0]}":  "at least one weight must be above 0",
		"particles.pan = {min=0,max=1,weights=[-1]}": "-1 is not allowed",
		"particles.pan = {min=0,max=1,curve='log'}":  "a log curve cannot reach or cross 0",
		"grid.k = { ramp = [['2s', 1], ['1s', 2]] }": "times must not go back",
		"[grid]\nr1 = {of='r2'}\nr2 = {of='r1'}":     "in a circle: grid.r1, grid.r2",
		"output = { layout = 'quad', channels = 2 }": "needs 4 channels, not 2",
	} {
		_, err := Parse(disk.Files, text, "p.toml", "")
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestSettingsTakeTOMLWithOptionalQuotes(t *testing.T) {
	for value, want := range map[Setting]string{
		{Key: "grid.tick", Value: "120ms"}:                            `"120ms"`,
		{Key: "grid.rule", Value: "Hodgepodge"}:                       `"hodgepodge"`,
		{Key: "description", Value: "1984"}:                           `"1984"`,
		{Key: "description", Value: "a\"\nseed = 4"}:                  `"a\"\u000Aseed = 4"`,
		{Key: "output.layout", Value: "5.1"}:                          `"5.1"`,
		{Key: "particles.frequencies", Value: "{from=A2,to=1.2kHz}"}:  `{ from = "A2", to = "1.2kHz" }`,
		{Key: "grid.tick", Value: `{ramp=[[0s,10ms],["1s", 20ms ]]}`}: `{ ramp = [["0s", "10ms"], ["1s", "20ms"]] }`,
	} {
		param, _ := Find(value.Key)
		if got := mustParse(t, "", "", value).Text(param); got != want {
			t.Errorf("%+v gives %s, want %s", value, got, want)
		}
	}
}

func TestEveryPresetSurvivesWriting(t *testing.T) {
	for _, preset := range Presets() {
		p, err := LoadPreset(disk.Files, preset.Name)
		if err != nil {
			t.Fatal(err)
		}
		again := mustParse(t, p.Resolved(), "")
		for _, param := range params {
			if !p.Same(again, param) || p.Has(param.Table()) != again.Has(param.Table()) {
				t.Errorf("%s: %s was %s and is %s", preset.Name, param.Key, p.Text(param), again.Text(param))
			}
		}
	}
}

func TestAResolvedPatchNeedsNeitherItsImageNorItsScale(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{"start.pgm": "P2 3 3 39 1 2 3 4 5 6 7 8 9", "fifths.scl": "fifths\n2\n3/2\n2/1\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	p := mustParse(t, "grid.init = 'start.pgm'\ngrid.states = 4\nparticles.frequencies = 'fifths.scl'", dir)
	if saved := p.TOML(dir); !strings.Contains(saved, `init = "start.pgm"`) || len(p.Files()) != 2 {
		t.Errorf("files %q, saved as\n%s", p.Files(), saved)
	}
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	again := mustParse(t, p.Resolved(), "")
	if width, _ := GridInit.Of(again).Size(); width != 3 || !slices.Equal(again.StateFrequencies(), p.StateFrequencies()) || again.StateFrequencies()[2] != 220 {
		t.Errorf("image width %d, frequencies %v", width, again.StateFrequencies())
	}
}

func TestAFileWhoseNameIsNotUTF8SurvivesWriting(t *testing.T) {
	for _, name := range []string{"caf\xe9 \"1\".wav", "é\uFFFD\uF0E9.wav"} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Skip(err) // this file system takes no such name
		}
		p := mustParse(t, "", "", Setting{Key: StretchSource.Key, Value: Quote(path)})
		if got := StretchSource.Of(mustParse(t, p.Resolved(), "")).Name; got != path {
			t.Errorf("%q became %q", path, got)
		}
	}
}

func TestAnAccentFindsItsFileInEitherForm(t *testing.T) {
	for stored, written := range map[string]string{"\u00e9.wav": "e\u0301.wav", "e\u0301.wav": "\u00e9.wav"} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, stored), nil, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := os.Stat(StretchSource.Of(mustParse(t, "stretch.source = "+Quote(written), dir)).Name); err != nil {
			t.Error(err)
		}
	}
}

func TestEveryPresetIsDescribedInASentence(t *testing.T) {
	for _, preset := range Presets() {
		if !strings.HasSuffix(preset.Description, ".") {
			t.Errorf("%s: %q", preset.Name, preset.Description)
		}
	}
}

func TestAdaptKeepsAPatchWhole(t *testing.T) {
	p := mustParse(t, `
		grid = { states = 3, cols = 2, rows = 2, k = { min = 1, max = 2, grid = 3 } }
		particles = { frequencies = ["A2", 220, 440], amplitudes = [-1, -2, -3, -4] }`, "")
	p, err := p.Adapt(Setting{Key: "grid.states", Value: "4"}, Setting{Key: "grid.rows", Value: "1"})
	if err != nil {
		t.Fatal(err)
	}
	got := p.Text(ParticlesFrequencies.Param) + p.Text(ParticlesAmplitudes.Param) + p.Text(GridK.Param)
	if want := "[110, 220, 220, 440][-1, -4]{ min = 1, max = 2, grid = 1 }"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEveryParameterIsDescribed(t *testing.T) {
	for _, param := range params {
		if !strings.HasSuffix(param.Help, ".") || param.Allowed == "" || param.Table() == nil {
			t.Errorf("%s lacks help, a range or a table", param.Key)
		}
		if low, high := param.Slider[0], param.Slider[1]; param.Kind == NumberKind && (low < param.Min || high > param.Max || low >= high || param.Log && low <= 0) {
			t.Errorf("%s has the slider %v", param.Key, param.Slider)
		}
	}
}

// Whatever parses must be written in a form that parses to the same text.
func FuzzParse(f *testing.F) {
	f.Add(Default().Resolved())
	f.Add("[particles.pan]\nmin = { ramp = [[0, 0]] }\nmax = 0x1\nweights = [['1s', [1]]]\n[[a.b]]\n")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Parse(disk.Files, text, "p.toml", t.TempDir())
		if err != nil {
			return
		}
		if again := mustParse(t, p.Resolved(), ""); again.Resolved() != p.Resolved() {
			t.Errorf("%s\nbecame\n%s", p.Resolved(), again.Resolved())
		}
	})
}
