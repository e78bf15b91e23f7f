package export

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/host/disk"
)

// stamped puts a checksum above a text, by which an edit is known later.
func stamped(text string) string {
	return fmt.Sprintf("# Written by chaosynth analyze, which keeps this file once it is edited (%08x).\n%s", crc32.ChecksumIEEE([]byte(text)), text)
}

// isEdited reports whether there is a file at path that is not as an export left it.
func isEdited(path string) bool {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false
	}
	_, text, _ := strings.Cut(string(data), "\n")
	return string(data) != stamped(text)
}

// patchNames are the patches that an export can have.
var patchNames = []string{"scene", "flock", "chord", "automaton", "grains", "cloud"}

func patchPaths(dir, suffix string) (paths []string) {
	for _, name := range patchNames {
		paths = append(paths, filepath.Join(dir, name+suffix+".toml"))
	}
	return paths
}

// firstEdited returns a file of the user's that the export with a suffix would replace or change, or "".
func firstEdited(dir, suffix string) string {
	patches := patchPaths(dir, suffix)
	templates, _ := template.List(disk.Files, filepath.Join(dir, "templates"+suffix)) // none if there is no such folder
	paths := slices.Concat(patches, templates)
	if i := slices.IndexFunc(paths, isEdited); i >= 0 {
		return paths[i]
	}
	beside, _ := os.ReadDir(dir)
	for _, file := range beside {
		path := filepath.Join(dir, file.Name())
		if len(templates) > 0 && !slices.Contains(patches, path) && names(path, "templates"+suffix) {
			return path
		}
	}
	return ""
}

// names reports whether path is a patch or a script that names a file in a folder.
func names(path, folder string) bool {
	if !template.IsTOML(path) && !strings.EqualFold(filepath.Ext(path), ".star") {
		return false
	}
	data, _ := os.ReadFile(path)
	data = bytes.ReplaceAll(data, []byte{0}, nil) // which leaves these letters of UTF-16
	return bytes.Contains(data, []byte(folder+"/")) || bytes.Contains(data, []byte(folder+`\`))
}

var ownTemplate = regexp.MustCompile(`^(event-\d+|transient-\d+|other-events|grains)\.toml$`)

// removeStale removes what an earlier export wrote and this one has not replaced, unless it is among inputs.
func removeStale(dir, suffix string, entries []entry, inputs []string) {
	templates, _ := template.List(disk.Files, filepath.Join(dir, "templates"+suffix))
	templates = slices.DeleteFunc(templates, func(path string) bool { return !ownTemplate.MatchString(filepath.Base(path)) })
	isInput := func(path string) bool { return outfile.InputAt(path, inputs) != "" }
	for _, path := range append(templates, patchPaths(dir, suffix)...) {
		files := template.Files(disk.Files, path)
		if slices.ContainsFunc(entries, func(e entry) bool { return e.path == path }) || isEdited(path) || slices.ContainsFunc(files, isInput) {
			continue
		}
		for _, file := range files {
			_ = os.Remove(file) // one that stays does no harm
		}
	}
}
