package patch

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

// Diff is what turns one patch into another, in the form in which a take stores it.
type Diff struct {
	// Named, unless nil, replaces the named tables with these, whose keys have their defaults.
	Named *[]string `json:"named,omitempty"`
	// Keys has each new value as TOML, as [Patch.Resolved] writes it until [Diff.StoreIn].
	Keys map[string]string `json:"keys,omitempty"`
	// Files has every name of a file or a folder in Keys, with a file's digest.
	Files map[string]files.Digest `json:"files,omitempty"`
	// On and Off are the layers and effects that come and go.
	On  []string `json:"on,omitempty"`
	Off []string `json:"off,omitempty"`
}

// DiffFrom returns what turns old into p. It has the keys of tables that are switched off too.
func (p *Patch) DiffFrom(old *Patch) Diff {
	names := newNamer(p.fsys, func(path string) string { return escapeBytes(filepath.ToSlash(path)) }, inlineImages|digestSounds|digestTexts)
	d := Diff{Keys: map[string]string{}, Files: names.digests}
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
			if !p.Same(before, param) || isScriptFolder(param) && !p.Same(before, ScriptCode.In(table).Param) {
				d.Keys[param.Key] = p.stored(param).write(names.name)
			}
		}
	}
	return d
}

// StoreIn gives the diff's files the names by which a file in dir refers to them.
func (d *Diff) StoreIn(fsys files.System, dir string) {
	stored := digests{}
	var pairs []string
	for path, digest := range d.Files {
		name := distinctName(files.StoredName(fsys, dir, filepath.FromSlash(restoreBytes(path))))
		if pairs = append(pairs, Quote(path), Quote(name)); digest != (files.Digest{}) {
			stored[escapeBytes(name)] = digest
		}
	}
	renamer := strings.NewReplacer(pairs...)
	for key, value := range d.Keys {
		d.Keys[key] = renamer.Replace(value)
	}
	d.Files = stored
}

// escapeBytes returns a name as it is read back from what [Quote] writes, which is always UTF-8.
func escapeBytes(name string) string {
	if n, err := parseValue(Quote(name)); err == nil {
		return n.text
	}
	return name
}

// WithDiff returns a copy of p with a diff applied, and then the settings, which
// take the place of the diff's values for their keys. The diff comes from the file called name.
func (p *Patch) WithDiff(d Diff, name string, settings ...Setting) (*Patch, error) {
	changed, from := p.clone(), origin{fsys: p.fsys, name: name, dir: filepath.Dir(name), digests: d.Files}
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
	for _, key := range tempoFirst(slices.Sorted(maps.Keys(d.Keys)), func(key string) string { return key }) {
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
