package viewer

import (
	"fmt"
	"image"
	"math"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/spectrogram"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// leastDrag is how far the pointer must move, in points, for a press to be more than a click.
const leastDrag = 5

// A recording shows the waveform and the spectrogram of an Analysis, with the parts on top.
type recording struct {
	samples []float32
	peak    float32
	ruler   ruler
	still   spectrogram.Still

	waveform, marked canvas.Picture
	drawn            recordingLook // what those two show

	anchor image.Point // where a drag began
}

// recordingLook is all that the pictures of a recording depend on.
type recordingLook struct {
	from, to         float64
	waveform, sheet  image.Point
	chosen, spectrum int
	revision         int64
}

func peakOf(samples []float32, stride int) (peak float32) {
	for i := 0; i < len(samples); i += stride {
		if size := max(samples[i], -samples[i]); size > peak {
			peak = size
		}
	}
	return peak
}

// mostLooks bounds the samples read for one picture of a waveform, so that a long one costs no more.
const mostLooks = 1 << 20

func (r *recording) show(w *window, v *analysisView, area image.Rectangle) {
	ui, a := &w.ui, &v.Analysis
	whole := float64(len(a.Samples)) / float64(a.RateHz)
	if len(r.samples) != len(a.Samples) || &r.samples[0] != &a.Samples[0] {
		// A long recording opens on the area that is analysed, and a little more to show that it goes on.
		r.ruler = ruler{whole: whole}
		r.ruler.look(a.Area.FromSeconds, max(1.2*(a.Area.ToSeconds-a.Area.FromSeconds), shortestSpan))
		r.samples, r.peak = a.Samples, peakOf(a.Samples, len(a.Samples)/mostLooks+1)
		r.still.Load(a.Samples, a.RateHz, r.peak)
	}
	axis, times := canvas.CutLeft(&area, 26), canvas.CutBottom(&area, rulerHeight)
	r.ruler.frame(area, whole)
	r.ruler.steer(ui)
	wave := canvas.CutTop(&area, area.Dy()/6)
	canvas.CutTop(&area, 4)
	showFrequencyAxis(w, image.Rect(axis.Min.X, area.Min.Y, axis.Max.X, area.Max.Y))
	r.ruler.show(ui, times, func(int) {})

	spectrum := r.still.Picture(spectrogram.Span{From: r.ruler.from, To: r.ruler.to, Size: area.Size(), Colors: w.colors})
	look := recordingLook{r.ruler.from, r.ruler.to, wave.Size(), area.Size(), v.chosen, spectrum.Version(), a.Revision}
	if look != r.drawn {
		r.drawn = look
		r.drawWaveform(a, wave.Size())
		r.drawParts(a, v.chosen, r.marked.Copy(spectrum))
	}
	ui.Picture(wave, &r.waveform)
	ui.Picture(area, &r.marked)
	ui.Within(area, func() { r.showArea(ui, area, r.touch(w, v, area)) })
	if a.Hearing >= 0 {
		r.ruler.showPlayhead(ui, a.HeardSeconds)
	}
}

func (r *recording) drawWaveform(a *viewmodel.Analysis, size image.Point) {
	sheet := r.waveform.Sheet(size)
	sheet.Clear(theme.Well)
	frame := func(x int) int {
		return min(int(r.ruler.seconds(r.ruler.area.Min.X+x)*float64(a.RateHz)), len(a.Samples))
	}
	peaks, stride := make([]float32, sheet.Size.X), (frame(size.X)-frame(0))/mostLooks+1
	for x := range peaks {
		peaks[x] = peakOf(a.Samples[frame(x):frame(x+1)], stride)
	}
	sheet.Waveform(peaks, 1.05*max(r.peak, 1e-4), theme.Quiet)
}

// drawParts draws each track, and a line at each transient. A single part that is chosen stands out.
func (r *recording) drawParts(a *viewmodel.Analysis, chosen int, sheet canvas.Sheet) {
	height := float64(sheet.Size.Y)
	y := func(p viewmodel.TrackPoint) float64 { return height * (1 - spectrogram.Height(float64(p.Hz))) }
	for i, part := range a.Parts {
		if !part.Single || part.Area.ToSeconds < r.ruler.from || part.Area.FromSeconds > r.ruler.to {
			continue
		}
		ink := theme.Pick(i == chosen, theme.Bright, inkOf(part.Kind))
		if x := r.ruler.offset(part.Area.FromSeconds); part.Kind == viewmodel.Transient {
			sheet.Line(x, 0, x, height, theme.Fade(ink, either(i == chosen, 1, 0.35)))
			sheet.Dot(x, 0, 4, ink)
		}
		for _, track := range part.Tracks {
			for p := track; len(p) > 1; p = p[1:] {
				sheet.Line(r.ruler.offset(float64(p[0].Seconds)), y(p[0]), r.ruler.offset(float64(p[1].Seconds)), y(p[1]), ink)
			}
		}
	}
}

// place returns where an area lies in the spectrogram.
func (r *recording) place(a viewmodel.Area, picture image.Rectangle) image.Rectangle {
	place := image.Rect(r.ruler.x(a.FromSeconds), picture.Min.Y, r.ruler.x(a.ToSeconds), picture.Max.Y)
	if a.HighHz > 0 {
		place.Min.Y = frequencyY(picture, a.HighHz)
	}
	if a.LowHz > 0 {
		place.Max.Y = frequencyY(picture, a.LowHz)
	}
	return place
}

// areaOf is the inverse of place. An edge at the top or the foot of the picture is no limit.
func (r *recording) areaOf(place, picture image.Rectangle) viewmodel.Area {
	hz := func(y int) float64 {
		if y <= picture.Min.Y || y >= picture.Max.Y {
			return 0
		}
		return math.Round(spectrogram.Frequency(float64(picture.Max.Y-y) / float64(picture.Dy())))
	}
	return viewmodel.Area{FromSeconds: r.ruler.seconds(place.Min.X), ToSeconds: r.ruler.seconds(place.Max.X), LowHz: hz(place.Max.Y), HighHz: hz(place.Min.Y)}
}

// showArea dims all that lies outside a place.
func (r *recording) showArea(ui *widget.UI, picture, place image.Rectangle) {
	if picture.In(place) {
		return
	}
	veil, inner := theme.Fade(theme.Backdrop, 0.55), place.Intersect(picture)
	if inner.Empty() {
		ui.Fill(picture, veil)
		return
	}
	ui.Fill(canvas.CutLeft(&picture, inner.Min.X-picture.Min.X), veil)
	ui.Fill(canvas.CutRight(&picture, picture.Max.X-inner.Max.X), veil)
	ui.Fill(canvas.CutTop(&picture, inner.Min.Y-picture.Min.Y), veil)
	ui.Fill(canvas.CutBottom(&picture, picture.Max.Y-inner.Max.Y), veil)
	ui.Outline(place, 1, theme.Bright)
}

// touch applies the pointer, and returns the place of the area that is chosen or being dragged.
func (r *recording) touch(w *window, v *analysisView, picture image.Rectangle) image.Rectangle {
	ui := &w.ui
	if ui.Over(picture) {
		at := r.areaOf(image.Rectangle{ui.Pointer, ui.Pointer}, picture)
		ui.Cursor, ui.Help = widget.Cross, fmt.Sprintf("%.3f s, %.0f Hz.\nDrag a rectangle to take it apart, or click a track to hear it. Right-click for all in sight. The wheel zooms.", at.FromSeconds, at.LowHz)
	}
	if ui.PressedIn(picture, widget.RightButton) {
		v.analyze(r.areaOf(picture, picture))
	}
	drag, dragged := ui.Dragged(widget.ID{Kind: "recording", Name: "area"}, picture, widget.LeftButton)
	if !dragged {
		return r.place(v.Area, picture)
	}
	if drag.Began {
		r.anchor = ui.Pointer
	}
	place := image.Rectangle{r.anchor, ui.Pointer}.Canon().Intersect(picture)
	switch isClick := place.Dx() < leastDrag || place.Dy() < leastDrag; {
	case isClick && !ui.Held:
		if part := r.partAt(v.Parts, r.anchor, picture); part >= 0 {
			v.choose(part)
		}
		fallthrough
	case isClick:
		return r.place(v.Area, picture)
	case !ui.Held:
		v.analyze(r.areaOf(place, picture))
	}
	return place
}

// partAt returns the single part that passes nearest to a point, or -1 if none is near.
func (r *recording) partAt(parts []viewmodel.Part, point image.Point, picture image.Rectangle) int {
	found, nearest := -1, 12.0
	for i, part := range parts {
		consider := func(seconds float64, y int) {
			if distance := math.Hypot(float64(r.ruler.x(seconds)-point.X), float64(y-point.Y)); distance < nearest {
				found, nearest = i, distance
			}
		}
		if part.Single && part.Kind == viewmodel.Transient {
			consider(part.Area.FromSeconds, point.Y+leastDrag) // a track that crosses it comes first
		}
		for _, track := range part.Tracks {
			for _, p := range track {
				consider(float64(p.Seconds), frequencyY(picture, float64(p.Hz)))
			}
		}
	}
	return found
}
