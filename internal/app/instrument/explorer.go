package instrument

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/explore"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

var _ viewmodel.Explorer = (*Instrument)(nil)

// explorer is the search for a sound. There is one at a time.
type explorer struct {
	busy  atomic.Bool
	finds int // under the instrument's lock
}

// Explore implements viewmodel.Explorer. While a search is under way it does nothing.
func (in *Instrument) Explore(near bool) {
	if in.explorer.busy.Swap(true) {
		return
	}
	from := in.state.Load().document
	in.chores.Go(func() {
		defer in.explorer.busy.Store(false)
		if err := in.explore(from, near, rand.Uint64()); err != nil {
			in.Warn("No other sound was found: " + err.Error())
		}
	})
}

// explore plays a find under a name of its own, so that saving it replaces
// nothing, and undoing it starts the sound before from a fresh grid.
func (in *Instrument) explore(from document, near bool, seed uint64) error {
	search, family := explore.Jump, "find"
	if near {
		search = explore.Relative
		family, _, _ = strings.Cut(from.name, findMark)
	} else if !from.patch.UsesGrid() { // there is nothing here to vary, so begin afresh
		fresh, err := patch.Load(disk.Files, "", in.held()...)
		if err != nil {
			return err
		}
		from.patch = fresh.Keeping(from.patch)
	}
	settings, err := search(from.patch, seed)
	if err != nil {
		return err
	}
	found, err := from.patch.With(settings...)
	if err != nil {
		return err
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.state.Load().name != from.name {
		return errors.New("another patch was loaded meanwhile")
	}
	in.explorer.finds++
	return in.replace(document{patch: found, name: fmt.Sprint(family, findMark, in.explorer.finds)}, true)
}

// findMark stands between the name that a find comes from and its number.
const findMark = "+"
