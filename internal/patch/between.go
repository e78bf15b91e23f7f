package patch

import (
	"math"
	"slices"
)

// Between returns the patch at a place from 0 to 1 on the way from one patch to
// another. Live numbers, lists, tunings and the limits of drivers glide. Other
// keys change halfway, but the seed and the fixed keys of the output stay those
// of from. Strictly between the ends, the layers of both patches are present,
// and one that [Crosses] is as it is in to.
func Between(from, to *Patch, place float64) *Patch {
	near, far := from, to
	if place >= 0.5 {
		near, far = to, from
	}
	plain := near.clone()
	for _, param := range params {
		if param == Seed.Param || param.Change == Fixed && param.Table() == Output {
			plain.borrow(from, param)
		}
	}
	if place <= 0 || place >= 1 {
		return plain
	}
	blended := plain.clone()
	blended.addLayersOf(far)
	for _, table := range tables {
		if Crosses(from, to, table) {
			blended.borrowTable(to, table)
		}
	}
	blended.blendNumbers(from, to, place)
	for _, table := range blended.Layers() {
		if table.blend != nil {
			table.blend(blended, from, to, place)
		}
	}
	for _, setting := range blended.fitPerPartial() {
		_ = blended.setKey(setting.Key, setting.typed, origin{}) // its values were in range before
	}
	blended.fitDrivers()
	if blended.check() != nil { // keys of the one contradict keys of the other
		return plain
	}
	return blended
}

// Crosses reports whether both patches have a layer, in forms that no running layer could pass between.
func Crosses(from, to *Patch, table *Table) bool {
	if table.Role != Layer || !from.Has(table) || !to.Has(table) {
		return false
	}
	return from.Rebuilds(to, table) || table.ownsNamed && !from.SameNamedTables(to)
}

// Rebuilds reports whether two patches differ in a Rebuild key of a table.
func (p *Patch) Rebuilds(other *Patch, table *Table) bool {
	return slices.ContainsFunc(table.Params(), func(param *Param) bool { return param.Change == Rebuild && !p.Same(other, param) })
}

// borrowTable takes every key of a table, and with the scene its named tables.
func (p *Patch) borrowTable(other *Patch, table *Table) {
	if fixed := len(params); table.ownsNamed {
		p.named = slices.Clone(other.named)
		p.entries, p.drivers = append(p.entries[:fixed], other.entries[fixed:]...), append(p.drivers[:fixed], other.drivers[fixed:]...)
	}
	for _, param := range table.Params() {
		p.borrow(other, param)
	}
}

// addLayersOf takes the layers and effects that only the other patch has.
func (p *Patch) addLayersOf(other *Patch) {
	for _, table := range tables {
		if other.Has(table) && !p.Has(table) {
			p.borrowTable(other, table)
		}
	}
	p.present = slices.DeleteFunc(slices.Clone(tables), func(t *Table) bool { return t.Role == Always || !p.Has(t) && !other.Has(t) })
}

// blendNumbers glides the numbers of the tables that both ends play. The
// count of states, on which lists depend, and MIDI's keys and channels do not glide.
func (p *Patch) blendNumbers(from, to *Patch, place float64) {
	for _, table := range p.Tables() {
		if table == MIDI || Crosses(from, to, table.owner()) || !from.Has(table) || !to.Has(table) || !from.Plays(table) || !to.Plays(table) {
			continue
		}
		for _, param := range table.Params() {
			if param.Kind == NumberKind && param.Change <= Stepped && param != GridStates.Param && !from.Same(to, param) {
				p.try(param, param.blend(from.written(param).node, to.written(param).node, place))
			}
		}
	}
}

// fitDrivers moves drivers off the regions that only the other end's grid has.
func (p *Patch) fitDrivers() {
	for slot, driver := range p.drivers {
		if driver == nil || driver.Min == nil {
			continue
		}
		param := p.paramAt(slot)
		if moved, ok := p.written(param).node.withinRegions(p.Regions()); ok && p.Plays(param.Table()) {
			p.try(param, moved)
		}
	}
}

func (p *Patch) borrow(other *Patch, param *Param) {
	slot := param.slot.Index
	p.entries[slot], p.drivers[slot] = other.entries[slot], other.drivers[slot]
}

// try gives a key a value, unless that is nil or is refused.
func (p *Patch) try(param *Param, n *node) {
	if n != nil {
		_ = p.assign(param, n, origin{}) // it keeps the value that it has
	}
}

// blend returns a number, list or ranged driver between two, or nil if nothing lies between them.
func (p *Param) blend(a, b *node, place float64) *node {
	switch {
	case a.field("min") != nil || b.field("min") != nil:
		return p.blendRanges(a, b, place)
	case a.kind == arrayNode || b.kind == arrayNode:
		return p.blendLists(a, b, place)
	}
	from, isFrom := p.quantity(a)
	to, isTo := p.quantity(b)
	if !isFrom || !isTo {
		return nil
	}
	value := from + (to-from)*place
	if p.Log && from*to > 0 {
		value = from * math.Pow(to/from, place)
	}
	return p.numberNode(value)
}

// blendRanges takes the form of the nearer driver. A number counts as a range with no width.
func (p *Param) blendRanges(a, b *node, place float64) *node {
	form := a
	if a.field("min") == nil || place >= 0.5 && b.field("min") != nil {
		form = b
	}
	limit := func(n *node, key string) *node {
		if field := n.field(key); field != nil {
			return field
		}
		return n
	}
	blended := &node{kind: tableNode}
	for _, item := range form.items {
		copied := item.copy()
		if item.key == "min" || item.key == "max" {
			if copied = p.blend(limit(a, item.key), limit(b, item.key), place); copied == nil {
				return nil
			}
			copied.key = item.key
		}
		blended.items = append(blended.items, copied)
	}
	return blended
}

// blendLists stretches the shorter list. A number counts as a list of one.
func (p *Param) blendLists(a, b *node, place float64) *node {
	length := max(len(a.items), len(b.items))
	entry := func(n *node, i int) *node {
		if n.kind == arrayNode {
			return n.items[i*len(n.items)/length]
		}
		return n
	}
	blended := &node{kind: arrayNode}
	for i := range length {
		item := p.blend(entry(a, i), entry(b, i), place)
		if item == nil {
			return nil
		}
		blended.items = append(blended.items, item)
	}
	return blended
}

// copy lets a decoder rewrite a node that another patch shares.
func (n *node) copy() *node {
	copied := *n
	copied.items = make([]*node, len(n.items))
	for i, item := range n.items {
		copied.items[i] = item.copy()
	}
	return &copied
}
