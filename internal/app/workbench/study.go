package workbench

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/internal/analysis"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// firstSeconds is how much of a recording is analysed before the player has chosen.
	firstSeconds = 20
	// partMark begins the name under which a part is heard. No path or label does.
	partMark = "#"
)

// study is a recording and what was found in it.
type study struct {
	name    string
	path    string           // of the file, if it is one
	sound   *soundfile.Sound // or nil
	mono    []float32
	area    viewmodel.Area
	numbers []float64

	parts    parts
	revision int64
	working  string
	done     float64
}

var _ viewmodel.Analyst = (*Workbench)(nil)

// ObserveAnalysis implements viewmodel.Analyst.
func (b *Workbench) ObserveAnalysis() viewmodel.Analysis {
	b.mu.Lock()
	defer b.mu.Unlock()
	s := &b.study
	a := viewmodel.Analysis{
		Name: s.name, Samples: s.mono, Area: s.area, Settings: sliders, Numbers: s.numbers,
		Working: s.working, Done: s.done, Parts: s.parts.shown, Revision: s.revision, Hearing: -1,
	}
	if s.sound != nil {
		a.RateHz = s.sound.Rate
	}
	if source, ok := b.source(); ok {
		a.Source = layer.SourceName(source)
	}
	name, seconds := b.audition.Playing()
	if number, isPart := strings.CutPrefix(name, partMark); isPart {
		if part, err := strconv.Atoi(number); err == nil && part < len(a.Parts) {
			a.Hearing, a.HeardSeconds = part, a.Parts[part].Area.FromSeconds+seconds
		}
	}
	return a
}

// source returns the recording or preset that the patch plays, if there is one.
func (b *Workbench) source() (patch.Source, bool) {
	p := b.editor.Patch()
	for _, table := range p.Layers() {
		if source, ok := table.FirstSource(p); ok && (source.Kind == patch.FileSource || source.Kind == patch.PresetSource) {
			return source, true
		}
	}
	return patch.Source{}, false
}

// Examine implements viewmodel.Analyst.
func (b *Workbench) Examine(path string) bool {
	source, found := patch.Source{Name: path}, path != "" && isMaterial(path)
	if path == "" {
		source, found = b.source()
	}
	if !found {
		return false
	}
	b.work("Reading", func(ctx context.Context) error {
		sound, err := b.load(ctx, source)
		if err != nil {
			return err
		}
		for _, warning := range sound.Warnings {
			b.notices.Warn(warning)
		}
		mono := analysis.Mono(sound.Channels)
		var s study
		b.unlessEnded(ctx, func() {
			b.study.name, b.study.sound, b.study.mono = layer.SourceName(source), sound, mono
			b.study.path = source.Name
			b.study.area = viewmodel.Area{ToSeconds: min(float64(len(mono))/float64(sound.Rate), firstSeconds)}
			b.study.working = analysing
			b.show(parts{})
			s = b.study
		})
		return b.takeApart(ctx, s)
	})
	return true
}

func (b *Workbench) load(ctx context.Context, source patch.Source) (*soundfile.Sound, error) {
	if source.Kind == patch.PresetSource {
		return engine.NewSounds(nil).Load(ctx, disk.Files, source, automaton.Config{Workers: 1})
	}
	t, err := template.ReadAny(ctx, disk.Files, source.Name)
	if err != nil {
		return nil, err
	}
	rate := patch.OutputRate.Int(b.editor.Patch())
	if err := t.CheckExcerpt(rate); err != nil && t.Sound == nil { // of a recording, a part can still be chosen
		return nil, fmt.Errorf("%s: %w", source.Name, err)
	}
	return t.Render(rate), nil
}

const analysing = "Analysing"

// Analyze implements viewmodel.Analyst.
func (b *Workbench) Analyze(area viewmodel.Area, numbers []float64) {
	b.mu.Lock()
	b.study.area, b.study.numbers = area, slices.Clone(numbers)
	s := b.study
	b.mu.Unlock()
	if s.sound != nil {
		b.work(analysing, func(ctx context.Context) error { return b.takeApart(ctx, s) })
	}
}

// work shows that something is under way until it ends, or other work takes its place.
func (b *Workbench) work(what string, work func(context.Context) error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.study.working, b.study.done = what, 0
	b.begin(&b.analysing, func(ctx context.Context) error {
		defer b.unlessEnded(ctx, func() { b.study.working = "" })
		return work(ctx)
	})
}

// takeApart analyses a study's area. If that fails there are no parts, since the old ones are not of this area.
func (b *Workbench) takeApart(ctx context.Context, s study) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	found, err := findParts(ctx, s.sound, s.area, settingsFor(s.area, s.numbers), func(done float64) {
		b.unlessEnded(ctx, func() { b.study.done = done })
	})
	b.unlessEnded(ctx, func() { b.show(found) })
	if err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	return nil
}

// show puts parts in place of those before. The lock must be held.
func (b *Workbench) show(found parts) {
	b.stopHearing()
	b.study.parts = found
	b.study.revision++
}

// HearPart implements viewmodel.Analyst.
func (b *Workbench) HearPart(part int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if part < 0 || part >= len(b.study.parts.made) {
		b.stopHearing()
		return
	}
	made, rate := b.study.parts.made[part], b.study.sound.Rate
	b.hear(partMark+strconv.Itoa(part), func(context.Context) (*soundfile.Sound, error) {
		if made.sound != nil {
			return made.sound, nil
		}
		return made.template.Render(rate), nil
	})
}

// SaveTemplate implements viewmodel.Analyst.
func (b *Workbench) SaveTemplate(part int, name string, overwrite bool) error {
	b.mu.Lock()
	made, examined := b.study.parts.made, b.study.path
	b.mu.Unlock()
	if part < 0 || part >= len(made) {
		return errors.New("there is no such part")
	}
	if strings.ContainsAny(name, `/\`) || !filepath.IsLocal(name) {
		return errors.New("a template takes a plain name, with no folder")
	}
	t, path := made[part].template, filepath.Join(b.folder, name)
	if !template.IsTOML(path) {
		path += ".toml"
	}
	targets := []string{path}
	if t.Sound != nil {
		targets = append(targets, template.SoundPath(path))
	}
	for _, target := range targets {
		if outfile.InputAt(target, []string{examined}) != "" {
			return fmt.Errorf("%s is the sound that is being taken apart; choose another name", target)
		}
	}
	for _, target := range targets {
		if _, err := os.Lstat(target); err == nil && !overwrite {
			return fmt.Errorf("%s: %w", target, fs.ErrExist)
		}
	}
	if err := os.MkdirAll(b.folder, 0o777); err != nil {
		return fmt.Errorf("the folder for templates cannot be made: %s", err.Error()) // not wrapped: replacing would not help
	}
	if err := t.Save(path, outfile.Replace); err != nil {
		return err
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.library.expire()
	b.notices.Notify("Saved " + path)
	return nil
}
