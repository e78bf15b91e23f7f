package instrument

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
	"github.com/chaosynth/chaosynth/viewer"
)

func (b *bench) analysed() (a viewmodel.Analysis) {
	servers.Await(b.t, "the analysis", func() bool {
		a = b.ObserveAnalysis()
		return a.Working == ""
	})
	return a
}

func (b *bench) awaitAudition() {
	servers.Await(b.t, "the audition", func() bool {
		name, _ := b.audition.Playing()
		return name != ""
	})
}

// scene waits for the library to hold a number of templates.
func (b *bench) scene(templates int) (scene viewmodel.Scene) {
	servers.Await(b.t, "the library", func() bool {
		b.ObserveScene("", &scene)
		return len(scene.Templates) == templates
	})
	return scene
}

func TestARectangleOfTheSourceIsHeardAndBecomesATemplate(t *testing.T) {
	chord := func(s float64) float64 { return enginetest.Sine(1000, 0.2)(s) + enginetest.Sine(3000, 0.2)(s) }
	b := newBench(t, "output.channels = 1\n[stretch]\nsource = "+enginetest.WriteSound(t, 16_000, 1, chord))
	b.Examine("")
	b.Analyze(viewmodel.Area{FromSeconds: 0.4, ToSeconds: 0.9, LowHz: 2000, HighHz: 4000}, b.analysed().Numbers)
	parts := b.analysed().Parts
	event := slices.IndexFunc(parts, func(p viewmodel.Part) bool { return len(p.Tracks) > 0 })
	if event < 0 {
		t.Fatalf("no event is among %+v", parts)
	}
	if track := parts[event].Tracks[0]; math.Abs(float64(track[len(track)/2].Hz)-3000) > 3 || math.Abs(float64(track[len(track)/2].Seconds)-0.65) > 0.05 {
		t.Errorf("the middle of the track is %+v", track[len(track)/2])
	}
	for name, want := range map[string]float64{"Selection": 0.2, "Sines": 0.2, "Event 1": 0.2, "Background": 0} {
		b.HearPart(slices.IndexFunc(parts, func(p viewmodel.Part) bool { return p.Name == name }))
		b.awaitAudition()
		b.expectSines(name, []float64{1000, 3000}, 0, want)
	}

	b.must(b.SaveTemplate(event, "high", false))
	if err := b.SaveTemplate(0, "high", false); !errors.Is(err, fs.ErrExist) {
		t.Errorf("saving over it gave %v", err)
	}
	expectError(t, b.SaveTemplate(0, "../high", false), "plain name")
	saved := b.scene(1).Templates[0]
	if saved.Name != "high" || saved.Kind != viewmodel.Sines || math.Abs(saved.Seconds-0.5) > 0.1 {
		t.Errorf("the library has %+v", saved)
	}
	b.HearTemplate(saved.ID)
	b.awaitAudition()
	b.expectSines("the template", []float64{1000, 3000}, 0, 0.2)
}

func TestWhatCannotBeAnalysedIsTold(t *testing.T) {
	b := newBench(t, twoSines)
	if b.Examine("") || b.Examine(b.file("patch.toml", twoSines)) {
		t.Error("a patch was taken for a sound")
	}
	silent := strings.Trim(enginetest.WriteSound(t, rate, 0.2, enginetest.Sine(100, 0)), `"'`)
	for path, want := range map[string]string{b.file("notes.wav", ""): "notes.wav", silent: "only silence"} {
		b.Examine(path)
		servers.Await(t, "a notice of "+want, func() bool { return strings.Contains(strings.Join(b.observe().Failures, " "), want) })
	}
}

func TestATimelineIsHeardUndoneAndSaved(t *testing.T) {
	b, path := newBench(t, twoSines), tone(t, 700)
	b.Collect(path)
	scene := b.scene(1)
	edit := func(err error) {
		t.Helper()
		b.must(err)
		b.EndGesture()
	}
	edit(b.AddCue(scene.Timeline, scene.Templates[0].ID, 0))
	b.expectSines("added", []float64{200, 700}, 0.1, 0.2)
	edit(b.MoveCue(scene.Timeline, 0, 1))
	b.expectSines("moved", []float64{700}, 0)
	b.play(650 * time.Millisecond)
	if at := b.scene(1).HeardSeconds; math.Abs(at-1) > 0.01 {
		t.Errorf("after a second the playhead is at %g", at)
	}
	b.expectSines("at its time", []float64{700}, 0.2)

	b.must(b.Save("piece", false))
	saved, err := patch.Load(disk.Files, filepath.Join(b.options.Folder, "piece.toml"))
	b.must(err)
	if cues := saved.Cues(saved.Labelled(scene.Timeline)); len(cues) != 1 || cues[0].At != 1 || cues[0].Part.Source.Name != path {
		t.Errorf("the saved cues are %v", cues)
	}

	edit(b.RemoveCue(scene.Timeline, 0))
	expectError(t, b.RemoveCue(scene.Timeline, 0), "no longer")
	b.must(b.Do(viewer.Undo))
	b.must(b.Do(viewer.Undo))
	b.expectSines("undone", []float64{700}, 0.2)
	b.play(200 * time.Millisecond)
	b.must(b.Rewind())
	b.expectSines("rewound", []float64{700}, 0.2)
}

func TestANewTimelineJoinsWhatTheSceneNames(t *testing.T) {
	b := newBench(t, "output.channels = 1\nscene.play = 'main'\n[template.main]\nfile = "+patch.Quote(tone(t, 500)))
	b.must(b.AddCue(b.scene(2).Timeline, tone(t, 700), 0))
	b.expectSines("both", []float64{500, 700}, 0.2, 0.2)
}

func TestATemplateNeverReplacesTheSoundThatItComesFrom(t *testing.T) {
	b := newBench(t, twoSines)
	own := filepath.Join(b.options.Folder, "templates", "own.wav")
	b.must(os.Mkdir(filepath.Dir(own), 0o755))
	b.must(os.Rename(strings.Trim(enginetest.WriteSound(t, 16_000, 0.5, enginetest.Sine(1000, 0.2)), `"'`), own))
	b.Examine(own)
	background := slices.IndexFunc(b.analysed().Parts, func(p viewmodel.Part) bool { return p.Name == "Background" })
	expectError(t, b.SaveTemplate(background, "own", true), "being taken apart")
}
