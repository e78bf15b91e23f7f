package patch

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Adapt is With for a player, who cannot change two keys at once: where the
// settings change the number of states or regions, it stretches the lists that
// no longer fit and moves the regions that no longer exist.
func (p *Patch) Adapt(settings ...Setting) (*Patch, error) {
	changed, err := p.apply(settings)
	if err != nil {
		return nil, err
	}
	var fitted []Setting
	fit := func(setting Setting) {
		param, _ := changed.Find(setting.Key) // it was just set from one
		if changed.written(param) == p.written(param) && changed.Has(param.Table()) {
			fitted = append(fitted, setting)
		}
	}
	for _, table := range tables {
		if table.adapt != nil {
			for _, setting := range table.adapt(p, changed) {
				fit(setting)
			}
		}
	}
	for _, setting := range changed.fitPerPartial() {
		fit(setting)
	}
	for _, pair := range [][2]Number{{GridCols, GridWidth}, {GridRows, GridHeight}} {
		if pair[0].Int(changed) > pair[1].Int(changed) {
			fit(pair[0].SetNumber(pair[1].Value(changed)))
		}
	}
	for slot, driver := range changed.drivers {
		if driver == nil {
			continue
		}
		if moved, ok := changed.written(changed.paramAt(slot)).node.withinRegions(changed.Regions()); ok {
			fit(Setting{Key: changed.paramAt(slot).Key, typed: moved})
		}
	}
	return changed.With(fitted...)
}

// PerPartialKeys lists the keys in force that have a list with one value for each partial.
func (p *Patch) PerPartialKeys() (keys []Number) {
	for _, param := range params {
		if param.PerPartial && p.drivers[param.slot.Index].List != nil && p.Has(param.Table()) {
			keys = append(keys, Number{Key[*modulation.Driver]{param}})
		}
	}
	return keys
}

// fitPerPartial returns the settings that stretch those lists to the number of partials.
func (p *Patch) fitPerPartial() (settings []Setting) {
	for _, key := range p.PerPartialKeys() {
		if list := key.Of(p).List; len(list) != p.Partials() {
			settings = append(settings, key.SetNumbers(stretch(list, p.Partials())))
		}
	}
	return settings
}

// withinRegions returns a copy of a driver in which every region exists, and
// whether any had to move.
func (n *node) withinRegions(regions int) (*node, bool) {
	copied, moved := *n, false
	if n.key == "grid" && n.kind == numberNode && int(n.number()) >= regions {
		copied, moved = *field(n.key, numberOf(float64(int(n.number())%regions))), true
	}
	copied.items = make([]*node, len(n.items))
	for i, item := range n.items {
		var ok bool
		copied.items[i], ok = item.withinRegions(regions)
		moved = moved || ok
	}
	return &copied, moved
}

// stretch resamples a list by repeating or dropping entries, which keeps a scale's pitches.
func stretch(list []float64, length int) []float64 {
	stretched := make([]float64, length)
	for i := range stretched {
		stretched[i] = list[int(math.Round(float64(i*(len(list)-1))/float64(max(length-1, 1))))]
	}
	return stretched
}
