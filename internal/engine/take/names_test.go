package take

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func TestATakeNamesItsFilesFromItsFolderAndKnowsTheirContent(t *testing.T) {
	sound := &fstest.MapFile{Data: []byte("one")}
	fsys := files.Within(fstest.MapFS{"piece/sounds/b.wav": sound, "piece/scores/x": sound})
	p, err := patch.Parse(fsys, "output.rate = 8000\ncloud.source = '../sounds/b.wav'\nscript.a.code = 'wait(1)'", "p.toml", "piece/scores")
	if err != nil {
		t.Fatal(err)
	}
	j := NewJournal(Setup{Rate: 8000})
	j.Log(engine.Timed{Event: engine.Load{Patch: p}})
	w := j.NewWriter()
	w.StoreIn("piece")
	text := string(w.Next(0))
	if strings.Contains(text, "piece") || !strings.Contains(text, `"script.a.folder":"\"./scores\""`) {
		t.Errorf("the take is\n%s", text)
	}
	for want, others := range map[string]fstest.MapFS{
		"":            {"sounds/b.wav": sound},
		"c.wav is":    {"c.wav": sound},
		"has changed": {"sounds/b.wav": {Data: []byte("two")}},
	} {
		take, err := load(t, text, others)
		if err != nil {
			t.Fatal(err)
		}
		first, _ := take.events()()
		if got := strings.Join(first.Event.(engine.Load).Patch.Notices(), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("want %q, got %q", want, got)
		}
	}
}
