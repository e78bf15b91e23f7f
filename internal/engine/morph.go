package engine

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/patch"
)

// Morph is the way from one patch to another.
type Morph struct {
	From, To *patch.Patch
}

// MorphTo applies the patch at a place from 0 to 1 on the way, and returns it.
// A layer that only one end has fades in or out, with equal power.
func (e *Engine) MorphTo(m Morph, place float64) (*patch.Patch, error) {
	place = min(max(place, 0), 1)
	p, dips := patch.Between(m.From, m.To, place), map[*patch.Table]float32{}
	for _, table := range patch.Tables() {
		switch from, to := m.From.Has(table), m.To.Has(table); {
		case from && !to:
			dips[table] = 1 - progressFor(math.Sqrt(1-place))
		case to && !from:
			dips[table] = 1 - progressFor(math.Sqrt(place))
		}
	}
	return p, e.apply(&change{patch: p, dips: dips})
}

// Prepare reports whether a patch could be played, and leaves its sounds in the cache.
func (e *Engine) Prepare(p *patch.Patch) error {
	if err := e.checkInput(p); err != nil {
		return err
	}
	for _, table := range patch.Tables() {
		if makers[table] != nil && p.Has(table) {
			v, err := e.newVoice(table, p)
			if err != nil {
				return err
			}
			v.Close()
		}
	}
	return nil
}
