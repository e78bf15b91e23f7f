package instrument

import (
	"fmt"

	"github.com/chaosynth/chaosynth/internal/app/library"
	"github.com/chaosynth/chaosynth/internal/app/panel"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/app/workbench"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

// View is the instrument as the window sees it. One goroutine uses it.
type View struct {
	*panel.Panel
	*library.Library
	*workbench.Workbench
	in    *Instrument
	slots *library.Slots
}

var _ interface {
	viewer.Instrument
	viewmodel.Performer
	viewmodel.Explorer
	viewmodel.Browser
	viewmodel.Modulator
	viewmodel.Analyst
	viewmodel.Arranger
} = (*View)(nil)

// View returns what viewer.Run takes.
func (in *Instrument) View() *View {
	return &View{panel.New(in.Editor, in.meter.Traces), in.Library, in.workbench, in, library.NewSlots(in.Library)}
}

// Observe implements viewer.Instrument.
func (v *View) Observe(want viewer.Viewport, frame *viewer.Frame) {
	in, now := v.in, v.in.Editor.State()
	in.meter.Observe(want, in.options.Speakers.Heard(), frame)
	for i := range frame.Partials {
		frame.Partials[i].Muted, frame.Partials[i].Solo = now.Muted.Has(i), now.Solo.Has(i)
	}
	frame.AutoReseedKey = patch.GridReseed.Key
	frame.Load, frame.LateTicks, frame.Dropouts = in.load.Share(), in.engine.LateTicks(), in.options.Speakers.Dropouts()
	frame.Recorded, frame.Recording = in.recorder.Length()
	frame.Paused, frame.CanUndo, frame.CanRedo = in.engine.Paused(), now.CanUndo, now.CanRedo
	frame.Name, frame.Description = now.Name, patch.Description.Of(now.Patch)
	frame.Unsaved, frame.Revision = now.IsUnsaved(), now.Revision
	v.keepIfDue()
	frame.Notices, frame.Failures, frame.Problem = in.notices.Read()
}

// Presets implements viewer.Library.
func (v *View) Presets() (presets []viewer.Preset) {
	for _, preset := range patch.Presets() {
		presets = append(presets, viewer.Preset{Name: preset.Name, Description: preset.Description})
	}
	return presets
}

// Mute implements viewer.Player.
func (v *View) Mute(partial int, on bool) { v.in.Editor.Mute(partial, on) }

// Solo implements viewer.Player.
func (v *View) Solo(partial int, on bool) { v.in.Editor.Solo(partial, on) }

// Paint implements viewer.Player.
func (v *View) Paint(stroke viewer.Stroke) {
	// A piece of a stroke that a stalled engine refuses is not worth a message.
	_ = v.in.Editor.Paint(automaton.Edit{Kind: automaton.Paint, From: stroke.From, To: stroke.To, Radius: stroke.Radius, State: stroke.State})
}

var gridCommands = map[viewer.Command]automaton.EditKind{
	viewer.Pause: automaton.Pause, viewer.Resume: automaton.Resume,
	viewer.Step: automaton.Step,
}

// Do implements viewer.Player.
func (v *View) Do(command viewer.Command) error {
	switch command {
	case viewer.Undo:
		return v.in.Editor.Undo()
	case viewer.Redo:
		return v.in.Editor.Redo()
	case viewer.Reseed:
		return v.in.Editor.Paint(automaton.Edit{Kind: automaton.Reseed})
	case viewer.StartRecording:
		return v.in.Record("")
	case viewer.StopRecording:
		return v.in.recorder.Stop()
	}
	kind, ok := gridCommands[command]
	if !ok {
		return fmt.Errorf("there is no command %d", command)
	}
	return v.in.Editor.EditGrid(automaton.Edit{Kind: kind})
}
