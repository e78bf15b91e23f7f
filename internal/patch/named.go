package patch

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// A family, such as [loop.NAME], is the pattern of any number of named tables.
// Each named table gets its own copy of the family's parameters, in a run of
// slots after those of the fixed tables.
const (
	anyName        = ".NAME"
	maxNamedTables = 256
	namedStride    = 20 // slots for each named table
)

var patterns []*Param // of the families

// Families lists the kinds of named table.
func Families() []*Table { return []*Table{Templates, Loops, Bags, Timelines, Scripts} }

// FindFamily returns the family of a table or key such as "loop" or "loop.flock.density", or nil.
func FindFamily(key string) *Table {
	word, _, _ := strings.Cut(key, ".")
	for _, family := range Families() {
		if family.word() == word {
			return family
		}
	}
	return nil
}

func (t *Table) word() string { return strings.TrimSuffix(t.Name, anyName) }

// Label is a named table's own name: "flock" for [loop.flock].
func (t *Table) Label() string { return t.Name[strings.Index(t.Name, ".")+1:] }

// In returns a named table's copy of a parameter of its family.
func (k Key[T]) In(table *Table) Key[T] {
	return Key[T]{table.own[slices.IndexFunc(table.own, func(own *Param) bool { return own.Name() == k.Name() })]}
}

// In returns a named table's copy of a number of its family.
func (n Number) In(table *Table) Number { return Number{n.Key.In(table)} }

// Tables lists the fixed tables, in force or not, and then the patch's named ones.
func (p *Patch) Tables() []*Table { return slices.Concat(tables, p.named) }

// NamedTables lists the patch's named tables in the order written. Callers must not change it.
func (p *Patch) NamedTables() []*Table { return p.named }

// FindTable returns the table with a name such as "grid" or "loop.flock", or nil.
func (p *Patch) FindTable(name string) *Table {
	if i := slices.IndexFunc(p.named, func(t *Table) bool { return t.Name == name }); i >= 0 {
		return p.named[i]
	}
	return FindTable(name)
}

// Labelled returns the named table with a label such as "flock", or nil.
func (p *Patch) Labelled(label string) *Table {
	if i := slices.IndexFunc(p.named, func(t *Table) bool { return t.Label() == label }); i >= 0 {
		return p.named[i]
	}
	return nil
}

// Find returns the parameter with a key such as "grid.k" or "loop.flock.density".
func (p *Patch) Find(key string) (*Param, error) {
	known := params
	if FindFamily(key) != nil {
		known = nil
		for _, table := range p.named {
			known = append(known, table.own...)
		}
	}
	return findAmong(known, key)
}

// Plays reports whether a table's keys act on the sound. It is Has, but false
// for a named table while the scene is switched off.
func (p *Patch) Plays(table *Table) bool { return p.Has(table.owner()) }

func (p *Patch) paramAt(slot int) *Param {
	if slot < len(params) {
		return params[slot]
	}
	offset := (slot - len(params)) % namedStride
	return p.named[slices.IndexFunc(p.named, func(t *Table) bool { return t.own[0].slot.Index == slot-offset })].own[offset]
}

// writtenNamed goes by key, since the parameter may come from another patch.
// In a patch without that table it has its default.
func (p *Patch) writtenNamed(param *Param) *written {
	if table := p.FindTable(param.table.Name); table != nil {
		return p.entries[table.own[slices.Index(param.table.own, param)].slot.Index].written()
	}
	n, _ := parseValue(param.Default) // addNamed has parsed it before
	return &written{node: n, origin: origin{isDefault: true}}
}

// setNamed gives a value to a whole family, one named table or one of its keys.
func (p *Patch) setNamed(family *Table, key string, n *node, from origin) error {
	dots, table := strings.Count(key, "."), p.FindTable(key)
	switch {
	case dots > 1:
		return p.setKey(key, n, from)
	case table != nil && n.isSwitch():
		if n.text == "false" {
			p.removeNamed(table)
		}
		return nil
	case n.kind != tableNode:
		return from.locate(n.wrong("each %s has a name: write [%s] with its keys below", family.word(), family.Name), key, n.line)
	case dots == 1 && table == nil:
		if err := p.addNamed(family, key, n, from); err != nil {
			return from.locate(err, key, n.line)
		}
	}
	for _, item := range n.items {
		if !bareKey.MatchString(item.key) {
			return from.locate(item.wrong("%q is not allowed; a name takes letters, digits, - and _", item.key), key, item.line)
		}
		if err := p.setNamed(family, key+"."+item.key, item, from); err != nil {
			return err
		}
	}
	return nil
}

