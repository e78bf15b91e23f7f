// Package collect copies a patch and every file that it reads into one folder, which can then go anywhere.
package collect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Result is a folder that has been written.
type Result struct {
	Patch string // its path
	Files int    // beside the patch
}

// Write puts the patch in dir as stem.toml, with its files. The folder must be
// new or empty, and is so again after an error. warn is told of flaws in the files.
func Write(ctx context.Context, p *patch.Patch, dir, stem string, warn func(string)) (_ Result, err error) {
	entries, err := os.ReadDir(dir)
	isNew := errors.Is(err, fs.ErrNotExist)
	switch {
	case len(entries) > 0:
		return Result{}, fmt.Errorf("%s is not empty; choose a new folder", dir)
	case err != nil && !isNew:
		return Result{}, textfile.Plain(err)
	}
	read, err := filesRead(p, warn)
	if err != nil {
		return Result{}, err
	}
	plan, err := newLayout(p, read)
	if err != nil {
		return Result{}, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return Result{}, textfile.Plain(err)
	}
	name := plan.freeName(stem + ".toml")
	defer func() {
		if err != nil {
			removeWritten(dir, append(slices.Collect(maps.Values(plan.names)), name), isNew)
		}
	}()
	for _, path := range slices.Sorted(maps.Keys(plan.names)) {
		if err := cmp.Or(ctx.Err(), copyFile(path, filepath.Join(dir, plan.names[path]))); err != nil {
			return Result{}, err
		}
	}
	result := Result{filepath.Join(dir, name), len(plan.names)}
	if err := outfile.Write(result.Patch, []byte(p.TOMLNaming(plan.storedName))); err != nil {
		return Result{}, err
	}
	return result, checkComplete(result.Patch)
}

// filesRead starts an engine, which runs the scripts, and returns the files that it opened.
func filesRead(p *patch.Patch, warn func(string)) ([]string, error) {
	log := files.NewLog(disk.Files)
	e, err := engine.New(p.ReadingFrom(log), engine.Options{Sounds: engine.NewSounds(warn), Input: silence{}})
	if err != nil {
		return nil, err
	}
	e.Close()
	return files.Opened(log), nil
}

// silence stands in for the live input.
type silence struct{}

func (silence) Channels() int          { return 1 }
func (silence) Read(block [][]float32) { planar.Clear(block) }

// checkComplete refuses a collected patch that still reads outside its folder.
func checkComplete(path string) error {
	const advice = "a script, template or patch names it by a path that does not hold in another folder; make that relative"
	p, err := patch.Load(disk.Files, path)
	var read []string
	if err == nil {
		read, err = filesRead(p, nil)
	}
	if err != nil {
		return fmt.Errorf("the copy lacks a file (%s): %s", err.Error(), advice)
	}
	for _, file := range read {
		if !files.Inside(disk.Files.Real(filepath.Dir(path)), disk.Files.Real(file)) {
			return fmt.Errorf("%s cannot be collected: %s", file, advice)
		}
	}
	return nil
}

func copyFile(from, to string) error {
	if disk.Files.Digest(from) == (files.Digest{}) {
		return fmt.Errorf("%s is not a file that can be copied", from)
	}
	source, err := os.Open(from)
	if err != nil {
		return textfile.Plain(err)
	}
	defer source.Close()
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return textfile.Plain(err)
	}
	copied, err := outfile.Create(to)
	if err != nil {
		return err
	}
	defer copied.Discard()
	if _, err := io.Copy(copied, source); err != nil {
		return textfile.Plain(err)
	}
	return copied.Commit()
}

// removeWritten removes the named files, and the folders that this leaves empty.
func removeWritten(dir string, names []string, isNew bool) {
	for _, name := range names {
		for ; name != "."; name = filepath.Dir(name) {
			_ = os.Remove(filepath.Join(dir, name))
		}
	}
	if isNew {
		_ = os.Remove(dir)
	}
}
