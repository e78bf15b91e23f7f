package library

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/chaosynth/chaosynth/internal/app/notices"
)

// settleTime is how long an editor is given to finish saving.
const settleTime = 50 * time.Millisecond

// watcher reports when one file is saved, and whether its content is new. It watches the folder,
// because many editors save by renaming a new file over the old.
type watcher struct {
	saved   func(path string, isNew bool)
	warn    func(string)
	running sync.WaitGroup

	mu      sync.Mutex
	events  *fsnotify.Watcher // nil until a file is followed
	path    string
	target  string // path with its links followed
	content []byte
}

func newWatcher(saved func(path string, isNew bool), warn func(string)) *watcher {
	return &watcher{saved: saved, warn: warn}
}

// follow turns to a file as it is now, or for "" to none.
func (w *watcher) follow(path string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.events != nil {
		for _, folder := range w.events.WatchList() {
			_ = w.events.Remove(folder) // it may be gone
		}
	}
	if w.path, w.target = path, path; path == "" {
		return
	}
	if err := w.watch(); err != nil {
		w.warn(filepath.Base(path) + " will not reload when it is saved: " + err.Error())
	}
	w.content, _ = os.ReadFile(path) // if it is unreadable, any content is new
}

func (w *watcher) watch() (err error) {
	if w.events == nil {
		if w.events, err = fsnotify.NewWatcher(); err != nil {
			return err
		}
		events := w.events
		w.running.Go(func() { w.run(events) })
	}
	if w.target, err = filepath.EvalSymlinks(w.path); err != nil {
		return err
	}
	if err := w.events.Add(filepath.Dir(w.path)); err != nil {
		return err
	}
	return w.events.Add(filepath.Dir(w.target))
}

func (w *watcher) run(events *fsnotify.Watcher) {
	var settled <-chan time.Time
	for {
		select {
		case event, open := <-events.Events:
			if !open {
				return
			}
			if w.concerns(event.Name) {
				settled = time.After(settleTime)
			}
		case err := <-events.Errors:
			if errors.Is(err, fsnotify.ErrEventOverflow) {
				settled = time.After(settleTime)
			}
		case <-settled:
			if path, isNew := w.reread(); path != "" {
				w.saved(path, isNew)
			}
		}
	}
}

func (w *watcher) concerns(path string) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return path == w.path || path == w.target
}

// reread takes a missing or empty file for one that is still being saved.
func (w *watcher) reread() (path string, isNew bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	content, _ := os.ReadFile(w.path)
	if len(content) == 0 {
		return "", false
	}
	isNew, w.content = !bytes.Equal(content, w.content), content
	return w.path, isNew
}

func (w *watcher) close() {
	w.mu.Lock()
	events := w.events
	w.mu.Unlock()
	if events != nil {
		events.Close()
	}
	w.running.Wait()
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
