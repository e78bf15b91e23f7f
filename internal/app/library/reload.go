package library

import (
	"bytes"
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/notices"
)

const (
	// pollInterval is how often the file is looked at, and so how long an editor is given to finish saving.
	pollInterval = 40 * time.Millisecond
	// coarsestClock is the step of FAT's file times.
	coarsestClock = 2 * time.Second
)

// watcher reports when one file is saved, and whether its content is new. It
// polls the path. The system's notifications follow a folder and not its name,
// so they end when a folder or a link on the way is replaced, and network drives give none.
type watcher struct {
	followed atomic.Pointer[watchedFile] // nil for none
}

// watchedFile belongs to watcher.run once it is followed.
type watchedFile struct {
	path    string
	polled  fs.FileInfo // at the last look; nil if the file was missing
	read    fs.FileInfo // when content was read
	content []byte
}

// follow turns to a file as it is now, or for "" to none.
func (w *watcher) follow(path string) {
	if path == "" {
		w.followed.Store(nil)
		return
	}
	file := &watchedFile{path: path}
	file.read, _ = os.Stat(path)
	file.content, _ = os.ReadFile(path) // if it is unreadable, any content is new
	w.followed.Store(file)
}

// run calls saved for each save, until ctx ends.
func (w *watcher) run(ctx context.Context, saved func(path string, isNew bool)) {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if file := w.followed.Load(); file != nil {
			if isSaved, isNew := file.poll(); isSaved && w.followed.Load() == file {
				saved(file.path, isNew)
			}
		}
	}
}

// poll takes a file that is missing, empty or changed since the last look for one that is still being saved.
func (f *watchedFile) poll() (isSaved, isNew bool) {
	before := f.polled
	if f.polled, _ = os.Stat(f.path); !sameVersion(before, f.polled) || !f.polled.Mode().IsRegular() {
		return false, false
	}
	touched := !sameVersion(f.read, f.polled)
	if !touched && !mayHideSave(f.polled.ModTime()) {
		return false, false
	}
	content, _ := os.ReadFile(f.path)
	if after, _ := os.Stat(f.path); len(content) == 0 || !sameVersion(f.polled, after) {
		return false, false
	}
	isNew, f.read, f.content = !bytes.Equal(content, f.content), f.polled, content
	return touched || isNew, isNew
}

// mayHideSave reports whether a file's time is so coarse and so recent that another save could leave it as it is.
func mayHideSave(modified time.Time) bool {
	return modified.Nanosecond() == 0 && time.Since(modified).Abs() < coarsestClock+2*pollInterval
}

func sameVersion(a, b fs.FileInfo) bool {
	return a != nil && b != nil && os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

// reload applies the patch's file again. If that is wrong, the sound goes on as it was.
// Saved unchanged, it is applied only for the sake of the files that it names.
func (l *Library) reload(path string, isNew bool) {
	d := l.editor.State().Document
	if d.Path != path || !isNew && !l.notices.HasProblem(notices.Patch) && !l.editor.IsOutdated() {
		return
	}
	p, err := l.load(path, d.Settings...)
	if err == nil {
		err = l.editor.Reload(path, p)
	}
	if err != nil {
		l.notices.SetProblem(notices.Patch, err.Error())
		return
	}
	l.notices.SetProblem(notices.Patch, "")
	l.notices.Notify("Reloaded " + filepath.Base(path))
}
