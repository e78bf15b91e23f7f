package patch

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

// filesTable is the table in which a stored patch lists its files' digests. Its keys are not parameters.
const filesTable = "files"

// SoundsFolder is the folder beside a patch in which a sound that has moved is also looked for.
const SoundsFolder = "sounds"

// digests has the content that each file had when it was stored, by its stored name.
type digests map[string]files.Digest

// digestOf covers a template's sound too.
func digestOf(fsys files.System, path string) files.Digest {
	digest := fsys.Digest(path)
	for _, sound := range template.Files(fsys, path)[1:] {
		digest.SHA256 = fmt.Sprintf("%x", sha256.Sum256([]byte(digest.SHA256+fsys.Digest(sound).SHA256)))
	}
	return digest
}

// table returns the [files] table, or "".
func (d digests) table() string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(d)) {
		if digest := d[name]; digest != (files.Digest{}) {
			fmt.Fprintf(&text, "%s = { bytes = %d, sha256 = %q }\n", Quote(name), digest.Bytes, digest.SHA256)
		}
	}
	if text.Len() == 0 {
		return ""
	}
	return "\n[" + filesTable + "]\n" + text.String()
}

var sha256Text = regexp.MustCompile(`^[0-9a-f]{64}$`)

// setDigests reads the [files] table, for the values that follow it in the same file.
func (p *Patch) setDigests(n *node, from origin) error {
	const form = `each line is like "a.wav" = { bytes = 44, sha256 = "64 hexadecimal digits" }; or leave the table out`
	if len(p.namedFiles()) > 0 {
		return from.locate(n.wrong("this table must come before those that name files"), filesTable, n.line)
	}
	if n.kind != tableNode {
		return from.locate(n.wrong("this is a table, and %s", form), filesTable, n.line)
	}
	p.listed = digests{}
	for _, item := range n.items {
		size, sum := item.field("bytes"), item.field("sha256")
		if size == nil || sum == nil || len(item.items) != 2 || size.kind != numberNode || !sha256Text.MatchString(sum.text) {
			return from.locate(item.wrong(form), filesTable, item.line)
		}
		p.listed[item.key] = files.Digest{Bytes: int64(size.number()), SHA256: sum.text}
	}
	return nil
}

// search returns a file with the content that name had, under that name or another, or "".
func (o origin) search(name string, want files.Digest) string {
	matches := func(path string) bool {
		info, err := o.fsys.Stat(path)
		return err == nil && info.Size() == want.Bytes && digestOf(o.fsys, path) == want
	}
	stated := files.Places(o.fsys, o.dir, restoreBytes(name))[0]
	folders := []string{filepath.Dir(stated), filepath.Clean(o.dir), filepath.Join(o.dir, SoundsFolder), "."}
	var candidates []string
	for _, folder := range folders {
		candidates = append(candidates, filepath.Join(folder, filepath.Base(stated)))
	}
	// The patch may have moved without its files, so the name's way down is tried from other starts.
	down := files.Portable(strings.TrimPrefix(name, "~/"))
	for up := ".." + string(filepath.Separator); strings.HasPrefix(down, up); {
		down = down[len(up):]
	}
	candidates = append(candidates, down)
	for dir, last := o.fsys.Real(filepath.Clean(o.dir)), ""; dir != last; dir, last = filepath.Dir(dir), dir {
		candidates = append(candidates, filepath.Join(dir, down))
	}
	if i := slices.IndexFunc(candidates, matches); i >= 0 {
		return candidates[i]
	}
	for _, folder := range folders {
		entries, _ := fs.ReadDir(o.fsys, folder) // a folder that cannot be listed offers none
		for _, entry := range entries {
			if path := filepath.Join(folder, entry.Name()); strings.EqualFold(filepath.Ext(path), filepath.Ext(name)) && matches(path) {
				return path
			}
		}
	}
	return ""
}

// Notices tells of the files that are not where the patch says, or not what they were when it was stored.
func (p *Patch) Notices() []string {
	const most = 3
	var notices []string
	for _, f := range p.namedFiles() {
		if f.notice != "" && !slices.Contains(notices, f.notice) {
			notices = append(notices, f.notice)
		}
	}
	if len(notices) > most+1 {
		notices = append(notices[:most], fmt.Sprintf("%d more files have moved or changed", len(notices)-most))
	}
	return notices
}
