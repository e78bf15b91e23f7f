package export

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
)

// mostEntries bounds the search below a folder, which may be a whole disk.
const mostEntries = 20_000

// document is a file that can name others: a patch, a template, a script, or a sound that carries a patch.
type document struct {
	path  string
	named []string // where its quoted strings lead, as absolute paths
}

// names reports whether the document names path, or something below it.
func (d document) names(path string) bool {
	path = norm.NFC.String(disk.Files.Real(path))
	for _, named := range d.named {
		if files.Inside(path, named) {
			return true
		}
	}
	return false
}

// documentsNear reads those in and below dir, those beside it, and those in the working directory.
func documentsNear(dir string) []document {
	var paths []string
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, _ error) error { // what cannot be listed is passed over
		if paths = append(paths, filepath.Join(dir, name)); len(paths) == mostEntries {
			return fs.SkipAll
		}
		return nil
	})
	for _, other := range []string{filepath.Join(dir, ".."), "."} {
		entries, _ := os.ReadDir(other)
		for _, entry := range entries {
			paths = append(paths, filepath.Join(other, entry.Name()))
		}
	}
	var documents []document
	for _, path := range paths {
		if named := namedIn(textOf(path), filepath.Dir(path), dir); len(named) > 0 {
			documents = append(documents, document{path, named})
		}
	}
	return documents
}

func textOf(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".toml", ".star", ".events":
		text, _ := textfile.Read(disk.Files, path, soundfile.MaxPatchBytes) // the program could not read it either
		return text
	case ".wav", ".flac":
		file, err := os.Open(path)
		if err != nil {
			return ""
		}
		defer file.Close()
		carried, _ := soundfile.CarriedPatch(file)
		take, _ := soundfile.CarriedTake(file)
		return carried + take
	}
	return ""
}

// exportedName matches a quoted name of what an export writes, in TOML, Starlark or a take's JSON.
// Of a template it takes only the folder, since a script may compute the rest.
var exportedName = regexp.MustCompile(`["']([^"\n]*?[/\\])??(templates(?:-\d+)?[/\\]|(?:sines|transients|background)(?:-\d+)?\.wav|(?:` +
	strings.Join(patchNames, "|") + `)(?:-\d+)?\.toml)`)

// namedIn returns the exported files that a text in the folder from names.
func namedIn(text, from, dir string) (named []string) {
	seen := map[string]bool{}
	for _, match := range exportedName.FindAllStringSubmatch(text, -1) {
		name := match[1] + match[2]
		if seen[name] {
			continue
		}
		seen[name] = true
		places := files.Places(disk.Files, from, name)
		if from == filepath.Clean(dir) && strings.HasPrefix(match[2], "templates") { // however it spells the way there
			places = append(places, filepath.Join(dir, files.Portable(match[2])))
		}
		for _, place := range places {
			named = append(named, norm.NFC.String(disk.Files.Real(place)))
		}
	}
	return named
}
