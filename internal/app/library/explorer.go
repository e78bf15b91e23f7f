package library

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/app/editor"
	"github.com/chaosynth/chaosynth/internal/explore"
)

// explorer is the search for a sound. There is one at a time.
type explorer struct {
	busy  atomic.Bool
	finds atomic.Int64
}

// Explore implements viewmodel.Explorer. While a search is under way it does nothing.
func (l *Library) Explore(near bool) {
	if l.explorer.busy.Swap(true) {
		return
	}
	l.jobs.Go(func() {
		defer l.explorer.busy.Store(false)
		if err := l.Find(near, rand.Uint64()); err != nil {
			l.notices.Warn("No other sound was found: " + err.Error())
		}
	})
}

// Find searches from a seed, and plays the find under a name of its own, so that saving it replaces
// nothing, and undoing it starts the sound before from a fresh grid.
func (l *Library) Find(near bool, seed uint64) error {
	from := l.editor.State().Document
	search, family := explore.Jump, "find"
	if near {
		search = explore.Relative
		family, _, _ = strings.Cut(from.Name, findMark)
	} else if !from.Patch.UsesGrid() { // there is nothing here to vary, so begin afresh
		fresh, err := l.load("")
		if err != nil {
			return err
		}
		from.Patch = fresh.Keeping(from.Patch)
	}
	settings, err := search(from.Patch, seed)
	if err != nil {
		return err
	}
	found, err := from.Patch.With(settings...)
	if err != nil {
		return err
	}
	if l.editor.State().Name != from.Name {
		return errors.New("another patch was loaded meanwhile")
	}
	return l.editor.Replace(editor.Document{Patch: found, Name: fmt.Sprint(family, findMark, l.explorer.finds.Add(1))}, true)
}

// findMark stands between the name that a find comes from and its number.
const findMark = "+"
