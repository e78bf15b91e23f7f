package render

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/chaosynth/chaosynth/internal/outfile"
)

// ErrSameTarget says that two outputs were given one name.
var ErrSameTarget = errors.New("two outputs cannot go to one place")

// targets are the files of one job, which appear together or not at all.
type targets struct {
	stdout io.Writer
	inputs []string
	paths  []string
	files  []*outfile.File
}

func (t *targets) create(path string) (io.Writer, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if slices.Contains(t.paths, absolute) {
		return nil, fmt.Errorf("%s: %w", path, ErrSameTarget)
	}
	t.paths = append(t.paths, absolute)
	if path == "-" {
		return struct{ io.Writer }{t.stdout}, nil // hides Seek, since others may share the descriptor
	}
	file, err := outfile.Create(path, t.inputs...)
	if err != nil {
		return nil, err
	}
	t.files = append(t.files, file)
	return file, nil
}

func (t *targets) commit() error {
	for _, file := range t.files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}

func (t *targets) discard() {
	for _, file := range t.files {
		file.Discard()
	}
}
