package instrument

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

var _ viewmodel.Performer = (*Instrument)(nil)

// ObserveStage implements viewmodel.Performer.
func (in *Instrument) ObserveStage(stage *viewmodel.Stage) {
	now, displays := in.state.Load(), in.Displays()
	stage.Layers = slices.Grow(stage.Layers[:0], len(displays.Layers))[:len(displays.Layers)]
	for i, display := range displays.Layers {
		describeLayer(&stage.Layers[i], display, displays.Tables[i], now.patch)
	}
	stage.SpeakerDegrees, stage.UsesGrid = now.patch.Layout().Speakers(), now.patch.UsesGrid()
	if stage.SceneSection = ""; now.patch.Has(patch.Scene) {
		stage.SceneSection = patch.Scene.Name
	}
	stage.InputPeak, stage.HasInput = in.InputMeter()
	stage.Silenced, stage.Learning = in.IsStopped(), in.Learning()
	in.slots.describe(now.document, &stage.Slots)
}

func describeLayer(l *viewmodel.Layer, d *layer.Display, table *patch.Table, p *patch.Patch) {
	*l = viewmodel.Layer{
		Section: table.Name, Source: d.Source, Sounding: d.Grains, Skipped: d.Skipped,
		Outline: l.Outline[:0], Heads: l.Heads[:0], Grains: l.Grains[:0], Countdowns: l.Countdowns[:0],
	}
	if d.Source != layer.SourceName(patch.Source{Kind: patch.SineSource}) {
		l.Outline = append(l.Outline, d.Outline...)
	}
	for _, head := range d.Heads {
		l.Heads = append(l.Heads, viewmodel.Head(head))
	}
	for _, mark := range d.Marks {
		l.Grains = append(l.Grains, viewmodel.Grain(mark))
	}
	for _, gauge := range d.Gauges {
		l.Countdowns = append(l.Countdowns, viewmodel.Countdown(gauge))
	}
	if table == patch.Expander {
		l.RecordKey, l.ReplayKey = patch.ExpanderStart.Key, patch.ExpanderReplay.Key
	}
	switch {
	case !p.Has(table): // it is still heard, but setting its key would bring it back
	case table == patch.Stretch:
		l.FreezeKey, l.Frozen = patch.StretchFreeze.Key, patch.StretchFreeze.Of(p)
	case table == patch.Cloud && slices.ContainsFunc(patch.CloudSource.Of(p), patch.Source.IsInput): // a file stands still anyway
		l.FreezeKey, l.Frozen = patch.CloudFreeze.Key, patch.CloudFreeze.Of(p)
	}
}

// Silence implements viewmodel.Performer.
func (in *Instrument) Silence(on bool) error {
	if !on {
		in.StartAgain()
		return nil
	}
	in.HearPart(-1) // also one that is still being made, which would end the silence
	return in.StopEverything()
}
