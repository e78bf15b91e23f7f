package workbench

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// scanInterval is how often the folders are looked at again while the library is in sight.
const scanInterval = 2 * time.Second

// library is the files that can go on a timeline.
type library struct {
	collected []string // dropped by the player
	paths     []string // in the order shown
	files     map[string]file

	scanning   bool
	scannedAt  time.Time
	scannedFor *patch.Patch
}

// file is what was learnt of one, which is not read again until it changes.
type file struct {
	viewmodel.Template
	changed time.Time
	usable  bool
}

func (l *library) expire() { l.scannedAt = time.Time{} }

// Collect implements viewmodel.Arranger.
func (b *Workbench) Collect(path string) bool {
	if !isMaterial(path) {
		return false
	}
	b.jobs.Go(func() {
		if _, err := template.ReadAny(b.alive, disk.Files, path); err != nil {
			b.notices.Warn(err.Error())
			return
		}
		b.unlessEnded(b.alive, func() {
			b.library.collected = append(b.library.collected, path)
			b.library.expire()
		})
	})
	return true
}

// refresh begins a scan if one is due. The lock must be held.
func (b *Workbench) refresh(p *patch.Patch) {
	l := &b.library
	if l.scanning || time.Since(l.scannedAt) < scanInterval && l.scannedFor.SameNamedTables(p) {
		return
	}
	l.scanning, l.scannedAt, l.scannedFor = true, time.Now(), p
	known, named := l.files, slices.Concat(l.collected, filesInScene(p))
	b.jobs.Go(func() {
		paths, files := scan(b.alive, b.candidates(named), known)
		b.unlessEnded(b.alive, func() { l.paths, l.files, l.scanning = paths, files, false })
	})
}

// candidates lists the player's own templates, the files named, and the other templates in their folders.
func (b *Workbench) candidates(named []string) []string {
	paths, listed := listTOML(b.folder), map[string]bool{b.folder: true}
	for _, path := range named {
		if folder := filepath.Dir(path); template.IsTOML(path) && !listed[folder] {
			paths, listed[folder] = append(paths, listTOML(folder)...), true
		}
		paths = append(paths, path)
	}
	return paths
}

func listTOML(folder string) (paths []string) {
	entries, _ := os.ReadDir(folder) // a folder that is not there holds no templates
	for _, entry := range entries {
		if template.IsTOML(entry.Name()) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}

// scan returns the candidates that can be played, each once, and what it learnt of all.
func scan(ctx context.Context, candidates []string, known map[string]file) (paths []string, files map[string]file) {
	files = map[string]file{}
	for _, path := range candidates {
		info, err := os.Stat(path)
		if _, seen := files[path]; seen || err != nil || !info.Mode().IsRegular() || ctx.Err() != nil {
			continue
		}
		f := known[path]
		if !f.changed.Equal(info.ModTime()) {
			f = file{Template: unread(path), changed: info.ModTime()}
			if t, err := template.ReadAny(ctx, disk.Files, path); err == nil {
				f.usable, f.Kind = true, materials[t.Kind]
				if t.Kind != template.Background {
					f.Seconds = t.Seconds()
				}
			}
		}
		if files[path] = f; f.usable {
			paths = append(paths, path)
		}
	}
	return paths, files
}

func unread(name string) viewmodel.Template {
	return viewmodel.Template{ID: name, Name: files.Stem(name)}
}

// partsOf lists what a named table starts, as far as its keys tell.
func partsOf(p *patch.Patch, table *patch.Table) (parts []patch.Part) {
	switch table.Family {
	case patch.Templates:
		parts = append(parts, patch.Part{Source: patch.TemplateFile.In(table).Of(p)})
	case patch.Loops:
		parts = append(parts, patch.LoopTemplate.In(table).Of(p))
	case patch.Bags:
		for _, choice := range patch.BagTemplates.In(table).Of(p) {
			parts = append(parts, choice.Part)
		}
	case patch.Timelines:
		for _, cue := range patch.TimelineEvents.In(table).Of(p) {
			parts = append(parts, cue.Part)
		}
	}
	return parts
}

func filesInScene(p *patch.Patch) (paths []string) {
	for _, table := range p.NamedTables() {
		for _, part := range partsOf(p, table) {
			if part.Source.Kind == patch.FileSource && part.Source.Name != "" {
				paths = append(paths, part.Source.Name)
			}
		}
	}
	return paths
}

// describe says what a part is and how long it lasts.
func (l *library) describe(p *patch.Patch, part patch.Part) viewmodel.Template {
	table := p.Labelled(part.Label)
	if table == nil {
		if f, known := l.files[part.Source.Name]; known {
			return f.Template
		}
		return unread(part.String())
	}
	t, shaping := viewmodel.Template{Kind: viewmodel.Pattern}, table.Shaping()
	if table.Family == patch.Templates {
		t = l.describe(p, partsOf(p, table)[0])
		_, longest := shaping.Time.Bounds(p)
		if t.Seconds *= longest; patch.TemplateBackground.In(table).Of(p) {
			t.Kind, t.Seconds = viewmodel.Background, 0
		}
	}
	if !shaping.Duration.IsAuto(p) {
		_, longest := shaping.Duration.Bounds(p)
		t.Seconds = cutOff(t.Seconds, longest)
	}
	t.ID, t.Name = part.Label, part.Label
	return t
}

// cutOff returns the shorter of two lengths, of which 0 is endless.
func cutOff(seconds, limit float64) float64 {
	if seconds == 0 || limit == 0 {
		return max(seconds, limit)
	}
	return min(seconds, limit)
}
