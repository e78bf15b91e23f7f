package patch

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
)

const (
	inlinePrefix   = "data:;base64,"
	maxInlineBytes = 4 << 20
	maxImageBytes  = 1 << 30
)

// file is what a string in a patch refers to.
type file struct {
	path     string // absolute
	data     []byte // the content, if it is small enough to travel inside a rendered file
	notice   string // why it may not be the file that was meant, or ""
	isFolder bool
}

// path resolves a node that names a file, and marks the node as one.
func (o origin) path(n *node) (string, error) {
	if n.kind != stringNode || n.text == "" {
		return "", n.wrong("%s is not allowed; it takes the name of a file", n.brief())
	}
	found, notice, err := o.find(n.text)
	if err != nil {
		return "", n.wrong("%v", err)
	}
	path, err := o.fsys.Abs(found)
	n.file = &file{path: path, notice: notice}
	return path, err
}

// find returns the file of a name. One that is gone is looked for by its digest.
// Without a digest, one that is gone from an absolute path is looked for beside
// the patch, where it is after both were copied to another machine.
func (o origin) find(name string) (path, notice string, err error) {
	stated, err := o.existing(name)
	want := o.digests[name]
	hasDigest := want != files.Digest{}
	if err == nil && (!hasDigest || digestOf(o.fsys, stated) == want) {
		return stated, "", nil
	}
	// A sound is to be made again as it was, while a text patch follows edits to its files.
	if hasDigest && (err != nil || o.isSound()) {
		if same := o.search(name, want); same != "" {
			return same, fmt.Sprintf("%s is used for %s, whose content it has", same, name), nil
		}
	}
	if err == nil {
		return stated, fmt.Sprintf("%s has changed since %s was written", stated, o.name), nil
	}
	switch beside, absent := o.existing(filepath.Base(files.Portable(name))); {
	case absent == nil && hasDigest:
		err = fmt.Errorf("%w, and %s has other content", err, beside)
	case absent == nil && files.IsAbs(name):
		return beside, fmt.Sprintf("%s is gone, so %s is used; the patch cannot tell whether it is the same", name, beside), nil
	}
	return "", "", err
}

// existing returns the first place of a name that has a file.
func (o origin) existing(name string) (string, error) {
	var first error
	for _, place := range slices.Concat(files.Places(o.fsys, o.dir, name), files.Places(o.fsys, o.dir, restoreBytes(name))) {
		info, err := o.fsys.Stat(place)
		if err == nil && o.isItself(place, info) {
			err = fmt.Errorf("%s is the file that carries the patch, and cannot be its own source", place)
		}
		if err == nil {
			return place, nil
		}
		first = cmp.Or(first, textfile.Plain(err))
	}
	return "", first
}

// isSound reports whether the value comes from a sound file, if it comes from a file.
func (o origin) isSound() bool { return o.name != "" && !template.IsTOML(o.name) }

func (o origin) isItself(path string, info fs.FileInfo) bool {
	if !o.isSound() {
		return false
	}
	own, err := o.fsys.Stat(o.name)
	return err == nil && own.Size() == info.Size() && strings.EqualFold(o.fsys.Real(o.name), o.fsys.Real(path))
}

// decodeFolder also takes a folder that is gone, since the script may name no file in it.
func decodeFolder(param *Param, n *node, from origin) (string, error) {
	if n.kind != stringNode {
		return "", param.refuse(n)
	}
	if n.text == "" {
		return "", nil
	}
	found, err := from.existing(n.text)
	if err != nil {
		found = files.Places(from.fsys, from.dir, n.text)[0]
	}
	path, err := from.fsys.Abs(found)
	n.file = &file{path: path, isFolder: true}
	return path, err
}

// decodeImage reads grid.init, which is nil for "random".
func decodeImage(param *Param, n *node, from origin) (*chaos.Image, error) {
	if n.kind == stringNode && strings.EqualFold(n.text, "random") {
		return nil, nil
	}
	data, err := imageData(n, from)
	if err != nil {
		return nil, n.wrong("%v; it takes %s", err, param.Allowed)
	}
	image, err := chaos.DecodeImage(data)
	if err != nil {
		return nil, n.wrong("%s: %v", n.brief(), err)
	}
	return image, nil
}

func imageData(n *node, from origin) ([]byte, error) {
	if encoded, inline := strings.CutPrefix(n.text, inlinePrefix); inline {
		data, err := base64.StdEncoding.DecodeString(encoded)
		if err != nil {
			return nil, errors.New("the inline image is damaged")
		}
		return data, nil
	}
	path, err := from.path(n)
	if err != nil {
		return nil, err
	}
	data, err := textfile.ReadBytes(from.fsys, path, maxImageBytes)
	if len(data) <= maxInlineBytes {
		n.file.data = data
	}
	return data, err
}
