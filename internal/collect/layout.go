package collect

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// layout is where the files go. Scripts, templates and patches are copied as they
// are, so they and the files that they name keep their places below one root. Other files go in one folder.
type layout struct {
	root  string
	names map[string]string // from an absolute path to one within the new folder
	taken map[string]bool   // in lower case, as macOS and Windows compare names
}

func newLayout(p *patch.Patch, read []string) (*layout, error) {
	l := &layout{names: map[string]string{}, taken: map[string]bool{}}
	var loose, linked, folders []string
	p.TOMLNaming(func(path string) string {
		switch info, err := os.Stat(path); {
		case err != nil || info.IsDir(): // only a script's folder can be gone
			folders = append(folders, path)
		case patch.NamesFiles(path):
			linked = append(linked, template.Files(disk.Files, path)...)
		default:
			loose = append(loose, path)
		}
		return path
	})
	linked = append(linked, slices.DeleteFunc(read, func(path string) bool { return slices.Contains(loose, path) })...)
	for _, path := range linked {
		folders = append(folders, filepath.Dir(path))
	}
	for _, folder := range folders {
		if l.root = files.CommonFolder(cmp.Or(l.root, folder), folder); l.root == "" {
			return nil, fmt.Errorf("%s is on another drive than the patch's other scripts and templates; move them together", folder)
		}
	}
	l.place(linked, loose)
	return l, nil
}

func (l *layout) place(linked, loose []string) {
	// Templates keep their folder, so that they do not bury the patch.
	if l.root != "" && strings.HasPrefix(filepath.Base(l.root), "templates") {
		l.root = filepath.Dir(l.root)
	}
	for _, path := range slices.Concat(linked, loose) {
		if name, err := filepath.Rel(l.root, path); l.root != "" && err == nil && filepath.IsLocal(name) {
			l.names[path], l.taken[strings.ToLower(name)] = name, true
		}
	}
	for _, path := range loose {
		if l.names[path] == "" {
			l.names[path] = l.freeName(filepath.Join(patch.SoundsFolder, filepath.Base(path)))
		}
	}
}

// freeName takes the first of a.wav, a-2.wav, a-3.wav ... that is free.
func (l *layout) freeName(wanted string) string {
	name, extension := wanted, filepath.Ext(wanted)
	for number := 2; l.taken[strings.ToLower(name)]; number++ {
		name = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(wanted, extension), number, extension)
	}
	l.taken[strings.ToLower(name)] = true
	return name
}

// storedName is what the patch calls a file, or a script's folder.
func (l *layout) storedName(path string) string {
	name := l.names[path]
	if name == "" {
		name, _ = filepath.Rel(l.root, path) // the root holds every script's folder
	}
	return filepath.ToSlash(name)
}
