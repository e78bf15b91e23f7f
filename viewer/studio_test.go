package viewer

import (
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"testing"
)

// A studio is a toy that performs, explores, analyses and arranges.
type studio struct {
	*toy
	stage    Stage
	analysis Analysis
	scene    Scene
}

// newStudio returns a player at a studio with a recording of 2 s and a scene of one cue.
func newStudio(t *testing.T) (*player, *studio) {
	p := newPlayer(t)
	s := &studio{toy: p.toy, stage: Stage{SpeakerDegrees: []float64{-30, 30}, UsesGrid: true}}
	whole := Area{ToSeconds: 2}
	s.analysis = Analysis{
		Name: "bird.wav", Samples: make([]float32, 4000), RateHz: 2000, Area: whole, Hearing: -1,
		Settings: []Parameter{{Key: "peaks", Label: "Peaks", Min: 1, Max: 50, Whole: true}}, Numbers: []float64{30},
		Parts: []Part{
			{Name: "Selection", Area: whole},
			{Name: "Event 1", Kind: Sines, Single: true, Area: Area{FromSeconds: 1, ToSeconds: 1.5}, Tracks: [][]TrackPoint{{{1, 500}, {1.5, 500}}}},
		},
	}
	chirp, rain := Template{ID: "/t/chirp.toml", Name: "chirp", Kind: Sines, Seconds: 0.2}, Template{ID: "rain", Name: "rain", Kind: Background}
	s.scene = Scene{Templates: []Template{chirp, rain}, Timeline: "main", Cues: []Cue{{rain, 2}}, HeardSeconds: -1}
	p.size, p.window = smallestSize, newWindow(s)
	p.idle()
	return p, s
}

func cloudLayer() Layer {
	return Layer{
		Section: "layer0", Source: "rain.wav", FreezeKey: "cloud.freeze", Sounding: 1, Skipped: 12,
		Outline: []float32{0.1, 0.1}, Heads: []Head{{Position: 0.75}}, Grains: []Grain{{Position: 0.25, Speed: 1, Level: 0.1, Distance: 1}},
	}
}

func expanderLayer() Layer {
	return Layer{Section: "layer3", Source: "input", RecordKey: "expander.start", ReplayKey: "expander.replay", Countdowns: []Countdown{
		{"recording", 3.21, 4}, {"play 1", 754, 800}, {"delay 1", 0.5, 2}, {"play 2", 0, 0}, {"delay 2", 0, 0},
	}}
}

func (s *studio) ObserveStage(stage *Stage)           { *stage = s.stage }
func (s *studio) ObserveAnalysis() Analysis           { return s.analysis }
func (s *studio) ObserveScene(_ string, scene *Scene) { *scene = s.scene }

func (s *studio) Silence(on bool) error {
	s.stage.Silenced = on
	return s.note("silence", on)
}

func (s *studio) Learn(key string) error {
	s.stage.Learning = key
	return nil
}

func (s *studio) Analyze(area Area, numbers []float64) {
	s.analysis.Area, s.analysis.Numbers = area, slices.Clone(numbers)
	_ = s.note("analyze")
}

func (s *studio) SaveTemplate(part int, name string, overwrite bool) error {
	if s.files[name] && !overwrite {
		return fs.ErrExist
	}
	return s.note("template", part, name, overwrite)
}

// takes notes a dropped file unless it is a patch.
func (s *studio) takes(verb, path string) bool {
	return filepath.Ext(path) != ".toml" && s.note(verb, path) == nil
}

func tenths(seconds float64) string { return fmt.Sprint(math.Round(10*seconds) / 10) }

func (s *studio) Store(slot int)           { _ = s.note("store", slot) }
func (s *studio) Recall(slot int) error    { return s.note("recall", slot) }
func (s *studio) Explore(near bool)        { _ = s.note("explore", near) }
func (s *studio) Examine(path string) bool { return s.takes("examine", path) }
func (s *studio) Collect(path string) bool { return s.takes("collect", path) }
func (s *studio) HearPart(part int)        { _ = s.note("hear", part) }
func (s *studio) HearTemplate(id string)   { _ = s.note("hear", id) }
func (s *studio) Rewind() error            { return s.note("rewind") }

func (s *studio) AddCue(timeline, id string, seconds float64) error {
	return s.note("add", timeline, id, tenths(seconds))
}

func (s *studio) MoveCue(timeline string, cue int, seconds float64) error {
	return s.note("move", timeline, cue, tenths(seconds))
}

func (s *studio) RemoveCue(timeline string, cue int) error { return s.note("remove", timeline, cue) }

func (p *player) showsView(want string) {
	p.Helper()
	if got := p.window.views[p.window.view].name(); got != want {
		p.Errorf("the view is %s, want %s", got, want)
	}
}
