package instrument

import (
	"context"
	"path/filepath"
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

// granulateOnceRead returns at once, so that the window goes on while a long file is read.
func (in *Instrument) granulateOnceRead(path string) {
	ctx := in.reading.replace(in.alive)
	in.chores.Go(func() {
		slow := time.AfterFunc(quickRead, func() { in.Notify("Reading " + filepath.Base(path)) })
		_, err := in.sounds.Load(ctx, disk.Files, patch.Source{Name: filepath.Clean(path)}, automaton.Config{})
		slow.Stop()
		in.reading.mu.Lock()
		defer in.reading.mu.Unlock()
		if ctx.Err() != nil {
			return
		}
		if err == nil {
			err = in.granulate(path)
		}
		if err != nil {
			in.Warn(err.Error())
		}
	})
}

// granulate gives a sound to the first layer that reads one, or else to a new
// [stretch]. That takes the place of particles that played alone, which would drown it.
func (in *Instrument) granulate(path string) error {
	p := in.Patch()
	if all := readers(p); len(all) > 0 {
		return in.use(path, all[0].key)
	}
	if leadingLayer(p) == patch.Particles {
		return in.use(path, patch.StretchSource.Param, patch.Setting{Key: patch.Particles.Name, Value: "false"})
	}
	return in.use(path, patch.StretchSource.Param)
}
