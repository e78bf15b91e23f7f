package library

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"

	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Entries implements viewmodel.Browser.
func (l *Library) Entries() []viewmodel.Entry {
	return slices.Concat(l.ownEntries(), l.recentEntries(), presetEntries())
}

// ownEntries has the patches in the player's folder, and in the folders within it.
func (l *Library) ownEntries() (entries []viewmodel.Entry) {
	folder := l.home.Patches()
	if folder == "" {
		return nil
	}
	_ = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if path := filepath.Join(folder, name); err == nil && !entry.IsDir() && kindOf(name) == viewmodel.PatchFile {
			entries = append(entries, viewmodel.Entry{Name: files.Stem(path), Description: descriptionOf(path), Category: viewmodel.OwnCategory, Path: path})
		}
		return nil // what cannot be listed is left out
	})
	return entries
}

// descriptionOf reads only that key, so that a patch is listed even if it would not load.
func descriptionOf(path string) string {
	var top struct{ Description string }
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		text, _ := textfile.Read(disk.Files, path, soundfile.MaxPatchBytes)
		_ = toml.Unmarshal([]byte(text), &top)
	}
	return top.Description
}

// recentEntries has the files that are still there, and then the states with work in them.
func (l *Library) recentEntries() (entries []viewmodel.Entry) {
	for _, path := range l.home.Recent() {
		if _, err := os.Stat(path); err == nil {
			entries = append(entries, viewmodel.Entry{Name: filepath.Base(path), Description: filepath.Dir(path), Category: viewmodel.RecentCategory, Path: path})
		}
	}
	for _, path := range l.home.StateFiles() {
		if s, err := home.ReadState(path); err == nil && s.HasWork() {
			entries = append(entries, viewmodel.Entry{
				Name: s.Name + " (kept)", Description: "As it was on " + s.Written.Format("2 January at 15:04") + ".",
				Category: viewmodel.RecentCategory, Path: path,
			})
		}
	}
	return entries
}

// presetEntries files each preset under its last layer, in the order of the layers.
var presetEntries = sync.OnceValue(func() (entries []viewmodel.Entry) {
	ranks := map[string]int{}
	for _, preset := range patch.Presets() {
		layer := patch.DefaultLayer
		if p, err := patch.LoadPreset(files.None, preset.Name); err == nil {
			layer = lastLayer(p)
		}
		category := strings.ToUpper(layer.Name[:1]) + layer.Name[1:]
		ranks[category] = layer.Rank
		entries = append(entries, viewmodel.Entry{Name: preset.Name, Description: preset.Description, Category: category})
	}
	slices.SortStableFunc(entries, func(a, b viewmodel.Entry) int { return cmp.Compare(ranks[a.Category], ranks[b.Category]) })
	return entries
})
