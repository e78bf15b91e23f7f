// Package disk gives the engine this machine's files, its standard input and its ffmpeg.
package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/term"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

// Files is every file that the user can read.
var Files files.System = system{}

type system struct{}

func (system) Open(name string) (fs.File, error)     { return os.Open(name) }
func (system) Stat(name string) (fs.FileInfo, error) { return os.Stat(name) }
func (system) Home() (string, error)                 { return os.UserHomeDir() }

func (s system) Abs(name string) (string, error) {
	if strings.HasPrefix(name, "..") { // which leaves a linked working directory by its target's parent
		name = filepath.Join(s.Real("."), name)
	}
	return filepath.Abs(name)
}

func (s system) Real(name string) string {
	path, err := s.Abs(name)
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	if err != nil {
		return name
	}
	return path
}

var errTerminal = errors.New("it is a terminal; pipe the sound in, or name a file")

func (system) OpenSound(name string) (fs.File, error) {
	if name == "-" {
		if isTerminal(os.Stdin) {
			return nil, errTerminal
		}
		return stdin{os.Stdin}, nil
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	if isTerminal(file) { // as /dev/stdin is, in the patch of a sound that came through a pipe
		file.Close()
		return nil, errTerminal
	}
	return file, nil
}

// stdin stays open, and is read as a stream even if it is a file.
type stdin struct{ *os.File }

func (stdin) Stat() (fs.FileInfo, error) { return nil, errors.ErrUnsupported }
func (stdin) Close() error               { return nil }

// isTerminal leaves a pipe's descriptor alone, since asking for it can stop Close from ending a read.
func isTerminal(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && term.IsTerminal(int(file.Fd()))
}
