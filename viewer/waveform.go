package viewer

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// A waveform is a lane's file under the mouse: the player zooms it, chooses a part and moves the head.
type waveform struct {
	ruler ruler
	// anchor is the end of the part that stays put while the other is dragged.
	anchor float64
	// pressedX is where the drag began, and stretching says that it has left there.
	pressedX   int
	stretching bool
}

// play applies the pointer to the ruler in times and to the waveform beneath it in area.
func (f *waveform) play(w *window, sampler viewmodel.Sampler, layer *viewmodel.Layer, times, area image.Rectangle) {
	ui, r, file := &w.ui, &f.ruler, &layer.File
	r.frame(area, file.Seconds)
	r.steer(ui)
	whole, at := times.Union(area), min(max(r.seconds(ui.Pointer.X), 0), file.Seconds)
	fromGap, toGap := math.Abs(float64(ui.Pointer.X-r.x(file.From))), math.Abs(float64(ui.Pointer.X-r.x(file.To)))
	// The waveform inside a narrow part is left for seeking.
	onHandle := min(fromGap, toGap) <= handleReach && (ui.Pointer.In(times) || r.x(file.To)-r.x(file.From) > 4*handleReach)
	if ui.Over(whole) {
		ui.Cursor = either(onHandle, widget.Hand, either(ui.Pointer.In(times), widget.Beam, widget.Cross))
		ui.Help = fmt.Sprintf("%s s. Click the waveform to play there, and drag to scrub. The wheel zooms, and Shift pans.\n", widget.Format(r.rounded(ui.Pointer.X))) +
			"Drag along the ruler, or drag a handle, to choose a part. A right click chooses all."
	}
	if ui.PressedIn(whole, widget.RightButton) {
		w.change(sampler.Select(layer, 0, file.Seconds))
	}

	if drag, dragged := ui.Dragged(widget.ID{Kind: "part", Name: layer.Section}, either(onHandle, whole, times), widget.LeftButton); dragged {
		if drag.Began {
			f.anchor, f.pressedX, f.stretching = at, ui.Pointer.X, false
			if onHandle {
				f.anchor = either(fromGap < toGap, file.To, file.From)
			}
		}
		f.stretching = f.stretching || max(ui.Pointer.X-f.pressedX, f.pressedX-ui.Pointer.X) >= leastDrag
		from, to := min(f.anchor, at), max(f.anchor, at)
		if f.stretching && ui.Pointer.X != drag.Previous.X {
			w.change(sampler.Select(layer, from, to))
		} else if !f.stretching && !ui.Held && ui.Pointer.In(area) { // only a click, which happened to be near a handle
			w.change(sampler.Seek(layer, at))
		}
		ui.Help = fmt.Sprintf("From %s to %s s.", widget.Format(from), widget.Format(to))
	}
	if drag, dragged := ui.Dragged(widget.ID{Kind: "seek", Name: layer.Section}, area, widget.LeftButton); dragged {
		if drag.Began || ui.Pointer.X != drag.Previous.X {
			w.change(sampler.Seek(layer, at))
		}
		ui.Cursor, ui.Help = widget.Cross, widget.Format(at)+" s."
	}
}

// showPart draws the ruler, shades what lies outside the chosen part, and gives that its handles.
func (f *waveform) showPart(ui *widget.UI, l *lane, file *viewmodel.SourceFile, times, area image.Rectangle) {
	r := &f.ruler
	from, to := min(max(r.x(file.From), area.Min.X), area.Max.X), min(max(r.x(file.To), area.Min.X), area.Max.X)
	shade := theme.Fade(theme.Backdrop, 0.55)
	ui.Fill(canvas.Box(area.Min.X, area.Min.Y, from-area.Min.X, area.Dy()), shade)
	ui.Fill(canvas.Box(to, area.Min.Y, area.Max.X-to, area.Dy()), shade)
	ui.Fill(canvas.Box(from, times.Min.Y+2, to-from, times.Dy()-2), theme.Fade(l.ink, 0.14))
	r.show(ui, times, func(int) {})
	r.showHandle(ui, file.From, l.ink)
	r.showHandle(ui, file.To, l.ink)
}

// An excerpt is a part of an outline, in shares of the whole.
type excerpt struct{ from, to float64 }

var wholeOutline = excerpt{0, 1}

func (f *waveform) inSight() excerpt {
	return excerpt{f.ruler.from / f.ruler.whole, f.ruler.to / f.ruler.whole}
}

// across places a position in the outline, from 0 at the excerpt's left to 1 at its right.
func (e excerpt) across(position float32) float64 {
	return (float64(position) - e.from) / (e.to - e.from)
}

// peaks returns the excerpt's peak in each of some columns.
func (e excerpt) peaks(layer *viewmodel.Layer, columns int) []float32 {
	// Past this many frames to a column the outline will do, and reading the sound would hold up the window.
	const mostFrames = 1 << 13
	channels := layer.File.Channels
	if e == wholeOutline {
		return slices.Clone(layer.Outline)
	} else if (e.to-e.from)*float64(len(channels[0])) > float64(mostFrames*columns) {
		channels = [][]float32{layer.Outline}
	}
	peaks := make([]float32, columns)
	for _, samples := range channels {
		frame := func(column int) int {
			return int((e.from + (e.to-e.from)*float64(column)/float64(columns)) * float64(len(samples)))
		}
		for column := range peaks {
			from := min(frame(column), len(samples)-1)
			peaks[column] = planar.Raise(peaks[column], samples[from:min(max(frame(column+1), from+1), len(samples))])
		}
	}
	return peaks
}

// spanningFile returns a slider of times in a layer's file with that file's length as its end, and any other as it is.
func (p *performance) spanningFile(parameter *Parameter) *Parameter {
	for i := range p.Layers {
		if file := &p.Layers[i].File; slices.Contains(file.TimeKeys, parameter.Key) {
			spanning := *parameter
			spanning.Max = math.Floor(1000 * file.Seconds) // ms
			spanning.Min = min(spanning.Min, max(spanning.Max/5, 10))
			return &spanning
		}
	}
	return parameter
}
