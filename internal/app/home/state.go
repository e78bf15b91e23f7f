package home

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// stateVersion is the version of the state files that this program writes, and the newest that it reads.
	stateVersion   = 1
	stateExtension = ".state"
	maxStateBytes  = 128 << 20
)

// State is what a window needs to come back as it was. Its file is JSON.
type State struct {
	Version int    `json:"version"`
	Name    string `json:"name"`
	Path    string `json:"path,omitempty"` // of the patch's own file, if it has one
	// Unsaved says that the patch or the grid has changes that no other file holds.
	Unsaved bool             `json:"unsaved,omitempty"`
	Patch   string           `json:"patch"` // TOML
	Paused  bool             `json:"paused,omitempty"`
	Muted   []bool           `json:"muted,omitempty"` // by partial
	Solo    []bool           `json:"solo,omitempty"`
	Slots   Slots            `json:"slots,omitempty"`
	Cells   *automaton.Cells `json:"cells,omitempty"` // if the grid was painted or paused

	// File and Written are set when a state is read.
	File    string    `json:"-"`
	Written time.Time `json:"-"`
}

// Slots has what is stored on the number keys, by their digits.
type Slots map[string]Slot

func (s Slots) holdAll(others Slots) bool {
	for digit, slot := range others {
		if s[digit] != slot {
			return false
		}
	}
	return true
}

// Slot is what one number key holds.
type Slot struct {
	Name  string `json:"name" toml:"name"`
	Patch string `json:"patch" toml:"patch,multiline"` // TOML
}

// HasWork reports whether the state holds anything that the player made.
func (s *State) HasWork() bool { return s.Unsaved || len(s.Slots) > 0 }

// Load returns the state's patch, with settings applied. If it has no unsaved
// changes and its own file has been written since, it is read from there.
func (s *State) Load(settings ...patch.Setting) (*patch.Patch, error) {
	if info, err := os.Stat(s.Path); err == nil && !s.Unsaved && info.ModTime().After(s.Written) {
		if p, err := patch.Load(disk.Files, s.Path, settings...); err == nil {
			return p, nil
		}
	}
	return patch.Parse(disk.Files, s.Patch, s.Name, filepath.Dir(s.File), settings...)
}

// ReadState reads a state file.
func ReadState(path string) (*State, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, textfile.Plain(err)
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file", path)
	}
	data, err := textfile.ReadBytes(disk.Files, path, maxStateBytes)
	if err != nil {
		return nil, err
	}
	s := &State{File: path, Written: info.ModTime()}
	switch err := json.Unmarshal(data, s); {
	case s.Version > stateVersion:
		return nil, fmt.Errorf("%s has version %d, and this program reads up to %d; open it with a newer Chaosynth", path, s.Version, stateVersion)
	case err != nil || s.Version < 1 || s.Patch == "" || s.Cells != nil && !s.Cells.IsWhole():
		return nil, fmt.Errorf("%s is damaged", path)
	}
	return s, nil
}

// IsState reports whether a path has the name of a state file.
func IsState(path string) bool { return filepath.Ext(path) == stateExtension }

// stateFolder makes the folder that takes new states. If that is the spare one, it returns why too.
func (f Folder) stateFolder() (dir string, err error) {
	dir = f.within("states")
	if err = makeWritable(dir); err == nil {
		return dir, nil
	}
	if makePrivate(f.Spare) == nil {
		return f.Spare, err
	}
	return "", err
}

// StateFiles lists the states that were kept, the latest first.
func (f Folder) StateFiles() []string {
	dirs := []string{f.within("states")}
	if dir, err := f.stateFolder(); err != nil {
		dirs = append(dirs, dir)
	}
	var paths []string
	written := map[string]time.Time{}
	for _, dir := range dirs {
		entries, _ := os.ReadDir(dir) // a folder that is not there holds none
		for _, entry := range entries {
			if info, err := entry.Info(); err == nil && IsState(entry.Name()) {
				path := filepath.Join(dir, entry.Name())
				paths, written[path] = append(paths, path), info.ModTime()
			}
		}
	}
	slices.SortFunc(paths, func(a, b string) int { return cmp.Or(written[b].Compare(written[a]), cmp.Compare(b, a)) })
	return paths
}

// Latest returns the latest state whose patch accept takes, or nil, and why the
// first that it passed over was of no use. Such files are left as they are.
func (f Folder) Latest(accept func(*State) error) (state *State, passedOver error) {
	for _, path := range f.StateFiles() {
		s, err := ReadState(path)
		if err == nil {
			err = accept(s)
		}
		if err == nil {
			return s, passedOver
		}
		passedOver = cmp.Or(passedOver, err)
	}
	return nil, passedOver
}
