// Package patch is the parameter table, and patches: a value for each
// parameter, read from and written to TOML.
//
// Each table_*.go file declares one TOML table and its keys. A [Patch] never
// changes, so goroutines share it freely and an edit makes a new one.
package patch

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Patch is a value for every parameter, and the tables that are present.
type Patch struct {
	entries []entry              // by slot
	drivers []*modulation.Driver // by slot; nil for what is not a number
	present []*Table             // the layers and effects that were asked for
	named   []*Table             // in the order written
	fsys    files.System
	listed  digests // the [files] table while the patch is being read; a copy has none
}

// origin is where a value was written.
type origin struct {
	fsys      files.System
	name      string  // for messages
	dir       string  // what its paths are relative to; "" is the working directory
	digests   digests // of the files that it names, or nil
	hasLines  bool
	isDefault bool
	isPreset  bool
}

// Default returns the patch in which every key has its default. It can name no file.
func Default() *Patch { return defaultPatch() }

func defaultIn(fsys files.System) *Patch {
	p := Default().clone()
	p.fsys = fsys
	return p
}

// FS returns the files that the patch's names refer to.
func (p *Patch) FS() files.System { return p.fsys }

var defaultPatch = sync.OnceValue(func() *Patch {
	p := &Patch{fsys: files.None, entries: make([]entry, len(params)), drivers: make([]*modulation.Driver, len(params))}
	for _, param := range params {
		n, err := parseValue(param.Default)
		if err == nil {
			err = p.assign(param, n, origin{isDefault: true})
		}
		if err != nil {
			panic(fmt.Sprintf("the default of %s is wrong: %v", param.Key, err))
		}
	}
	p.present = nil
	return p
})

// Has reports whether a table is in force. A patch with no layer has DefaultLayer.
func (p *Patch) Has(table *Table) bool {
	if table.Role == Named {
		return p.FindTable(table.Name) != nil
	}
	if table.Role == Always || slices.Contains(p.present, table) {
		return true
	}
	isLayer := func(t *Table) bool { return t.Role == Layer }
	return table.Name == defaultLayer && !slices.ContainsFunc(p.present, isLayer)
}

// Drivers returns the driver of each numeric parameter, by slot.
func (p *Patch) Drivers() []*modulation.Driver { return p.drivers }

// Text returns a parameter's value as TOML.
func (p *Patch) Text(param *Param) string { return p.written(param).node.String() }

// IsSet reports whether the parameter was given a value, even its default.
func (p *Patch) IsSet(param *Param) bool { return !p.written(param).origin.isDefault }

// Same reports whether both patches give the parameter the same value.
func (p *Patch) Same(other *Patch, param *Param) bool {
	ours, theirs := p.written(param), other.written(param)
	return ours == theirs || ours.tempo == theirs.tempo && p.Text(param) == other.Text(param)
}

// UsesGrid reports whether the automaton has any part in the sound.
func (p *Patch) UsesGrid() bool {
	return slices.ContainsFunc(tables, func(t *Table) bool { return t.PerTick && p.Has(t) }) ||
		p.UsesLevels() || p.UsesFiring() || p.UsesFiringCells() || p.Uses(modulation.Histogram)
}

// UsesLevels reports whether anything follows the levels of the regions.
func (p *Patch) UsesLevels() bool {
	listens := func(t *Table) bool { return p.Has(t) && t.usesLevels != nil && t.usesLevels(p) }
	return slices.ContainsFunc(tables, listens) || p.Uses(modulation.Region, modulation.EachRegion)
}

// UsesFiring reports whether anything is set off by cells that burn.
func (p *Patch) UsesFiring() bool {
	return slices.ContainsFunc(tables, func(t *Table) bool { return p.Has(t) && t.usesFiring != nil && t.usesFiring(p) })
}

// UsesFiringCells reports whether anything needs to know where cells burn.
func (p *Patch) UsesFiringCells() bool {
	return slices.ContainsFunc(tables, func(t *Table) bool { return t.usesFiringCells && p.Has(t) })
}

// With returns a copy of the patch with the settings applied, checked as a
// whole. Setting a key of a layer makes that layer present.
func (p *Patch) With(settings ...Setting) (*Patch, error) {
	changed, err := p.apply(settings)
	if err != nil {
		return nil, err
	}
	return changed, changed.check()
}

func (p *Patch) apply(settings []Setting) (*Patch, error) {
	changed := p.clone()
	settings = tempoFirst(settings, func(s Setting) string { return s.Key })
	for i, setting := range settings {
		from := origin{fsys: p.fsys, name: setting.Origin}
		n, err := setting.node()
		if err == nil {
			err = changed.addTableFor(setting.Key, settings[i:], from)
		}
		if err != nil {
			return nil, from.locate(err, setting.Key, 0)
		}
		if err := changed.set(setting.Key, n, from); err != nil {
			return nil, err
		}
	}
	return changed, changed.retime()
}

