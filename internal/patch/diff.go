package patch

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
)

// Diff is what turns one patch into another, in the form in which a take stores it.
type Diff struct {
	// Named, unless nil, replaces the named tables with these, whose keys have their defaults.
	Named *[]string `json:"named,omitempty"`
	// Keys has each new value as TOML, as [Patch.Resolved] writes it.
	Keys map[string]string `json:"keys,omitempty"`
	// On and Off are the layers and effects that come and go.
	On  []string `json:"on,omitempty"`
	Off []string `json:"off,omitempty"`
}

// DiffFrom returns what turns old into p. It has the keys of tables that are switched off too.
func (p *Patch) DiffFrom(old *Patch) Diff {
	d := Diff{Keys: map[string]string{}}
	renamed := !slices.EqualFunc(p.named, old.named, func(a, b *Table) bool { return a.Name == b.Name })
	if renamed {
		d.Named = &[]string{}
	}
	for _, table := range p.Tables() {
		before := old
		switch has := p.Has(table); {
		case table.Role == Named && renamed:
			*d.Named, before = append(*d.Named, table.Name), Default()
		case has && !old.Has(table):
			d.On = append(d.On, table.Name)
		case !has && old.Has(table):
			d.Off = append(d.Off, table.Name)
		}
		for _, param := range table.Params() {
			if !p.Same(before, param) {
				d.Keys[param.Key] = p.written(param).node.write(resolvedName)
			}
		}
	}
	return d
}

// WithDiff returns a copy of p with a diff applied, and then the settings, which
// take the place of the diff's values for their keys. The diff comes from the file called name.
func (p *Patch) WithDiff(d Diff, name string, settings ...Setting) (*Patch, error) {
	changed, from := p.clone(), origin{fsys: p.fsys, name: name, dir: filepath.Dir(name)}
	if d.Named != nil {
		for _, table := range p.named {
			changed.removeNamed(table)
		}
		for _, table := range *d.Named {
			if err := changed.set(table, &node{kind: tableNode}, from); err != nil {
				return nil, err
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(d.Keys)) {
		n, err := parseValue(d.Keys[key])
		if err == nil {
			err = changed.setKey(key, n, from)
		}
		if err != nil && !slices.ContainsFunc(settings, func(s Setting) bool { return s.Key == key }) {
			return nil, from.locate(err, key, 0)
		}
	}
	for _, table := range slices.Concat(d.On, d.Off) {
		if FindTable(table) == nil {
			return nil, from.locate(errors.New("no such table"), table, 0)
		}
	}
	changed.present = slices.DeleteFunc(slices.Clone(tables), func(t *Table) bool {
		return t.Role == Always || slices.Contains(d.Off, t.Name) || !p.Has(t) && !slices.Contains(d.On, t.Name)
	})
	return changed.With(settings...)
}
