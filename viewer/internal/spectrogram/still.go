package spectrogram

import (
	"image"
	"image/color"
	"math"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
)

// The columns are painted in passes, each of which halves or so the gaps that
// the last left. So the whole picture appears at once, and no frame waits long.
var passes = [...]struct{ first, width int }{
	{0, 16}, {8, 8}, {4, 4}, {12, 4}, {2, 2}, {10, 2}, {6, 2}, {14, 2},
	{1, 1}, {9, 1}, {5, 1}, {13, 1}, {3, 1}, {11, 1}, {7, 1}, {15, 1},
}

// headroomDB is how far beneath its peak a recording's strongest partials usually lie.
const headroomDB = 6

// A Span is the part of a recording that a Still shows, and how.
type Span struct {
	From, To float64 // seconds
	Size     image.Point
	Colors   [256]color.RGBA
}

// A Still is the picture of a recording.
type Still struct {
	samples []float32
	rateHz  int
	gainDB  float64 // brings the peak to headroomDB above the last colour

	picture  canvas.Picture
	span     Span
	pass     int
	analyser analyser
	excerpt  []float32
}

// Load takes a recording, which it keeps and does not change.
func (s *Still) Load(samples []float32, rateHz int, peak float32) {
	s.samples, s.rateHz, s.span = samples, rateHz, Span{}
	s.gainDB = ceilingDB + headroomDB - 20*math.Log10(max(float64(peak), 1e-4))
}

// Picture returns the picture of a span, which grows finer for some calls after the span changes.
func (s *Still) Picture(span Span) *canvas.Picture {
	if span != s.span {
		// A closer look takes a shorter window, so that it shows more of time.
		const shortest, columnsInWindow = 0.01, 12
		seconds := min(max(columnsInWindow*(span.To-span.From)/float64(max(span.Size.X, 1)), shortest), windowSeconds)
		s.span, s.pass, s.analyser = span, 0, newAnalyser(s.rateHz, seconds)
		s.excerpt = make([]float32, s.analyser.length())
	}
	if s.pass < len(passes) {
		sheet, pass := s.picture.Sheet(span.Size), passes[s.pass]
		for x := pass.first; x < sheet.Size.X; x += len(passes) {
			for row, power := range s.analyser.powers(s.around(x), sheet.Size.Y) {
				sheet.Fill(canvas.Box(x, sheet.Size.Y-1-row, pass.width, 1), color.NRGBA(span.Colors[shade(power, s.gainDB)]))
			}
		}
		s.pass++
	}
	return &s.picture
}

// around returns the samples about a column, with silence beyond the recording.
func (s *Still) around(x int) []float32 {
	seconds := s.span.From + (s.span.To-s.span.From)*(float64(x)+0.5)/float64(s.span.Size.X)
	first := int(seconds*float64(s.rateHz)) - len(s.excerpt)/2
	clear(s.excerpt)
	copy(s.excerpt[max(-first, 0):], s.samples[min(max(first, 0), len(s.samples)):])
	return s.excerpt
}
