package workbench

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// A template is heard for its length, up to a limit, and one without an end for a taste.
const longestHearing, endlessHearing = 30, 6 // seconds

// ObserveScene implements viewmodel.Arranger.
func (b *Workbench) ObserveScene(timeline string, scene *viewmodel.Scene) {
	p := b.editor.Patch()
	b.mu.Lock()
	defer b.mu.Unlock()
	b.refresh(p)
	*scene = viewmodel.Scene{Templates: scene.Templates[:0], Timelines: scene.Timelines[:0], Cues: scene.Cues[:0], HeardSeconds: -1}
	scene.Hearing, _ = b.audition.Playing()

	var shown *patch.Table
	for _, table := range p.NamedTables() {
		if table.Family == patch.Timelines {
			if scene.Timelines = append(scene.Timelines, table.Label()); shown == nil || table.Label() == timeline {
				shown = table
			}
		}
	}
	for _, table := range p.NamedTables() {
		if table != shown {
			scene.Templates = append(scene.Templates, b.library.describe(p, patch.Part{Label: table.Label()}))
		}
	}
	for _, path := range b.library.paths {
		// A file that a table of the same name plays is there already.
		t := b.library.files[path].Template
		if table := p.Labelled(t.Name); table == nil || !slices.Equal(partsOf(p, table), []patch.Part{{Source: patch.Source{Name: path}}}) {
			scene.Templates = append(scene.Templates, t)
		}
	}
	if shown == nil {
		scene.Timeline = freeLabel(p)
		return
	}
	scene.Timeline, scene.LoopSeconds = shown.Label(), patch.TimelineRepeat.In(shown).Value(p)
	for _, cue := range patch.TimelineEvents.In(shown).Of(p) {
		t := b.library.describe(p, cue.Part)
		t.Seconds = cutOff(t.Seconds*cue.Time, cue.Duration)
		scene.Cues = append(scene.Cues, viewmodel.Cue{
			Template: t, AtSeconds: patch.Nearest(patch.TimelineTimes.In(shown).Of(p), cue.At),
			Shaping: viewmodel.Shaping{GainDB: cue.Gain, Pan: cue.Pan, Time: cue.Time, Semitones: cue.Pitch},
		})
	}
	if pace := shown.Shaping().Time; startsWithScene(p, shown) && pace.Of(p).Form == modulation.Constant {
		scene.HeardSeconds = b.sceneSeconds() / pace.Value(p)
		if scene.LoopSeconds > 0 {
			scene.HeardSeconds = math.Mod(scene.HeardSeconds, scene.LoopSeconds)
		}
	}
}

// sceneSeconds is how long the scene has been heard since it last began.
func (b *Workbench) sceneSeconds() float64 {
	now := b.editor.State()
	return float64(max(b.heard()-b.editor.PausedFrames()-now.LayerStarts[patch.Scene], 0)) / patch.OutputRate.Value(now.Patch)
}

// SceneSection names the panel's section for a patch's scene, or is "" if it has none.
func SceneSection(p *patch.Patch) string {
	if p.Has(patch.Scene) {
		return patch.Scene.Name
	}
	return ""
}

// Rewind implements viewmodel.Arranger.
func (b *Workbench) Rewind() error {
	b.audition.Stop()
	return b.editor.Rewind()
}

// freeLabel names the first timeline of a patch.
func freeLabel(p *patch.Patch) string {
	label := "main"
	for number := 2; p.Labelled(label) != nil; number++ {
		label = "main-" + strconv.Itoa(number)
	}
	return label
}

func startsWithScene(p *patch.Patch, timeline *patch.Table) bool {
	part := patch.Part{Label: timeline.Label()}
	if roots := patch.ScenePlay.Of(p); roots != nil || !p.Has(patch.Scene) {
		return p.Has(patch.Scene) && slices.Contains(roots, part)
	}
	return !slices.ContainsFunc(p.NamedTables(), func(t *patch.Table) bool { return slices.Contains(partsOf(p, t), part) })
}

func cuesOf(p *patch.Patch, timeline string) []patch.Cue {
	if table := p.Labelled(timeline); table != nil && table.Family == patch.Timelines {
		return slices.Clone(patch.TimelineEvents.In(table).Of(p))
	}
	return nil
}

