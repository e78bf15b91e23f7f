package take

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// load returns the take of a sound file of 800 frames that carries text.
func load(t testing.TB, text string, others fstest.MapFS) (*Take, error) {
	t.Helper()
	var wav bytes.Buffer
	w, err := soundfile.NewWAV(&wav, soundfile.Spec{Rate: 8000, Channels: 1, Frames: 800, Patch: "output.rate = 8000", Take: text})
	if err == nil {
		err = errors.Join(w.Write([][]float32{make([]float32, 800)}), w.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	fsys := fstest.MapFS{"a.wav": {Data: wav.Bytes()}}
	maps.Copy(fsys, others)
	return Load(files.Within(fsys), "a.wav")
}

const (
	opening   = `{"version":1,"id":"x"}` + "\n"
	firstLoad = opening + `{"rate":8000,"start":0}` + "\n" + `{"frame":0,"load":{"keys":{"output.rate":"8000"}}}` + "\n"
)

func TestWrongTakesAreRefusedBeforeTheyPlay(t *testing.T) {
	for text, want := range map[string]string{
		`{"version":2}` + "\n{}\n":                                            "newer Chaosynth",
		opening + `{"rate":0}` + "\n{}\n":                                     "damaged",
		opening + `{"rate":8000}` + "\n" + `{"frame":0,"command":"stop"}`:     "begins with a load",
		firstLoad + `{"frame":-1,"command":"stop"}`:                           "event 2 of the take is damaged",
		firstLoad + `{"frame":1,"dance":true}`:                                "no event that this program knows",
		firstLoad + `{"frame":1,"midi":[144,200,1]}`:                          "no MIDI",
		firstLoad + `{"frame":1,"action":"grid.k"}`:                           "no event",
		firstLoad + `{"frame":1,"mute_partials":[-1]}`:                        "no partial -1",
		firstLoad + `{"frame":1,"grid":{"kind":"paint","radius":-5}}`:         "radius",
		firstLoad + `{"frame":1,"morph":{"place":0.5}}`:                       "both its ends",
		firstLoad + `{"frame":1,"change":{"on":["sitar"]}}`:                   "no such table",
		firstLoad + `{"frame":1,"change":{"keys":{"output.channels":"4"}}}`:   "cannot change",
		firstLoad + `{"frame":1,"change":{"keys":{"cloud.source":"b.wav"}}}`:  "b.wav",
		firstLoad + `{"frame":1,"load":{},"player":{"controllers":[1e9]}}`:    "out of range",
		strings.Replace(firstLoad, `"output.rate":"8000"`, `"seed":"2"`, 1):   "cannot change",
		strings.Replace(firstLoad, `"start":0`, `"start":999999999999999`, 1): "damaged",
	} {
		if _, err := load(t, text, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\nwant %q, got %v", text, want, err)
		}
	}
}

func TestAKilledRecordingFindsItsOwnEvents(t *testing.T) {
	others := fstest.MapFS{"a.wav.events": {Data: []byte(strings.Replace(firstLoad, `"x"`, `"y"`, 1))}}
	if _, err := load(t, opening, others); !errors.Is(err, ErrLost) {
		t.Errorf("with another take's events: %v", err)
	}
	others["renamed.events"] = &fstest.MapFile{Data: []byte(firstLoad + `{"frame":9,"inexact":"late_tick"}` + "\n" + `{"frame":20,"comm`)}
	take, err := load(t, opening, others)
	if err != nil || len(take.Notices) != 1 || !slices.Contains(take.Files, "renamed.events") {
		t.Errorf("got %+v, %v", take, err)
	}
}

func TestAJournalForgetsWhatNoRecordingNeeds(t *testing.T) {
	j := NewJournal(Setup{Rate: 1000})
	for frame := int64(0); frame < 100_000; frame += 1000 {
		j.Log(engine.Timed{Frame: frame, Event: engine.Load{Patch: patch.Default()}})
		j.Update(frame)
	}
	if got := strings.Count(string(j.NewWriter().Next(99_500)), `"load"`); got != 3 {
		t.Errorf("the take has %d loads, want the last that has settled and the two after it", got)
	}
}
