package patch

import (
	"math"
	"strings"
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
	fit := func(param *Param, value string) {
		if changed.written(param) == p.written(param) && changed.Has(param.Table()) {
			fitted = append(fitted, Setting{Key: param.Key, Value: value})
		}
	}
	states := GridStates.Int(changed)
	if _, err := ParticlesFrequencies.Of(changed).Frequencies(states); err != nil {
		fit(ParticlesFrequencies.Param, pitch.FormatList(stretch(p.StateFrequencies(), states)))
	}
	for _, key := range perPartial() {
		if list := key.Of(changed).List; list != nil && len(list) != changed.Partials() {
			fit(key.Param, key.FormatList(stretch(list, changed.Partials())))
		}
	}
	for _, pair := range [][2]Number{{GridCols, GridWidth}, {GridRows, GridHeight}} {
		if pair[0].Int(changed) > pair[1].Int(changed) {
			fit(pair[0].Param, changed.Text(pair[1].Param))
		}
	}
	for slot, driver := range changed.drivers {
		if driver == nil {
			continue
		}
		if moved, ok := changed.written(changed.paramAt(slot)).node.withinRegions(changed.Regions()); ok {
			fit(changed.paramAt(slot), moved.String())
		}
	}
	return changed.With(fitted...)
}

// withinRegions returns a copy of a driver in which every region exists, and
// whether any had to move.
func (n *node) withinRegions(regions int) (*node, bool) {
	copied, moved := *n, false
	if n.key == "grid" && n.kind == numberNode && int(n.number()) >= regions {
		copied.text, moved = numberOf(float64(int(n.number())%regions)).text, true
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

// FormatList writes numbers of the parameter's unit as a TOML list.
func (p *Param) FormatList(values []float64) string {
	items := make([]string, len(values))
	for i, value := range values {
		items[i] = p.Format(value)
	}
	return "[" + strings.Join(items, ", ") + "]"
}
