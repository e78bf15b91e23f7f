package library

import (
	"slices"
	"sync"

	"github.com/chaosynth/chaosynth/internal/app/editor"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const slotCount = len(viewmodel.Stage{}.Slots)

// Slots is the number keys. It belongs to the window's goroutine.
type Slots struct {
	library *Library
	// presets fill the numbers on which nothing is stored. They were chosen for
	// the document called chosenFor, and stay put while the player moves among them.
	presets   []string
	chosenFor string
	layer     *patch.Table
}

// NewSlots returns the library's number keys.
func NewSlots(l *Library) *Slots { return &Slots{library: l} }

// lastLayer is the one that a patch is filed under.
func lastLayer(p *patch.Patch) *patch.Table {
	layers := p.Layers()
	return layers[len(layers)-1]
}

var presetsByLayer = sync.OnceValue(func() map[*patch.Table][]string {
	names := map[*patch.Table][]string{}
	for _, preset := range patch.Presets() {
		if p, err := patch.LoadPreset(files.None, preset.Name); err == nil && p.NeedsInput() == nil {
			names[lastLayer(p)] = append(names[lastLayer(p)], preset.Name)
		}
	}
	return names
})

// present returns the document that is playing, and puts the presets of its
// own layer first, unless it came from a number key.
func (s *Slots) present() editor.Document {
	d := s.library.editor.State().Document
	if last := lastLayer(d.Patch); s.presets == nil || d.Name != s.chosenFor || last != s.layer {
		s.chosenFor, s.layer, s.presets = d.Name, last, slices.Clone(presetsByLayer()[last])
		for _, table := range slices.Backward(patch.Tables()) {
			if table != last {
				s.presets = append(s.presets, presetsByLayer()[table]...)
			}
		}
	}
	return d
}

// Describe says what each key would recall.
func (s *Slots) Describe(slots *[slotCount]viewmodel.Slot) {
	s.present()
	for i := range slots {
		slots[i] = viewmodel.Slot{Name: s.presets[i%len(s.presets)]}
		if stored := s.library.slots[i].Load(); stored != nil {
			slots[i] = viewmodel.Slot{Name: stored.Name, Stored: true}
		}
	}
}

// Store puts the present document on a key, with any settings.
func (s *Slots) Store(slot int, settings ...patch.Setting) {
	d := s.present()
	if p, err := d.Patch.Edited(settings...); err == nil && len(settings) > 0 {
		d.Patch = p
	}
	s.library.slots[slot].Store(&d)
	s.library.notices.Notify("Stored on key " + digit(slot))
}

// Recall plays a key's document while the sound goes on, as one step to undo.
func (s *Slots) Recall(slot int) (err error) {
	present := s.present()
	var goal editor.Document
	if stored := s.library.slots[slot].Load(); stored != nil {
		goal = *stored
	} else if goal, err = s.presetOver(present.Patch, s.presets[slot%len(s.presets)]); err != nil {
		return err
	}
	// The grid may have settled under the last rule, and would not wake under this one.
	restart := goal.Name != present.Name && lastLayer(goal.Patch).PerTick
	if err := s.library.editor.Replace(goal.Inheriting(present), restart); err != nil {
		return err
	}
	s.chosenFor, s.layer = goal.Name, lastLayer(goal.Patch)
	s.library.editor.Start()
	return nil
}

// presetOver loads a preset that goes on with what is playing: the same seed,
// since another would start again, and the player's own recording or input.
func (s *Slots) presetOver(playing *patch.Patch, name string) (editor.Document, error) {
	d, err := s.library.preset(name)
	if err != nil || lastLayer(d.Patch).PerTick {
		return d, err
	}
	settings, own := []patch.Setting{playing.Setting(patch.Seed.Param)}, ownSource(playing)
	for _, table := range d.Patch.Layers() {
		if source, ok := table.FirstSource(d.Patch); ok && source.Kind != patch.SineSource && own != "" {
			settings = append(settings, table.Source.SetString(own))
		}
	}
	d.Patch, err = d.Patch.With(settings...)
	d.Stored = d.Patch
	return d, err
}

// ownSource returns the file or the input that a patch plays, as a patch names it, or "".
func ownSource(p *patch.Patch) string {
	for _, table := range p.Layers() {
		switch source, ok := table.FirstSource(p); {
		case ok && source.Kind == patch.FileSource:
			return source.Name
		case ok && source.Kind == patch.InputSource:
			return "input"
		}
	}
	return ""
}
