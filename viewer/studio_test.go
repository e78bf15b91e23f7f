package viewer

import (
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
)

// A toyStudio is a toy that performs, explores, analyses and arranges.
type toyStudio struct {
	*toy
	stage    viewmodel.Stage
	analysis viewmodel.Analysis
	scene    viewmodel.Scene
}

// newStudio returns a player at a studio with a recording of 2 s and a scene of one cue.
func newStudio(t *testing.T) (*player, *toyStudio) {
	p := newPlayer(t)
	s := &toyStudio{toy: p.toy, stage: viewmodel.Stage{SpeakerDegrees: []float64{-30, 30}, UsesGrid: true}}
	whole := viewmodel.Area{ToSeconds: 2}
	s.analysis = viewmodel.Analysis{
		Name: "bird.wav", Samples: make([]float32, 4000), RateHz: 2000, Area: whole, Hearing: -1,
		Settings: []viewmodel.Setting{{Key: "peaks", Label: "Peaks", Min: 1, Max: 50, Whole: true}}, Numbers: []float64{30},
		Parts: []viewmodel.Part{
			{Name: "Selection", Area: whole},
			{Name: "Event 1", Kind: viewmodel.Sines, Single: true, Area: viewmodel.Area{FromSeconds: 1, ToSeconds: 1.5}, Tracks: [][]viewmodel.TrackPoint{{{Seconds: 1, Hz: 500}, {Seconds: 1.5, Hz: 500}}}},
		},
	}
	chirp, rain := viewmodel.Template{ID: "/t/chirp.toml", Name: "chirp", Kind: viewmodel.Sines, Seconds: 0.2}, viewmodel.Template{ID: "rain", Name: "rain", Kind: viewmodel.Background}
	s.scene = viewmodel.Scene{Templates: []viewmodel.Template{chirp, rain}, Timeline: "main", Cues: []viewmodel.Cue{{Template: rain, AtSeconds: 2}}, HeardSeconds: -1}
	p.size, p.window = smallestSize, newWindow(s)
	p.idle()
	return p, s
}

func cloudLayer() viewmodel.Layer {
	return viewmodel.Layer{
		Section: "layer0", Source: "rain.wav", FreezeKey: "cloud.freeze", Sounding: 1, Skipped: 12,
		Outline: []float32{0.1, 0.1}, Heads: []viewmodel.Head{{Position: 0.75}}, Grains: []viewmodel.Grain{{Position: 0.25, Speed: 1, Level: 0.1, Distance: 1}},
	}
}

func expanderLayer() viewmodel.Layer {
	return viewmodel.Layer{Section: "layer3", Source: "input", RecordKey: "expander.start", ReplayKey: "expander.replay", Countdowns: []viewmodel.Countdown{
		{Label: "recording", Left: 3.21, Total: 4}, {Label: "play 1", Left: 754, Total: 800}, {Label: "delay 1", Left: 0.5, Total: 2}, {Label: "play 2", Left: 0, Total: 0}, {Label: "delay 2", Left: 0, Total: 0},
	}}
}

func (s *toyStudio) ObserveStage(stage *viewmodel.Stage)           { *stage = s.stage }
func (s *toyStudio) ObserveAnalysis() viewmodel.Analysis           { return s.analysis }
func (s *toyStudio) ObserveScene(_ string, scene *viewmodel.Scene) { *scene = s.scene }

func (s *toyStudio) Silence(on bool) error {
	s.stage.Silenced = on
	return s.note("silence", on)
}

func (s *toyStudio) Learn(key string) error {
	s.stage.Learning = key
	return nil
}

func (s *toyStudio) Analyze(area viewmodel.Area, numbers []float64) {
	s.analysis.Area, s.analysis.Numbers = area, slices.Clone(numbers)
	_ = s.note("analyze")
}

func (s *toyStudio) SaveTemplate(part int, name string, overwrite bool) error {
	if s.files[name] && !overwrite {
		return fs.ErrExist
	}
	return s.note("template", part, name, overwrite)
}

// takes notes a dropped file unless it is a patch.
func (s *toyStudio) takes(verb, path string) bool {
	return filepath.Ext(path) != ".toml" && s.note(verb, path) == nil
}

func tenths(seconds float64) string { return fmt.Sprint(math.Round(10*seconds) / 10) }

func (s *toyStudio) Store(slot int)           { _ = s.note("store", slot) }
func (s *toyStudio) Recall(slot int) error    { return s.note("recall", slot) }
func (s *toyStudio) Explore(near bool)        { _ = s.note("explore", near) }
func (s *toyStudio) Examine(path string) bool { return s.takes("examine", path) }
func (s *toyStudio) Collect(path string) bool { return s.takes("collect", path) }
func (s *toyStudio) HearPart(part int)        { _ = s.note("hear", part) }
func (s *toyStudio) HearTemplate(id string)   { _ = s.note("hear", id) }
func (s *toyStudio) Rewind() error            { return s.note("rewind") }

func (s *toyStudio) AddCue(timeline, id string, seconds float64) error {
	return s.note("add", timeline, id, tenths(seconds))
}

func (s *toyStudio) MoveCue(timeline string, cue int, seconds float64) error {
	return s.note("move", timeline, cue, tenths(seconds))
}

func (s *toyStudio) RemoveCue(timeline string, cue int) error { return s.note("remove", timeline, cue) }

func (p *player) showsView(want string) {
	p.Helper()
	if got := p.window.views[p.window.view].name(); got != want {
		p.Errorf("the view is %s, want %s", got, want)
	}
}

func (s *toyStudio) ShapeCue(timeline string, cue int, shaping viewmodel.Shaping) error {
	return s.note("shape", timeline, cue, shaping)
}

func (s *toyStudio) SetLoop(timeline string, seconds float64) error {
	s.scene.LoopSeconds = seconds
	return s.note("loop", timeline, tenths(seconds))
}
