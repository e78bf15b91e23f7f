package instrument

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/app/workbench"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// ObserveStage implements viewmodel.Performer.
func (v *View) ObserveStage(stage *viewmodel.Stage) {
	in, p := v.in, v.in.Editor.Patch()
	displays := in.meter.Displays(in.options.Speakers.Heard())
	stage.Layers, stage.Bubbles = slices.Grow(stage.Layers[:0], len(displays.Layers)), stage.Bubbles[:0]
	for i, display := range displays.Layers {
		for _, bubble := range display.Bubbles {
			stage.Bubbles = append(stage.Bubbles, viewmodel.Bubble(bubble))
		}
		if table := displays.Tables[i]; table.Source != nil {
			stage.Layers = stage.Layers[:len(stage.Layers)+1]
			describeLayer(&stage.Layers[len(stage.Layers)-1], display, table, p)
		}
	}
	stage.SpeakerDegrees, stage.UsesGrid, stage.SceneSection = p.Layout().Speakers(), p.UsesGrid(), workbench.SceneSection(p)
	stage.PitchesUnused = !slices.ContainsFunc(p.Layers(), func(table *patch.Table) bool { return table.PerTick })
	stage.InputPeak, stage.HasInput = in.engine.InputPeak(), in.engine.HasInput()
	stage.MasterKey = patch.OutputGain.Param.Key
	stage.Silenced, stage.Learning = in.Editor.IsStopped(), in.Remote.Learning()
	stage.RecorderSection = patch.Tables()[slices.IndexFunc(patch.Tables(), func(table *patch.Table) bool { return table.Record != nil })].Name
	stage.NoControllers = !in.Remote.IsListening()
	v.slots.Describe(&stage.Slots)
}

func describeLayer(l *viewmodel.Layer, d *layer.Display, table *patch.Table, p *patch.Patch) {
	*l = viewmodel.Layer{
		Section: table.Name, Source: d.Source, Sounding: d.Grains, Skipped: d.Skipped, File: describeFile(d, table, p),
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
	if table.Record != nil {
		l.RecordKey, l.ReplayKey = table.Record.Key, table.Replay.Key
	}
	// A layer that was switched off is still heard, but setting its key would bring it back.
	if key := table.FreezeKey(p); key != nil && p.Has(table) {
		l.FreezeKey, l.Frozen = key.Key, p.Number(key) != 0
	}
}

// Silence implements viewmodel.Performer.
func (v *View) Silence(on bool) error {
	if !on {
		v.in.Editor.Start()
		return nil
	}
	v.HearPart(-1) // also one that is still being made, which would end the silence
	return v.in.Editor.Stop()
}

// Learn implements viewmodel.Performer.
func (v *View) Learn(key string) error { return v.in.Remote.Learn(key) }

// Store implements viewmodel.Performer.
func (v *View) Store(slot int) { v.slots.Store(slot, v.heldHeads(v.in.Editor.Patch())...) }

// Recall implements viewmodel.Performer.
func (v *View) Recall(slot int) error { return v.slots.Recall(slot) }