func microseconds(seconds float64) float64 { return math.Round(seconds*1e6) / 1e6 }

func playSetting(parts ...patch.Part) patch.Setting {
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = patch.Quote(part.String())
	}
	return patch.Setting{Key: patch.ScenePlay.Key, Value: "[" + strings.Join(names, ", ") + "]"}
}

// AddCue implements viewmodel.Arranger.
func (b *Workbench) AddCue(timeline, template string, seconds float64) error {
	p := b.editor.Patch()
	part, err := p.ParsePart(template, "")
	if err != nil {
		return err
	}
	cues := append(cuesOf(p, timeline), patch.Cue{At: microseconds(seconds), Part: part, Time: 1})
	settings := []patch.Setting{patch.Scene.SetPresent(true), patch.CueSetting(timeline, cues)}
	if roots := patch.ScenePlay.Of(p); roots != nil && p.Labelled(timeline) == nil {
		settings = append(settings, playSetting(append(slices.Clip(roots), patch.Part{Label: timeline})...))
	}
	return b.editor.Edit(settings...)
}

// MoveCue implements viewmodel.Arranger.
func (b *Workbench) MoveCue(timeline string, cue int, seconds float64) error {
	return b.editCue(timeline, cue, func(cues []patch.Cue) []patch.Cue {
		cues[cue].At = microseconds(seconds)
		return cues
	})
}

// ShapeCue implements viewmodel.Arranger.
func (b *Workbench) ShapeCue(timeline string, cue int, shaping viewmodel.Shaping) error {
	return b.editCue(timeline, cue, func(cues []patch.Cue) []patch.Cue {
		c := &cues[cue]
		c.Gain, c.Pan, c.Time, c.Pitch = shaping.GainDB, shaping.Pan, shaping.Time, shaping.Semitones
		return cues
	})
}

// SetLoop implements viewmodel.Arranger.
func (b *Workbench) SetLoop(timeline string, seconds float64) error {
	table := b.editor.Patch().Labelled(timeline)
	if table == nil || table.Family != patch.Timelines {
		return errors.New("that timeline is no longer in the patch")
	}
	repeat := patch.TimelineRepeat.In(table)
	if seconds == 0 {
		return b.editor.Edit(repeat.SetDefault())
	}
	return b.editor.Edit(repeat.SetNumber(microseconds(seconds)))
}

// RemoveCue implements viewmodel.Arranger.
func (b *Workbench) RemoveCue(timeline string, cue int) error {
	return b.editCue(timeline, cue, func(cues []patch.Cue) []patch.Cue { return slices.Delete(cues, cue, cue+1) })
}

func (b *Workbench) editCue(timeline string, cue int, edit func([]patch.Cue) []patch.Cue) error {
	cues := cuesOf(b.editor.Patch(), timeline)
	if cue < 0 || cue >= len(cues) {
		return errors.New("that template is no longer on the timeline")
	}
	return b.editor.Edit(patch.CueSetting(timeline, edit(cues)))
}

// HearTemplate implements viewmodel.Arranger. It renders a scene of the template alone.
func (b *Workbench) HearTemplate(template string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	p := b.editor.Patch()
	part, err := p.ParsePart(template, "")
	if template == "" || err != nil {
		b.stopHearing()
		return
	}
	seconds := b.library.describe(p, part).Seconds
	if seconds == 0 {
		seconds = endlessHearing
	}
	settings := []patch.Setting{patch.Scene.SetPresent(true), playSetting(part), patch.OutputGain.SetNumber(0)}
	for _, table := range patch.Tables() {
		if table.Role == patch.Layer && table != patch.Scene {
			settings = append(settings, table.SetPresent(false))
		}
	}
	b.hear(template, func(ctx context.Context) (*soundfile.Sound, error) {
		alone, err := p.With(settings...)
		if err != nil {
			return nil, err
		}
		const tail = 0.05 // seconds, for the limiter's delay and the last fade
		return render(ctx, alone, min(seconds, longestHearing)+tail)
	})
}
