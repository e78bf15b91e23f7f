package library

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// kindOf goes by a file's extension, and returns "" for one that it does not know.
func kindOf(name string) viewmodel.FileKind {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".toml":
		return viewmodel.PatchFile
	case ".wav", ".wave", ".w64", ".rf64", ".flac", ".aif", ".aiff", ".aifc", ".au", ".caf", ".mp3", ".ogg", ".oga", ".opus", ".m4a", ".aac", ".wv", ".wma", ".mp4", ".webm":
		return viewmodel.SoundFile
	case ".png", ".jpg", ".jpeg", ".pgm":
		return viewmodel.PictureFile
	case ".scl", ".kbm":
		return viewmodel.TuningFile
	}
	return ""
}

// Places implements viewmodel.Browser.
func (l *Library) Places() (places []viewmodel.File) {
	add := func(name, path string) {
		folder, exists := l.Locate("", path)
		if path != "" && exists && !slices.ContainsFunc(places, func(p viewmodel.File) bool { return p.Path == folder.Path }) {
			folder.Name = name
			places = append(places, folder)
		}
	}
	if recent := l.home.Recent(); len(recent) > 0 && filepath.Dir(recent[0]) != l.home.Patches() {
		add("Last used", filepath.Dir(recent[0]))
	}
	add("Working folder", cmp.Or(l.folder, "."))
	add("My patches", l.home.Patches())
	add("Home", "~")
	for _, name := range []string{"Music", "Desktop", "Documents", "Downloads"} {
		add(name, "~/"+name)
	}
	return places
}

// Locate implements viewmodel.Browser.
func (l *Library) Locate(folder, typed string) (file viewmodel.File, exists bool) {
	if typed = files.ExpandHome(disk.Files, typed); !filepath.IsAbs(typed) {
		typed = filepath.Join(folder, typed)
	}
	path, _ := filepath.Abs(typed) // on failure nothing is there
	file = viewmodel.File{Name: filepath.Base(path), Path: path, Kind: kindOf(path)}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		file.Kind = viewmodel.FolderFile
	}
	return file, err == nil
}

// List implements viewmodel.Browser.
func (l *Library) List(folder string) ([]viewmodel.File, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, textfile.Plain(err)
	}
	slices.SortStableFunc(entries, func(a, b os.DirEntry) int { return cmp.Compare(strings.ToLower(a.Name()), strings.ToLower(b.Name())) })
	var folders, others []viewmodel.File
	for _, entry := range entries {
		file := viewmodel.File{Name: entry.Name(), Path: filepath.Join(folder, entry.Name()), Kind: kindOf(entry.Name())}
		if !entry.Type().IsRegular() { // a folder, or perhaps a link to one
			file, _ = l.Locate("", file.Path)
		}
		if file.Kind == viewmodel.FolderFile {
			folders = append(folders, file)
		} else if file.Kind != "" {
			others = append(others, file)
		}
	}
	return append(folders, others...), nil
}

// TakesFile implements viewmodel.Browser.
func (l *Library) TakesFile(key string) bool {
	param, err := l.editor.Patch().Find(key)
	return err == nil && slices.Contains([]*patch.Param{param.Table().Source, patch.GridInit.Param, patch.TuningKey, patch.MIDIKeymap.Param}, param)
}

// UseFile implements viewmodel.Browser.
func (l *Library) UseFile(key, path string) error {
	param, err := l.editor.Patch().Find(key)
	if err != nil {
		return err
	}
	l.home.NoteRecent(path)
	return l.use(path, param)
}
