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
// A layer that only one end has fades in or out, with equal power, and one
// that cannot glide does both.
func (e *Engine) MorphTo(m Morph, place float64) (*patch.Patch, error) {
	place = min(max(place, 0), 1)
	p := patch.Between(m.From, m.To, place)
	c := &change{patch: p, from: m.From, dips: map[*patch.Table]float32{}, crossed: map[*patch.Table]float32{}, lingering: map[*patch.Table]*voice{}}
	going, coming := 1-progressFor(math.Sqrt(1-place)), 1-progressFor(math.Sqrt(place))
	for _, table := range patch.Tables() {
		switch from, to := m.From.Has(table), m.To.Has(table); {
		case from && !to:
			c.dips[table] = going
		case to && !from:
			c.dips[table] = coming
		case place < 1 && patch.Crosses(m.From, p, table):
			c.dips[table], c.crossed[table] = coming, going
		}
	}
	return p, e.apply(c)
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
