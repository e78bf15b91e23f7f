package take

import (
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// encoder turns events into lines, each patch as a diff from the one before.
type encoder struct {
	last     *patch.Patch
	from, to *patch.Patch // of the last morph step
}

func (e *encoder) encode(timed engine.Timed) string {
	r := record{Frame: timed.Frame}
	switch event := timed.Event.(type) {
	case engine.Load:
		*e = encoder{last: patch.Default()}
		r.Load = e.diff(event.Patch)
		if event.Player != nil && *event.Player != (engine.PlayerState{}) {
			r.Player = event.Player
		}
	case engine.Change:
		r.Change = e.diff(event.Patch)
		r.setRebuilt(event.Rebuilt)
	case engine.MorphStep:
		r.Morph = &morph{Place: event.Place}
		if event.From != e.from || event.To != e.to {
			r.Morph.From = e.diff(event.From)
			r.Morph.To = e.diff(event.To)
			e.from, e.to = event.From, event.To
		}
		r.setRebuilt(event.Rebuilt)
	case engine.GridEdit:
		r.Grid = &gridEdit{editNames[event.Kind], [2]int{event.From.X, event.From.Y}, [2]int{event.To.X, event.To.Y}, event.Radius, event.State, event.Cells}
	case engine.MIDI:
		r.MIDI = &[3]uint8{uint8(event.Kind) | event.Channel, event.Number, event.Value}
	case engine.Action:
		r.Action = event.Key.Key
	case engine.MutePartials:
		r.MutePartials = &[]int{}
		for partial, muted := range event {
			if muted {
				*r.MutePartials = append(*r.MutePartials, partial)
			}
		}
	case engine.Inexact:
		r.Inexact = reasons[event].name
	default:
		for name, command := range commands {
			if command == event {
				r.Command = name
			}
		}
	}
	return line(r)
}

func (e *encoder) diff(p *patch.Patch) *patch.Diff {
	d := p.DiffFrom(e.last)
	e.last = p
	return &d
}

func (r *record) setRebuilt(rebuilt engine.Rebuilt) {
	r.GridSeconds = rebuilt.GridSeconds
	for _, table := range rebuilt.Layers {
		r.Rebuilt = append(r.Rebuilt, table.Name)
	}
}
