package viewer

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/chaosynth/chaosynth/viewer/internal/camera"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// labelInterval holds each label long enough to be read.
const labelInterval = 120 * time.Millisecond

// regionOverlay draws the regions over the grid, each with its partial's pitch.
type regionOverlay struct {
	hidden     bool
	labelled   []Partial
	labelledAt time.Time
}

func (r *regionOverlay) toggle() { r.hidden = !r.hidden }

// regionCells returns the cells of the region in a column and row.
func (g *Grid) regionCells(col, row int) image.Rectangle {
	return image.Rect(col*g.Size.X/g.Cols, row*g.Size.Y/g.Rows, (col+1)*g.Size.X/g.Cols, (row+1)*g.Size.Y/g.Rows)
}

// regionAt returns the column and row of the region that holds a cell.
func (g *Grid) regionAt(cell image.Point) (col, row int) {
	return ((cell.X+1)*g.Cols - 1) / g.Size.X, ((cell.Y+1)*g.Rows - 1) / g.Size.Y
}

// partialAt returns the partial to which a cell contributes, if it does to one.
func partialAt(frame *Frame, cell image.Point) (partial int, found bool) {
	grid := &frame.Grid
	if !cell.In(grid.Covers) || len(grid.Picture) == 0 || len(grid.Picture) < grid.Pixels.X*grid.Pixels.Y {
		return 0, false
	}
	if frame.PartialsAreStates {
		within := cell.Sub(grid.Covers.Min)
		partial = int(grid.Picture[within.Y*grid.Pixels.Y/grid.Covers.Dy()*grid.Pixels.X+within.X*grid.Pixels.X/grid.Covers.Dx()])
	} else {
		col, row := grid.regionAt(cell)
		partial = row*grid.Cols + col
	}
	return partial, partial >= 0 && partial < len(frame.Partials)
}

func describePartial(frame *Frame, index int) string {
	p, level := frame.Partials[index], "silent"
	if p.Amplitude > 0 {
		level = fmt.Sprintf("%.0f dB", decibels(p.Amplitude))
	}
	return fmt.Sprintf("%s %d: %s, %s Hz, %s.",
		either(frame.PartialsAreStates, "State", "Region"), index, noteName(p.FrequencyHz), widget.Format(p.FrequencyHz), level)
}

func anySolo(partials []Partial) bool {
	return slices.ContainsFunc(partials, func(p Partial) bool { return p.Solo })
}

func (p Partial) silenced(soloing bool) bool { return p.Muted || soloing && !p.Solo }

var pitchClasses = [...]string{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"}

// noteName names the nearest equal-tempered note, with A4 at 440 Hz.
func noteName(frequencyHz float64) string {
	note := math.Round(69 + 12*math.Log2(frequencyHz/440))
	if !(note >= 0 && note < 200) {
		return "–"
	}
	return pitchClasses[int(note)%12] + strconv.Itoa(int(note)/12-1)
}

// show marks mutes and solos even while the overlay is hidden, since nothing
// else would explain the silence.
func (r *regionOverlay) show(w *window, view *camera.Camera) {
	grid, partials := &w.frame.Grid, w.frame.Partials
	if w.frame.PartialsAreStates || grid.Cols <= 0 || grid.Rows <= 0 {
		return
	}
	due := w.frame.Paused || w.now.Sub(r.labelledAt) >= labelInterval || len(partials) != len(r.labelled)
	if due && !slices.Equal(partials, r.labelled) {
		r.labelled, r.labelledAt = append(r.labelled[:0], partials...), w.now
	}
	visible, soloing := view.Visible(), anySolo(partials)
	firstCol, firstRow := grid.regionAt(visible.Min)
	lastCol, lastRow := grid.regionAt(visible.Max.Sub(image.Pt(1, 1)))
	// All regions are treated as the same size, though they may differ by a cell.
	size := view.Place(grid.regionCells(0, 0)).Size()
	if !r.hidden && min(size.X, size.Y) >= 12 {
		r.showBorders(w, view, image.Rect(firstCol, firstRow, lastCol, lastRow))
	}
	// Where the automaton plays only grains, its regions have no pitch of their own.
	pitched := !r.hidden && (len(w.performance.Layers) == 0 && !w.performance.PitchesUnused || slices.ContainsFunc(partials, func(p Partial) bool { return p.Amplitude > 0 }))
	for row := firstRow; row <= lastRow; row++ {
		for col := firstCol; col <= lastCol && row*grid.Cols+col < len(partials); col++ {
			index, place := row*grid.Cols+col, view.Place(grid.regionCells(col, row))
			if partials[index].silenced(soloing) {
				w.ui.Fill(place, theme.Fade(theme.Backdrop, 0.72))
			} else if partials[index].Solo {
				w.ui.Outline(place, 2, theme.Good)
			}
			if pitched && size.X >= 40 && size.Y >= 28 {
				showPitch(&w.ui, place.Intersect(w.ui.Clip()), r.labelled[index], size.X >= 110)
			}
		}
	}
}

func (*regionOverlay) showBorders(w *window, view *camera.Camera, regions image.Rectangle) {
	grid, clip, ink := &w.frame.Grid, w.ui.Clip(), theme.Fade(theme.Quiet, 0.55)
	for col := regions.Min.X + 1; col <= regions.Max.X; col++ {
		w.ui.Fill(canvas.Box(view.Place(grid.regionCells(col, 0)).Min.X, clip.Min.Y, 1, clip.Dy()), ink)
	}
	for row := regions.Min.Y + 1; row <= regions.Max.Y; row++ {
		w.ui.Fill(canvas.Box(clip.Min.X, view.Place(grid.regionCells(0, row)).Min.Y, clip.Dx(), 1), ink)
	}
}

// showPitch puts a tag in the top left corner of a region.
func showPitch(ui *widget.UI, region image.Rectangle, p Partial, roomy bool) {
	const noteWidth, frequencyWidth, height = 32, 48, 17
	tag := canvas.Box(region.Min.X+4, region.Min.Y+4, noteWidth+either(roomy, frequencyWidth, 0), height)
	if !tag.In(region) {
		return
	}
	ui.Round(tag, 4, theme.Fade(theme.Backdrop, 0.86))
	ui.Text(canvas.CutLeft(&tag, noteWidth), noteName(p.FrequencyHz), canvas.Small, canvas.Center, theme.Pick(p.Muted, theme.Danger, theme.Bright))
	if roomy {
		tag.Max.X -= 5
		reading := strconv.Itoa(int(math.Round(p.FrequencyHz))) + either(p.FrequencyHz < 9999.5, " Hz", "")
		ui.Text(tag, either(p.Muted, "muted", reading), canvas.Small, canvas.Right, theme.Quiet)
	}
}
