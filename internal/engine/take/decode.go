package take

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/partition"
)

// decoder is the inverse of encoder. It checks each event, since a take is a file that anyone may have written.
type decoder struct {
	name     string
	carried  *patch.Patch    // whose rate and speakers every patch must have
	blank    *patch.Patch    // the default patch, with the take's files
	settings []patch.Setting // go on top of each load
	last     *patch.Patch
	from, to *patch.Patch
}

var errUnknown = errors.New("it is no event that this program knows")

func (d *decoder) decode(r record) (engine.Event, error) {
	if r.Load == nil && d.last == nil {
		return nil, errors.New("a take begins with a load")
	}
	switch {
	case r.Load != nil:
		p, err := d.apply(d.blank, *r.Load, d.settings...)
		return engine.Load{Patch: p, Player: r.Player}, errors.Join(err, r.Player.Check())
	case r.Change != nil:
		p, err := d.apply(d.last, *r.Change)
		return engine.Change{Patch: p, Rebuilt: r.rebuilt()}, err
	case r.Morph != nil:
		err := d.decodeEnds(*r.Morph)
		return engine.MorphStep{From: d.from, To: d.to, Place: r.Morph.Place, Rebuilt: r.rebuilt()}, err
	case r.Grid != nil:
		return r.Grid.decode()
	case r.MIDI != nil:
		m, err := midi.NewMessage(r.MIDI[0], r.MIDI[1], r.MIDI[2])
		return engine.MIDI(m), err
	case r.Action != "":
		key, err := patch.Find(r.Action)
		if err == nil && key.Kind != patch.ActionKind {
			err = errUnknown
		}
		return engine.Action{Key: key}, err
	case r.MutePartials != nil:
		return decodeMutes(*r.MutePartials)
	case commands[r.Command] != nil:
		return commands[r.Command], nil
	}
	for reason := range reasons {
		if reasons[reason].name == r.Inexact {
			return engine.Inexact(reason), nil
		}
	}
	return nil, errUnknown
}

// apply makes the result the last patch.
func (d *decoder) apply(base *patch.Patch, diff patch.Diff, settings ...patch.Setting) (*patch.Patch, error) {
	p, err := base.WithDiff(diff, d.name, settings...)
	if err == nil {
		err = d.carried.CheckFixed(p)
	}
	d.last = p
	return p, err
}

func (d *decoder) decodeEnds(m morph) (err error) {
	if m.From != nil && m.To != nil {
		if d.from, err = d.apply(d.last, *m.From); err == nil {
			d.to, err = d.apply(d.last, *m.To)
		}
	} else if d.from == nil {
		err = errors.New("a morph needs both its ends")
	}
	return err
}

func (r record) rebuilt() engine.Rebuilt {
	rebuilt := engine.Rebuilt{GridSeconds: min(max(r.GridSeconds, 0), maxSeconds)}
	for _, name := range r.Rebuilt {
		rebuilt.Layers = append(rebuilt.Layers, patch.FindTable(name))
	}
	return rebuilt
}

func (g gridEdit) decode() (engine.Event, error) {
	kind := slices.Index(editNames, g.Kind)
	if kind < 0 {
		return nil, errUnknown
	}
	edit := automaton.Edit{
		Kind: automaton.EditKind(kind), From: image.Pt(g.From[0], g.From[1]), To: image.Pt(g.To[0], g.To[1]), Radius: g.Radius, State: g.State,
		Cells: g.Cells,
	}
	return engine.GridEdit(edit), edit.Check()
}

func decodeMutes(partials []int) (engine.Event, error) {
	muted := make(engine.MutePartials, partition.MaxRegions)
	for _, partial := range partials {
		if partial < 0 || partial >= len(muted) {
			return nil, fmt.Errorf("there is no partial %d", partial)
		}
		muted[partial] = true
	}
	return muted, nil
}
