package export

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/files"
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

func partPaths(dir, suffix string) (paths []string) {
	for _, name := range []string{"sines", "transients", "background"} {
		paths = append(paths, filepath.Join(dir, name+suffix+".wav"))
	}
	return paths
}

func patchPaths(dir, suffix string) (paths []string) {
	for _, name := range patchNames {
		paths = append(paths, filepath.Join(dir, name+suffix+".toml"))
	}
	return paths
}

// checksumsName is the file that lists the sounds that exports wrote in a folder, as sha256sum would.
const checksumsName = ".chaosynth-checksums"

// folder is what an export's folder held before the export.
type folder struct {
	dir       string
	inputs    []string
	checksums map[string]string // by path
	documents []document
}

func readFolder(dir string, inputs []string) *folder {
	f := &folder{dir: dir, inputs: inputs, checksums: map[string]string{}, documents: documentsNear(dir)}
	list, _ := os.ReadFile(filepath.Join(dir, checksumsName)) // without it, every sound counts as edited
	for line := range strings.Lines(string(list)) {
		if sum, name, ok := strings.Cut(strings.TrimSpace(line), "  "); ok && filepath.IsLocal(name) {
			f.checksums[filepath.Join(dir, name)] = sum
		}
	}
	return f
}

// saveChecksums adds the sounds that were just written to the list.
func (f *folder) saveChecksums(entries []entry) error {
	for _, e := range entries {
		if e.sound != nil {
			f.checksums[e.path] = files.ReadDigest(disk.Files, e.path).SHA256
		}
	}
	var list []byte
	for _, path := range slices.Sorted(maps.Keys(f.checksums)) {
		if name, err := filepath.Rel(f.dir, path); err == nil && !isAbsent(path) {
			list = fmt.Appendf(list, "%s  %s\n", f.checksums[path], filepath.ToSlash(name))
		}
	}
	return outfile.Write(filepath.Join(f.dir, checksumsName), list, f.inputs...)
}

func isAbsent(path string) bool {
	_, err := os.Lstat(path)
	return err != nil
}

// isEditedSound is isEdited for a sound. It passes over an input, which is refused when it is written.
func (f *folder) isEditedSound(path string) bool {
	if isAbsent(path) || outfile.InputAt(path, f.inputs) != "" {
		return false
	}
	sum, listed := f.checksums[path]
	return !listed || sum != files.ReadDigest(disk.Files, path).SHA256
}

// ownerOfScene returns a file of the user's that patches and templates with a suffix would replace or change, or "".
func (f *folder) ownerOfScene(suffix string) string {
	patches, dir := patchPaths(f.dir, suffix), filepath.Join(f.dir, "templates"+suffix)
	templates, _ := template.List(disk.Files, dir) // none if there is no such folder
	paths := slices.Concat(patches, templates)
	if i := slices.IndexFunc(paths, isEdited); i >= 0 {
		return paths[i]
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if path := filepath.Join(dir, entry.Name()); filepath.Ext(path) == ".wav" && f.isEditedSound(path) {
			return path
		}
	}
	if len(templates) == 0 {
		return ""
	}
	return f.userOf(append(slices.DeleteFunc(slices.Clone(patches), isAbsent), dir), paths)
}

// ownerOfParts is ownerOfScene for the three sounds.
func (f *folder) ownerOfParts(suffix string) string {
	parts := slices.DeleteFunc(partPaths(f.dir, suffix), isAbsent)
	if i := slices.IndexFunc(parts, f.isEditedSound); i >= 0 {
		return parts[i]
	}
	return f.userOf(parts, nil)
}

// userOf returns a document that names one of paths, other than those excepted, or "".
func (f *folder) userOf(paths, except []string) string {
	for _, d := range f.documents {
		if slices.ContainsFunc(paths, d.names) && outfile.InputAt(d.path, except) == "" {
			return d.path
		}
	}
	return ""
}

// freeSuffix returns the first of "", "-2", "-3" ... that has no owner, and the owner of "".
func (f *folder) freeSuffix(ownerOf func(suffix string) string) (suffix, spared string, err error) {
	const mostVersions = 999
	if spared = ownerOf(""); spared == "" {
		return "", "", nil
	}
	for version := 2; version <= mostVersions; version++ {
		if suffix = fmt.Sprintf("-%d", version); ownerOf(suffix) == "" {
			return suffix, spared, nil
		}
	}
	return "", "", fmt.Errorf("%s has no free name for an analysis; choose another folder", f.dir)
}

var ownTemplate = regexp.MustCompile(`^(event-\d+|transient-\d+|other-events|grains)\.toml$`)

// removeStale removes what an earlier export wrote and this one has not replaced, unless it is among inputs.
func removeStale(dir, suffix string, entries []entry, inputs []string) {
	templates, _ := template.List(disk.Files, filepath.Join(dir, "templates"+suffix))
	templates = slices.DeleteFunc(templates, func(path string) bool { return !ownTemplate.MatchString(filepath.Base(path)) })
	isInput := func(path string) bool { return outfile.InputAt(path, inputs) != "" }
	for _, path := range append(templates, patchPaths(dir, suffix)...) {
		own := template.Files(disk.Files, path)
		if slices.ContainsFunc(entries, func(e entry) bool { return e.path == path }) || isEdited(path) || slices.ContainsFunc(own, isInput) {
			continue
		}
		for _, file := range own {
			_ = os.Remove(file) // one that stays does no harm
		}
	}
}
