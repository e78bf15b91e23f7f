package home

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/outfile"
)

// keptStates is how many states with work in them are kept.
const keptStates = 30

// Writer keeps the states of one window, in files that no other window writes. One goroutine uses it.
type Writer struct {
	folder Folder
	file   string // that holds last; "" before the first
	last   []byte
	state  State // that last encodes
	isOwn  bool  // file is not one that another window left
}

// NewWriter returns a writer for a window that came back from a state, or for nil from none.
// Nothing is written for as long as the window stays as it was.
func (f Folder) NewWriter(from *State) *Writer {
	w := &Writer{folder: f}
	if from != nil {
		w.file, w.last, w.state = from.File, encode(*from), *from
	}
	return w
}

func encode(s State) []byte {
	s.Version = stateVersion
	data, _ := json.MarshalIndent(s, "", "\t") // it has no value that JSON lacks
	return data
}

// Write keeps a state, unless it is kept already. Unsaved work that the player
// has left for another patch stays in its file. The warning says that the state
// went to the spare folder, or nowhere.
func (w *Writer) Write(s State) (warning error) {
	data := encode(s)
	if _, err := os.Stat(w.file); err == nil && bytes.Equal(data, w.last) {
		return nil
	}
	isLeft := s.Name != w.state.Name && (w.state.Unsaved || !s.Slots.holdAll(w.state.Slots))
	if !w.isOwn || isLeft || outfile.Replace(w.file, data) != nil {
		dir, refusal := w.folder.stateFolder()
		if dir == "" {
			return fmt.Errorf("your work cannot be kept, so save it before you quit: %w", refusal)
		}
		file := filepath.Join(dir, time.Now().Format("2006-01-02-150405-")+rand.Text()[:6]+stateExtension)
		if err := outfile.Replace(file, data); err != nil {
			return fmt.Errorf("your work cannot be kept, so save it before you quit: %w", err)
		}
		if refusal != nil {
			warning = fmt.Errorf("your work is kept in %s, which the system may empty: %w", dir, refusal)
		}
		w.file, w.isOwn = file, true
		w.prune()
	}
	w.last, w.state = data, s
	return warning
}

// NoteSaved says that the work in the last state is now in a patch file, so that the next may replace it.
func (w *Writer) NoteSaved() { w.state.Unsaved = false }

// Close makes this window's state the latest, though another window may have changed since.
func (w *Writer) Close() {
	_ = os.Chtimes(w.file, time.Time{}, time.Now()) // if it fails, the state is still under Recent
}

// prune removes the states that hold no work, and the oldest of the rest. A
// window that is still open writes its own again. What cannot be read is left alone.
func (w *Writer) prune() {
	kept := 0
	for _, path := range w.folder.StateFiles() {
		s, err := ReadState(path)
		if err != nil || path == w.file {
			continue
		}
		if s.HasWork() {
			kept++
		}
		if kept >= keptStates || !s.HasWork() && time.Since(s.Written) > idleLife {
			os.Remove(path)
		}
	}
}

// idleLife is how long a state with no work in it is kept. If it were removed at
// once, two open windows would remove each other's in turn.
const idleLife = 24 * time.Hour