func (p *Patch) clone() *Patch {
	return &Patch{
		entries: slices.Clone(p.entries), drivers: slices.Clone(p.drivers),
		present: slices.Clone(p.present), named: slices.Clone(p.named), fsys: p.fsys,
	}
}

// set gives a value to a key or a whole table.
func (p *Patch) set(key string, n *node, from origin) error {
	if key == filesTable && from.hasLines {
		return p.setDigests(n, from)
	}
	if table := FindTable(key); table != nil && key != "" {
		return p.setTable(table, n, from)
	}
	if family := FindFamily(key); family != nil {
		return p.setNamed(family, key, n, from)
	}
	switch key {
	case TuningKey.Key:
		return p.setTuning(n, from)
	case WaterFrequencies.Key:
		p.expandTonality(n)
	}
	return p.setKey(key, n, from)
}

func (p *Patch) setKey(key string, n *node, from origin) error {
	param, err := p.Find(key)
	if err != nil && n.kind == tableNode && n.field("min") == nil && n.field("ramp") == nil {
		err = unknownTable(key, err)
	}
	if err == nil {
		err = p.assign(param, n, from)
	}
	if err != nil {
		return from.locate(err, key, n.line)
	}
	return nil
}

func unknownTable(name string, otherwise error) error {
	var names []string
	for _, table := range tables[1:] {
		names = append(names, table.Name)
	}
	for _, family := range Families() {
		names = append(names, family.word())
	}
	if hint := suggest(name, names); hint != "" {
		return fmt.Errorf("no such table%s; the tables are %v", hint, names)
	}
	return otherwise
}

func (p *Patch) setTable(table *Table, n *node, from origin) error {
	if table.Role != Always && n.isSwitch() {
		p.switchTable(table, n.text == "true")
		return nil
	}
	if n.kind != tableNode {
		return from.locate(n.wrong("this is a table: write [%s] with its keys below", table.Name), table.Name, n.line)
	}
	p.include(table)
	for _, item := range n.items {
		if err := p.set(table.Name+"."+item.key, item, from); err != nil {
			return err
		}
	}
	return nil
}

// switchTable adds or removes one table and leaves the others as they sound.
func (p *Patch) switchTable(table *Table, on bool) {
	p.present = slices.DeleteFunc(slices.Clone(tables), func(t *Table) bool {
		if t == table {
			return !on
		}
		return t.Role == Always || !p.Has(t)
	})
}

func (p *Patch) include(table *Table) {
	if table = table.owner(); table.Role != Always && !slices.Contains(p.present, table) {
		p.present = append(p.present, table)
	}
}

// assign stores a value and makes its table present.
func (p *Patch) assign(param *Param, n *node, from origin) error {
	if p.listed != nil {
		from.digests = p.listed
	}
	err := p.store(param, n, from)
	if err == nil {
		p.include(param.Table())
	}
	return err
}

func (p *Patch) store(param *Param, n *node, from origin) error {
	var tempo float64
	if param != Description.Param {
		tempo = p.bindTempo(n)
	}
	value, err := param.decode(param, n, from)
	if err != nil {
		return cmp.Or(n.strayEscape(), err)
	}
	p.entries[param.slot.Index], value.written().tempo = value, tempo
	if number, ok := value.(*decoded[*modulation.Driver]); ok {
		p.drivers[param.slot.Index] = number.value
	}
	return nil
}

func (p *Patch) written(param *Param) *written {
	if param.table != nil {
		return p.writtenNamed(param)
	}
	return p.entries[param.slot.Index].written()
}

func (p *Patch) check() error {
	for _, table := range tables {
		if table.check == nil || !p.Has(table) {
			continue
		}
		if err := table.check(p); err != nil {
			return err
		}
	}
	return p.checkDrivers()
}

// wrong reports a value that contradicts others, at the place where it was written.
func (p *Patch) wrong(param *Param, format string, args ...any) error {
	return p.Blame(param, fmt.Errorf(format, args...))
}

// Blame returns err as a fault of the patch, at the place where param was written.
func (p *Patch) Blame(param *Param, err error) error {
	source := p.written(param)
	return source.origin.locate(err, param.Key, source.node.line)
}

// firstSet picks the parameter to blame when several contradict each other.
func (p *Patch) firstSet(candidates ...*Param) *Param {
	return candidates[max(slices.IndexFunc(candidates, p.IsSet), 0)]
}
