package instrument

import (
	"image"
	"math"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

// Observe implements viewer.Instrument.
func (in *Instrument) Observe(want viewer.Viewport, frame *viewer.Frame) {
	now, heard := in.state.Load(), in.options.Speakers.Heard()
	want.Pixels = image.Pt(max(want.Pixels.X, 1), max(want.Pixels.Y, 1))
	if *in.ticks.want.Load() != want {
		in.ticks.want.Store(new(want))
	}
	in.ticks.at(heard).describe(frame, want)
	for i := range frame.Partials {
		frame.Partials[i].Muted, frame.Partials[i].Solo = now.muted.has(i), now.solo.has(i)
	}
	in.sound.describe(frame, heard)

	frame.AutoReseedKey = patch.GridReseed.Key
	frame.Load = float64(math.Float32frombits(in.audio.load.Load()))
	frame.LateTicks, frame.Dropouts = in.engine.LateTicks(), in.options.Speakers.Dropouts()
	frame.Recording, frame.Recorded = false, 0
	if r := in.audio.recorder.Load(); r != nil {
		frame.Recording, frame.Recorded = true, r.length()
	}
	frame.Paused, frame.CanUndo, frame.CanRedo = now.paused, now.canUndo, now.canRedo
	frame.Name, frame.Description = now.name, patch.Description.Of(now.patch)
	frame.Unsaved, frame.Revision = now.patch != now.stored, now.revision
	in.notices.describe(frame)
}

// Displays returns what the layers show of the moment being heard. It is valid until the next call.
func (in *Instrument) Displays() *Displays { return in.displays.at(in.options.Speakers.Heard()) }

func (s *snapshot) describe(frame *viewer.Frame, want viewer.Viewport) {
	picture := automaton.Picture{States: frame.Grid.Picture[:0]}
	if s.stamp != 0 {
		picture.Sample(s.picture, want.Cells, want.Pixels)
	}
	frame.Grid = s.grid
	frame.Grid.Picture, frame.Grid.Pixels, frame.Grid.Covers = picture.States, picture.Size, picture.Covers
	frame.Partials, frame.PartialsAreStates = append(frame.Partials[:0], s.partials...), s.byState
}
