package instrument

import (
	"github.com/chaosynth/chaosynth/internal/patch"
)

// heldHeads returns the settings that put back the head of each layer that stands still.
func (v *View) heldHeads(p *patch.Patch) (settings []patch.Setting) {
	displays := v.in.meter.Displays(v.in.options.Speakers.Heard())
	for i, table := range displays.Tables {
		freeze, seconds := table.FreezeKey(p), displays.Layers[i].ResumeSeconds
		if table.Head != nil && p.Has(table) && seconds > 0 && (v.in.engine.Paused() || freeze != nil && p.Number(freeze) != 0) {
			settings = append(settings, table.Head.SetNumber(seconds))
		}
	}
	return settings
}

// heard returns the settings that make a patch begin with what is heard: held
// heads, and the grid if it was painted or is paused.
func (v *View) heard() []patch.Setting {
	now := v.in.Editor.State()
	settings := v.heldHeads(now.Patch)
	if !now.Painted && (!v.in.engine.Paused() || !now.Patch.UsesGrid()) {
		return settings
	}
	cells := v.in.meter.Cells()
	if cells == nil {
		v.in.notices.Warn("The cells of a grid of more than a million are not saved")
		return settings
	}
	return append(settings, patch.StartingFrom(cells.PGM(patch.GridStates.Int(now.Patch)))...)
}

// Save implements viewer.Library.
func (v *View) Save(name string, overwrite bool) error {
	err := v.SaveWith(name, overwrite, v.heard()...)
	if k := &v.in.keeper; err == nil && k.writer != nil {
		k.writing.Lock()
		defer k.writing.Unlock()
		k.writer.NoteSaved()
		v.write(v.state()())
	}
	return err
}
