// Package home is the folder in which the window keeps a player's own patches,
// the files opened lately, and its state from one start to the next.
//
// Several windows may use the folder at once without a lock: each writes state
// files of its own, and every file is replaced in one step.
package home

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
)

const (
	maxRecent      = 20
	maxRecentBytes = 1 << 20
)

// Folder may be used from any goroutine. Its zero value holds nothing and keeps nothing.
type Folder struct {
	// Path need not exist yet.
	Path string
	// Spare takes the states when Path cannot be written. It may lie in a folder that all users share.
	Spare string
}

// OfUser returns the folder of the user who runs the program.
func OfUser() Folder {
	f := Folder{Spare: filepath.Join(os.TempDir(), fmt.Sprint("chaosynth-", os.Getuid()))}
	if config, err := os.UserConfigDir(); err == nil {
		f.Path = filepath.Join(config, "chaosynth")
	}
	return f
}

// within returns the path of something in the folder, or "" if there is no folder.
func (f Folder) within(name string) string {
	if f.Path == "" {
		return ""
	}
	return filepath.Join(f.Path, name)
}

// Patches is the folder of the player's own patches.
func (f Folder) Patches() string { return f.within("patches") }

// MakePatches makes that folder, and fails if no patch could be saved there.
func (f Folder) MakePatches() error { return makeWritable(f.Patches()) }

func makeWritable(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return textfile.Plain(err)
	}
	probe, err := os.CreateTemp(dir, ".probe")
	if err != nil {
		return textfile.Plain(err)
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// makePrivate is makeWritable for a place in which another user may have put a link or an open folder.
func makePrivate(dir string) error {
	if info, err := os.Lstat(dir); err == nil && (!info.IsDir() || runtime.GOOS != "windows" && info.Mode().Perm() != 0o700) {
		return fmt.Errorf("%s is not a private folder", dir)
	}
	return makeWritable(dir)
}

func (f Folder) recentList() string { return f.within("recent.txt") }

// Recent lists the files that were opened or saved lately, the latest first. Some may be gone.
func (f Folder) Recent() []string {
	text, _ := textfile.ReadBytes(disk.Files, f.recentList(), maxRecentBytes) // without the list, nothing is recent
	return slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool { return !filepath.IsAbs(line) })
}

// NoteRecent puts a file first in that list, if the list can be written.
func (f Folder) NoteRecent(path string) {
	if os.MkdirAll(f.Path, 0o700) != nil {
		return
	}
	paths := slices.Insert(slices.DeleteFunc(f.Recent(), func(other string) bool { return other == path }), 0, path)
	_ = outfile.Replace(f.recentList(), []byte(strings.Join(paths[:min(len(paths), maxRecent)], "\n")+"\n"))
}
