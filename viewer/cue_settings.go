package viewer

import (
	"image"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const cueSettingsHeight = captionHeight + trackHeight + 16

// showCueSettings fills area with the chosen cue's sliders. Each change starts
// the scene again, so a slider changes the patch only as it is let go.
func (s *sceneView) showCueSettings(w *window, area image.Rectangle) {
	ui, cue, draft := &w.ui, s.Cues[s.chosen], &s.draft
	sliders := [...]struct {
		label, unit, help string
		scale             widget.Scale
		number            *float64
		usual             float64
	}{
		{"Gain", " dB", "This event's level.", widget.Scale{Min: -48, Max: 12}, &draft.GainDB, 0},
		{"Pan", "", "This event's place, from left to right.", widget.Scale{Min: -1, Max: 1}, &draft.Pan, 0},
		{"Time", "×", "Multiplies this event's length, and keeps its pitch.", widget.Scale{Min: 0.1, Max: 10, Log: true}, &draft.Time, 1},
		{"Pitch", " st", "Transposes this event in semitones, and keeps its length.", widget.Scale{Min: -24, Max: 24, Whole: !ui.Shift}, &draft.Semitones, 0},
	}
	const dragName = "cue settings"
	if !ui.Dragging(dragName) {
		*draft = cue.Shaping
	}
	ui.Round(area, widget.Radius, theme.Panel)
	area = canvas.Pad(area, 0, 8)
	for i, slider := range sliders {
		place := canvas.Pad(canvas.CutLeft(&area, area.Dx()/(len(sliders)-i)), 10, 0)
		ui.Explain(place, slider.help+"\nShift drags finely, and a right click resets it.")
		if ui.PressedIn(place, widget.RightButton) {
			*slider.number = slider.usual
		}
		caption := canvas.CutTop(&place, captionHeight)
		ui.Slider(widget.Track{ID: widget.ID{Kind: slider.label, Name: dragName}, Area: place, Ink: inkOf(cue.Kind)}, slider.scale, slider.number)
		ui.Text(canvas.CutLeft(&caption, canvas.Body.Width(slider.label)), slider.label, canvas.Body, canvas.Left, theme.Quiet)
		ui.Text(caption, widget.Format(*slider.number)+slider.unit, canvas.Body, canvas.Right, theme.Text)
	}
	if held := ui.Dragging(dragName) && ui.Held; *draft != cue.Shaping && !held {
		w.change(s.arranger.ShapeCue(s.Timeline, s.chosen, *draft))
	}
}
