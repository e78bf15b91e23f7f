package instrument

import (
	"fmt"
	"slices"
	"sync"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const slotCount = len(viewmodel.Stage{}.Slots)

// slots is the number keys. Like Observe, it belongs to the window's goroutine.
type slots struct {
	stored [slotCount]document
	// presets fill the numbers on which nothing is stored. They were chosen for
	// the document called chosenFor, and stay put while the player moves among them.
	presets   []string
	chosenFor string
	layer     *patch.Table
}

// leadingLayer is the last layer of a patch, which is particles only if there is no other.
func leadingLayer(p *patch.Patch) *patch.Table {
	for _, table := range slices.Backward(patch.Tables()) {
		if table.Role == patch.Layer && p.Has(table) {
			return table
		}
	}
	return patch.Particles
}

var presetsByLayer = sync.OnceValue(func() map[*patch.Table][]string {
	names := map[*patch.Table][]string{}
	for _, preset := range patch.Presets() {
		if p, err := patch.LoadPreset(disk.Files, preset.Name); err == nil && p.NeedsInput() == nil {
			names[leadingLayer(p)] = append(names[leadingLayer(p)], preset.Name)
		}
	}
	return names
})

// follow puts the presets of the document's own layer first, unless it came from a number key.
func (s *slots) follow(d document) {
	leading := leadingLayer(d.patch)
	if s.presets != nil && d.name == s.chosenFor && leading == s.layer {
		return
	}
	s.chosenFor, s.layer, s.presets = d.name, leading, slices.Clone(presetsByLayer()[leading])
	for _, table := range slices.Backward(patch.Tables()) {
		if table != leading {
			s.presets = append(s.presets, presetsByLayer()[table]...)
		}
	}
}

func (s *slots) describe(d document, slots *[slotCount]viewmodel.Slot) {
	s.follow(d)
	for i, stored := range s.stored {
		if slots[i] = (viewmodel.Slot{Name: stored.name, Stored: true}); stored.patch == nil {
			slots[i] = viewmodel.Slot{Name: s.presets[i%len(s.presets)]}
		}
	}
}

// Store implements viewmodel.Performer.
func (in *Instrument) Store(slot int) {
	in.slots.stored[slot] = in.state.Load().document
	in.Notify(fmt.Sprintf("Stored on key %d", (slot+1)%slotCount))
}

// Recall implements viewmodel.Performer.
func (in *Instrument) Recall(slot int) error {
	in.mu.Lock()
	defer in.mu.Unlock()
	s, present := &in.slots, in.state.Load().document
	s.follow(present)
	goal := s.stored[slot]
	if goal.patch == nil {
		name := s.presets[slot%len(s.presets)]
		p, err := in.presetOver(present.patch, name)
		if err != nil {
			return err
		}
		goal = document{patch: p, stored: p, name: name}
	}
	goal.inherit(present)
	// Particles may have settled under the last law, and would not wake under this one.
	restart := goal.name != present.name && leadingLayer(goal.patch) == patch.Particles
	if err := in.replace(goal, restart); err != nil {
		return err
	}
	s.chosenFor, s.layer = goal.name, leadingLayer(goal.patch)
	in.StartAgain()
	return nil
}

// inherit takes note of a save that the present document has had since this one was put aside.
func (d *document) inherit(present document) {
	if d.name == present.name && d.path == present.path {
		d.stored = present.stored
	}
}

// presetOver loads a preset that goes on with what is playing: the same seed,
// since another would start again, and the player's own recording or input.
func (in *Instrument) presetOver(playing *patch.Patch, name string) (*patch.Patch, error) {
	p, err := in.preset(name)
	if err != nil || leadingLayer(p) == patch.Particles {
		return p, err
	}
	settings := []patch.Setting{{Key: patch.Seed.Param.Key, Value: playing.Text(patch.Seed.Param)}}
	own := ownSource(playing)
	for _, reader := range readers(p) {
		if reader.source.Kind != patch.SineSource && own != "" {
			settings = append(settings, patch.Setting{Key: reader.key.Key, Value: patch.Quote(own)})
		}
	}
	return p.With(settings...)
}

// ownSource returns the file or the input that a patch plays, as a patch names it, or "".
func ownSource(p *patch.Patch) string {
	for _, reader := range readers(p) {
		switch reader.source.Kind {
		case patch.FileSource:
			return reader.source.Name
		case patch.InputSource:
			return "input"
		}
	}
	return ""
}

// A reader is a layer's key for its sound, with the first that it names.
type reader struct {
	key    *patch.Param
	source patch.Source
}

func readers(p *patch.Patch) []reader {
	all := []reader{
		{patch.StretchSource.Param, patch.StretchSource.Of(p)},
		{patch.CloudSource.Param, patch.CloudSource.Of(p)[0]},
		{patch.ExpanderSource.Param, patch.ExpanderSource.Of(p)},
	}
	return slices.DeleteFunc(all, func(r reader) bool { return !p.Has(r.key.Table()) })
}
