package patch

import (
	"encoding/base64"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Tables that a saved patch may have, and that have no part in its sound.
const (
	// offTable has the settings of what is switched off, as in [off.cloud].
	offTable = "off"
	// slotsTable has the window's number keys, which a patch does not read.
	slotsTable = "slots"
)

// Saved is TOML with the settings of the layers and effects that are switched off.
// For a dir of "", it names every file by its absolute path.
func (p *Patch) Saved(dir string) string {
	names := newNamer(p.fsys, p.storedIn(dir), digestSounds)
	if dir == "" {
		names.nameOf = filepath.ToSlash
	}
	var text strings.Builder
	for _, table := range p.Tables() {
		if p.Plays(table) {
			continue
		}
		changed := slices.DeleteFunc(slices.Clone(table.Params()), func(param *Param) bool { return p.Same(Default(), param) && p.stored(param).file == nil })
		if len(changed) > 0 || table.Role == Named {
			fmt.Fprintf(&text, "\n[%s.%s]\n", offTable, table.Name)
		}
		for _, param := range changed {
			fmt.Fprintf(&text, "%s = %s\n", param.Name(), p.stored(param).write(names.name))
		}
	}
	return p.write(names) + text.String()
}

// setOff gives values to tables without switching them on. A layer whose sound
// is gone falls back on its default source, since the patch plays without it.
func (p *Patch) setOff(off *node, from origin) error {
	if off.kind != tableNode {
		return from.locate(off.wrong("this is a table of layers that are switched off, as in [off.cloud]"), offTable, off.line)
	}
	present := slices.Clone(p.present)
	for _, item := range off.items {
		err := p.set(item.key, item, from)
		if table := FindTable(item.key); err != nil && table != nil && table.Source != nil && item.remove(table.Source.Name()) {
			err = p.set(item.key, item, from)
		}
		if err != nil {
			return err
		}
	}
	p.present = present
	return nil
}

// StartingFrom returns the settings by which the grid begins as an image, which the patch then carries.
func StartingFrom(image []byte) []Setting {
	return []Setting{GridInit.SetString(inlinePrefix + base64.StdEncoding.EncodeToString(image)), GridWarmup.SetNumber(0)}
}
