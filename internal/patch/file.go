package patch

import (
	"encoding/base64"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
)

const (
	inlinePrefix   = "data:;base64,"
	maxInlineBytes = 4 << 20
	maxImageBytes  = 1 << 30
)

// path resolves a node that names a file, and marks the node as one. A file
// that is gone from its absolute path is looked for beside the patch, where it
// is after both were copied to another machine.
func (o origin) path(n *node) (string, error) {
	if n.kind != stringNode || n.text == "" {
		return "", n.wrong("%s is not allowed; it takes the name of a file", n.brief())
	}
	// macOS stores an accent apart from its letter, and other systems as typed.
	candidates := slices.Concat(o.places(n.text), o.places(restoreBytes(n.text)),
		o.places(norm.NFC.String(n.text)), o.places(norm.NFD.String(n.text)))
	for _, candidate := range candidates {
		if _, err := o.fsys.Stat(candidate); err == nil {
			path, err := o.fsys.Abs(candidate)
			n.file = &file{path: path}
			return path, err
		}
	}
	_, err := o.fsys.Stat(candidates[0])
	return "", n.wrong("%v", textfile.Plain(err))
}

// places lists where a file's name may lead, the likeliest first.
func (o origin) places(name string) []string {
	portable := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	candidates := []string{filepath.Join(o.dir, name), filepath.Join(o.dir, portable)}
	if filepath.IsAbs(name) || len(name) > 2 && name[1] == ':' {
		candidates = []string{name, filepath.Join(o.dir, filepath.Base(portable))}
	}
	if rest, ok := strings.CutPrefix(name, "~/"); ok {
		if home, err := o.fsys.Home(); err == nil {
			candidates = []string{filepath.Join(home, rest)}
		}
	}
	return candidates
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
