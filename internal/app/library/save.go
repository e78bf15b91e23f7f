package library

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/chaosynth/chaosynth/internal/app/editor"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// SaveWith is Save of viewer.Library. The file has the settings too, and the number keys.
func (l *Library) SaveWith(name string, overwrite bool, settings ...patch.Setting) error {
	return l.editor.Save(func(d editor.Document) (string, string, error) {
		path, err := l.savePath(strings.TrimSpace(name), d)
		if err != nil {
			return "", "", err
		}
		if _, err := os.Lstat(path); err == nil && !overwrite {
			return "", "", fmt.Errorf("%s: %w", path, fs.ErrExist)
		}
		p, err := d.Patch.Edited(settings...)
		if err != nil {
			return "", "", err
		}
		text := p.Saved(filepath.Dir(path)) + slotsText(l.SavedSlots(filepath.Dir(path)))
		if err = outfile.Write(path, []byte(text), p.Files()...); err == nil {
			l.home.NoteRecent(path)
		}
		return files.Stem(path), path, l.notices.Confirm(err, "Saved "+path)
	})
}

// savePath is the document's own file if the name is its own. Any other bare
// name goes beside that file or, if there is none, among the player's patches.
// A path starts from the library's folder.
func (l *Library) savePath(name string, d editor.Document) (string, error) {
	switch {
	case name == "":
		return "", errors.New("the patch needs a name")
	case d.Path != "" && (name == d.Name || name == filepath.Base(d.Path)):
		return d.Path, nil
	case !strings.EqualFold(filepath.Ext(name), ".toml"):
		name += ".toml"
	}
	folder := l.folder
	name = files.ExpandHome(disk.Files, name)
	if isBare := filepath.Base(name) == name; isBare && d.Path != "" {
		folder = filepath.Dir(d.Path)
	} else if isBare && l.home.MakePatches() == nil {
		folder = l.home.Patches()
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(folder, name)
	}
	return filepath.Abs(name)
}