// contentKeys are those that say what a named table plays.
var contentKeys = []string{"file", "template", "templates", "events", "code"}

// addTableFor makes the named table that a key needs, if one of the settings
// says what it plays. Otherwise its name is taken for a slip.
func (p *Patch) addTableFor(key string, settings []Setting, from origin) error {
	family, name := FindFamily(key), key[:max(strings.LastIndex(key, "."), 0)]
	if family == nil || strings.Count(key, ".") != 2 || p.FindTable(name) != nil {
		return nil
	}
	var needed []string
	for _, param := range family.Params() {
		if slices.Contains(contentKeys, param.Name()) {
			needed = append(needed, name+"."+param.Name())
		}
	}
	if slices.ContainsFunc(settings, func(s Setting) bool { return slices.Contains(needed, s.Key) }) {
		return p.addNamed(family, name, &node{kind: tableNode}, from)
	}
	_, err := p.Find(key)
	return fmt.Errorf("%s; there is no [%s] until %s is set", strings.TrimPrefix(err.Error(), key+": "), name, strings.Join(needed, " or "))
}

func (p *Patch) addNamed(family *Table, name string, n *node, from origin) error {
	table := &Table{Name: name, Help: family.Help, Role: Named, Rank: family.owner().Rank, Family: family}
	if !bareKey.MatchString(table.Label()) {
		return n.wrong("%q is not allowed; a name takes letters, digits, - and _", table.Label())
	}
	if other := p.Labelled(table.Label()); other != nil {
		return n.wrong("[%s] has that name already", other.Name)
	}
	if len(p.named) == maxNamedTables {
		return n.wrong("a patch holds up to %d named tables; a timeline or a bag can name any number of files directly", maxNamedTables)
	}
	first := len(params)
	for first < len(p.entries) && p.entries[first] != nil {
		first += namedStride
	}
	if first == len(p.entries) {
		p.entries = append(p.entries, make([]entry, namedStride)...)
		p.drivers = append(p.drivers, make([]*modulation.Driver, namedStride)...)
	}
	from.isDefault = true // so that a missing key is blamed on the table's own line
	for offset, pattern := range family.Params() {
		param := *pattern
		param.Key, param.table = name+"."+pattern.Name(), table
		param.slot.Index, param.slot.Salt = first+offset, modulation.NewStream(0, param.Key)
		table.own = append(table.own, &param)
		value, err := parseValue(param.Default)
		if err == nil {
			value.line = n.line
			err = p.assign(&param, value, from)
		}
		if err != nil {
			return err
		}
	}
	p.named = append(p.named, table)
	return nil
}

func (p *Patch) removeNamed(table *Table) {
	for _, param := range table.own {
		p.entries[param.slot.Index], p.drivers[param.slot.Index] = nil, nil
	}
	p.named = slices.DeleteFunc(p.named, func(t *Table) bool { return t == table })
}

// SameNamedTables reports whether two patches have the same named tables in
// the same slots, and agree on their Rebuild keys.
func (p *Patch) SameNamedTables(other *Patch) bool {
	return slices.EqualFunc(p.named, other.named, func(a, b *Table) bool {
		return a.Name == b.Name && a.own[0].slot == b.own[0].slot &&
			!slices.ContainsFunc(a.own, func(param *Param) bool { return param.Change == Rebuild && !p.Same(other, param) })
	})
}

// unknownLabel words the fault of naming a table that the patch lacks.
func (p *Patch) unknownLabel(label string) string {
	var labels []string
	for _, table := range p.named {
		labels = append(labels, table.Label())
	}
	return "nothing in the scene is called " + Quote(label) + cmp.Or(suggest(label, labels), "; a file's name needs its extension")
}
