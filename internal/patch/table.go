package patch

import (
	"cmp"
	"slices"
)

// Table is a TOML table of parameters. A layer's table also says what the rest
// of the program may do with the layer, so that nothing else has to name it.
type Table struct {
	Name string // "" for the top level
	Help string
	Role Role
	Rank int // tables are listed, and layers mixed, from the lowest rank up

	// Source is the key that holds the layer's sound, or nil.
	Source *Param
	// Head is the key that says where in that sound the layer begins to read, or nil.
	Head *Param
	// Record, Replay and Stop are the layer's actions for those keys of a transport, or nil.
	Record, Replay, Stop *Param
	// Polyphonic says that notes can play the layer; midi.plays says whether they do.
	Polyphonic bool
	// Suspends says that a pause silences the layer and stops its time. Any other sustains its sound.
	Suspends bool
	// PerTick says that the layer's sounds are made by single ticks, and can last as long.
	PerTick bool

	// Family is set in a named table: that of [loop.flock] is Loops.
	Family *Table
	own    []*Param // of a named table

	// Any of these may be left out.

	// check refuses values that contradict each other, by way of Patch.wrong.
	check func(*Patch) error
	// usesLevels reports whether the table follows the regions other than by a driver.
	usesLevels func(*Patch) bool
	// usesFiring reports whether the table needs each region's count of burned cells.
	usesFiring func(*Patch) bool
	// usesFiringCells says that the table needs to know where those cells lie.
	usesFiringCells bool
	// listener returns the key by which the table takes the live input's sound, or nil.
	listener func(*Patch) *Param
	// freeze returns the switch that holds the layer's sound, or nil if that would do nothing.
	freeze func(*Patch) *Param
	// selection returns the keys that choose a part of the layer's file.
	selection func(*Patch) Selection
	// blend glides what is not a plain number, in the patch between two others.
	blend func(p, from, to *Patch, place float64)
	// adapt returns the settings that fit the table's lists to a changed grid.
	adapt func(before, changed *Patch) []Setting
	// tail returns how many seconds an effect goes on sounding after its input, until it is 90 dB down.
	tail func(*Patch) float64
	// ownsNamed says that the named tables are part of this one.
	ownsNamed bool
}

// FreezeKey returns the switch that holds the layer's sound in a patch, or nil.
func (t *Table) FreezeKey(p *Patch) *Param {
	if t.freeze == nil {
		return nil
	}
	return t.freeze(p)
}

// FirstSource returns the first sound that a patch gives the layer, and false if the layer reads none.
func (t *Table) FirstSource(p *Patch) (Source, bool) {
	if t.Source == nil {
		return Source{}, false
	}
	if list, ok := p.entries[t.Source.slot.Index].(*decoded[[]Source]); ok {
		return list.value[0], true
	}
	return Key[Source]{t.Source}.Of(p), true
}

// owner is the table that switches this one on and off: itself, unless it is named.
func (t *Table) owner() *Table {
	if t.Role == Named {
		return tables[slices.IndexFunc(tables, func(t *Table) bool { return t.ownsNamed })]
	}
	return t
}

// TailSeconds is how long the effects go on sounding after the layers.
func (p *Patch) TailSeconds() (seconds float64) {
	for _, table := range tables {
		if table.tail != nil && p.Has(table) {
			seconds += table.tail(p)
		}
	}
	return seconds
}

// Layers returns the layers that sound, in order. There is at least one.
func (p *Patch) Layers() []*Table {
	return slices.DeleteFunc(slices.Clone(tables), func(t *Table) bool { return t.Role != Layer || !p.Has(t) })
}

// Role says when a table is in force.
type Role uint8

// The roles.
const (
	Always Role = iota
	Layer       // sounds if present
	Effect      // works on the mix of the layers if present
	Named       // one of any number of its kind, such as [loop.flock]
)

var (
	params []*Param // by slot
	tables []*Table // by rank
)

func declareTable(table Table) *Table {
	tables = append(tables, &table)
	slices.SortStableFunc(tables, func(a, b *Table) int { return cmp.Compare(a.Rank, b.Rank) })
	return &table
}

// Tables lists the tables that every patch may have, in order. Patch.Tables adds the named ones.
func Tables() []*Table { return tables }

// Params lists the table's parameters in the order of their declaration. Go keeps that
// order only while the variables that decoders use are in files that sort before table_*.go.
func (t *Table) Params() []*Param {
	if t.Family != nil {
		return t.own
	}
	candidates := params
	if t.Role == Named {
		candidates = patterns
	}
	var own []*Param
	for _, param := range candidates {
		if param.tableName() == t.Name {
			own = append(own, param)
		}
	}
	return own
}
