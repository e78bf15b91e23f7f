package viewer

import (
	"image"
	"math"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// showLoopSwitch cuts the switch that repeats the timeline off the right of row.
func (s *sceneView) showLoopSwitch(w *window, row *image.Rectangle) {
	if len(s.Cues) == 0 {
		return
	}
	const label = "Loop"
	canvas.CutRight(row, 8)
	place := canvas.CutRight(row, canvas.Body.Width(label)+8+widget.SwitchWidth)
	w.ui.Explain(place, "Play the timeline again when it ends.")
	on := s.LoopSeconds > 0
	if w.ui.Switch(canvas.CutRight(&place, widget.SwitchWidth), on, theme.Accent) || w.ui.Clicked(place) {
		w.change(s.arranger.SetLoop(s.Timeline, either(on, 0, s.loopLength())))
	}
	w.ui.Text(place, label, canvas.Body, canvas.Left, theme.Text)
}

// loopLength is a time that holds every cue, in tenths of a second. One without an end counts for a few seconds.
func (s *sceneView) loopLength() (seconds float64) {
	const endless = 4
	for _, cue := range s.Cues {
		seconds = max(seconds, cue.AtSeconds+either(cue.Seconds > 0, cue.Seconds, endless))
	}
	return math.Ceil(10*seconds) / 10
}

// showLoopEnd shades what lies past the loop, and lets the player drag its end along the ruler.
func (s *sceneView) showLoopEnd(w *window, times, area image.Rectangle) {
	if s.LoopSeconds <= 0 {
		return
	}
	ui, seconds := &w.ui, s.LoopSeconds
	handle := canvas.Box(s.ruler.x(seconds)-handleReach, times.Min.Y, 2*handleReach, times.Dy()).Intersect(times)
	if ui.Over(handle) {
		ui.Cursor, ui.Help = widget.Hand, "The loop's end. Drag to move it."
	}
	if drag, dragged := ui.Dragged(widget.ID{Kind: "scene", Name: "loop"}, handle, widget.LeftButton); dragged {
		if drag.Began {
			s.carried.anchor = ui.Pointer
		}
		if travel := ui.Pointer.X - s.carried.anchor.X; travel != 0 {
			seconds = max(s.ruler.rounded(s.ruler.x(seconds)+travel), shortestSpan)
		}
		if ui.Help = "The loop ends at " + widget.Format(seconds) + " s."; !ui.Held {
			w.change(s.arranger.SetLoop(s.Timeline, seconds))
		}
	}
	ui.Within(times.Union(area), func() {
		x := s.ruler.x(seconds)
		ui.Fill(canvas.Box(x, area.Min.Y, area.Max.X-x, area.Dy()), theme.Fade(theme.Backdrop, 0.6))
		s.ruler.showHandle(ui, seconds, theme.Accent)
	})
}
