package library

import (
	"context"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// quickRead is how long a sound may take to read before the player is told of the wait.
const quickRead = 200 * time.Millisecond

// reading is the sound that was dropped last.
type reading struct {
	mu     sync.Mutex
	cancel context.CancelFunc // or nil
}

// replace gives the last sound up, and returns the context of the next.
func (r *reading) replace(parent context.Context) (next context.Context) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.cancel != nil {
		r.cancel()
	}
	next, r.cancel = context.WithCancel(parent)
	return next
}

// Granulate makes a sound a layer's source, even if it carries a patch.
func (l *Library) Granulate(path string) { l.granulateOnceRead(path, nil) }

// granulateOnceRead returns at once, so that the window goes on while a long file is read.
func (l *Library) granulateOnceRead(path string, into *patch.Table) {
	ctx := l.reading.replace(l.alive)
	l.jobs.Go(func() {
		slow := time.AfterFunc(quickRead, func() { l.notices.Notify("Reading " + filepath.Base(path)) })
		_, err := l.sounds.Load(ctx, disk.Files, patch.Source{Name: filepath.Clean(path)}, automaton.Config{})
		slow.Stop()
		l.reading.mu.Lock()
		defer l.reading.mu.Unlock()
		if ctx.Err() != nil {
			return
		}
		if err == nil {
			err = l.granulate(path, into)
		}
		if err != nil {
			l.notices.Warn(err.Error())
		}
	})
}

// OpenIn implements viewmodel.Sampler.
func (l *Library) OpenIn(section, path string) error { return l.open(path, patch.FindTable(section)) }

// granulate gives a sound to a layer, or for nil to the first that reads one, or else to a new
// layer. That takes the place of layers that only synthesize, which would drown it.
func (l *Library) granulate(path string, into *patch.Table) error {
	if into != nil {
		return l.use(path, into.Source)
	}
	layers := l.editor.Patch().Layers()
	for _, table := range layers {
		if table.Source != nil {
			return l.use(path, table.Source)
		}
	}
	if slices.Contains(layers, patch.Scene) {
		return l.use(path, patch.SoundLayer.Source)
	}
	replaced := []patch.Setting{patch.Description.SetDefault()} // it told of those layers
	for _, table := range layers {
		replaced = append(replaced, table.SetPresent(false))
	}
	return l.use(path, patch.SoundLayer.Source, replaced...)
}
