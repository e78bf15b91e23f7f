package plot

import (
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"strconv"

	"github.com/chaosynth/chaosynth/internal/format/palette"
)

// MaxSnapshots is the number of snapshots that a picture has room for.
const MaxSnapshots = 6

// The layout, in pixels.
const (
	leftMargin, topMargin     = 72, 92
	rightMargin, bottomMargin = 32, 68
	scaleGap, scaleWidth      = 20, 14
	scaleRoom                 = 76 // the gap, the bar and its labels
	tickLength                = 5
	snapshotGap, captionRoom  = 24, 34
	snapshotRows              = 3
	snapshotSide              = (rows - (snapshotRows-1)*captionRoom) / snapshotRows
)

// Snapshot is the grid at one moment, at any resolution.
type Snapshot struct {
	Tick                  int64
	Seconds               float64
	Width, Height, States int
	Cells                 []uint8 // states, row by row
}

// WritePicture writes a PNG of the spectrogram beside the snapshots. Of more
// than MaxSnapshots it shows an even choice, with the first and the last.
func WritePicture(w io.Writer, title string, s *Spectrogram, snapshots []Snapshot) error {
	snapshots = chooseSnapshots(snapshots)
	snapshotColumns := (len(snapshots) + snapshotRows - 1) / snapshotRows
	snapshotsLeft := leftMargin + columns + scaleRoom + snapshotGap
	width := snapshotsLeft + snapshotColumns*(snapshotSide+snapshotGap) - snapshotGap + rightMargin
	c, err := newCanvas(width, topMargin+rows+bottomMargin)
	if err != nil {
		return err
	}
	c.title(title, leftMargin, 38, width-leftMargin-rightMargin)
	spectrum := s.Image()
	area := c.framed(image.Pt(leftMargin, topMargin), spectrum)
	drawFrequencyAxis(c, area, s)
	drawTimeAxis(c, area, s.seconds())
	drawLevelScale(c, area, spectrum, s.topDB())
	for i, snapshot := range snapshots {
		if snapshot.Width < 1 || snapshot.Height < 1 || len(snapshot.Cells) < snapshot.Width*snapshot.Height {
			return fmt.Errorf("a snapshot of %d by %d has %d cells", snapshot.Width, snapshot.Height, len(snapshot.Cells))
		}
		x, y := i%snapshotColumns*(snapshotSide+snapshotGap), i/snapshotColumns*(snapshotSide+captionRoom)
		drawSnapshot(c, image.Pt(snapshotsLeft+x, topMargin+y), snapshot)
		markMoment(c, area, snapshot.Seconds/s.seconds())
	}
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, c.RGBA)
}

func (s *Spectrogram) seconds() float64 { return float64(max(s.frames, 1)) / float64(s.rate) }

func chooseSnapshots(all []Snapshot) []Snapshot {
	if len(all) <= MaxSnapshots {
		return all
	}
	chosen := make([]Snapshot, MaxSnapshots)
	for i := range chosen {
		chosen[i] = all[i*(len(all)-1)/(MaxSnapshots-1)]
	}
	return chosen
}

func drawFrequencyAxis(c *canvas, area image.Rectangle, s *Spectrogram) {
	c.label("frequency (Hz)", area.Min.X-44, area.Min.Y-20, flushLeft)
	for decade := 1; decade <= highestHz; decade *= 10 {
		for digit := 1; digit <= 9; digit++ {
			hz := digit * decade
			if float64(hz) < s.low || float64(hz) > s.high {
				continue
			}
			y := area.Max.Y - 1 - min(int(s.height(float64(hz))), rows-1)
			if digit != 1 && digit != 2 && digit != 5 {
				c.fill(image.Rect(area.Min.X-tickLength+1, y, area.Min.X, y+1), frameColor)
				continue
			}
			c.fill(image.Rect(area.Min.X-tickLength, y, area.Min.X, y+1), labelColor)
			c.fill(image.Rect(area.Min.X, y, area.Max.X, y+1), guideColor)
			text := strconv.Itoa(hz)
			if hz >= 1000 {
				text = strconv.Itoa(hz/1000) + "k"
			}
			c.label(text, area.Min.X-2*tickLength, y, flushRight)
		}
	}
}

func drawTimeAxis(c *canvas, area image.Rectangle, seconds float64) {
	length, unit := seconds, "s"
	switch {
	case seconds > 5*3600:
		length, unit = seconds/3600, "h"
	case seconds > 300:
		length, unit = seconds/60, "min"
	case seconds < 1:
		length, unit = seconds*1000, "ms"
	}
	step := RoundStep(length / 14)
	for i := range int(length/step+1e-9) + 1 {
		value := float64(i) * step
		x := area.Min.X + min(int(value/length*columns), columns-1)
		c.fill(image.Rect(x, area.Max.Y, x+1, area.Max.Y+tickLength), labelColor)
		c.label(strconv.FormatFloat(value, 'g', 6, 64), x, area.Max.Y+18, centred)
	}
	c.label("time ("+unit+")", area.Min.X+columns/2, area.Max.Y+44, centred)
}

// RoundStep returns the smallest of 1, 2 or 5 times a power of ten that is not below least.
func RoundStep(least float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	for _, digit := range []float64{1, 2, 5} {
		if digit*decade >= least {
			return digit * decade
		}
	}
	return 10 * decade
}

func drawLevelScale(c *canvas, area image.Rectangle, spectrum *image.Paletted, topDB float64) {
	bar := image.NewPaletted(image.Rect(0, 0, scaleWidth, rows), spectrum.Palette)
	for i := range bar.Pix {
		bar.Pix[i] = uint8(255 - i/scaleWidth*255/(rows-1))
	}
	scale := c.framed(image.Pt(area.Max.X+scaleGap, area.Min.Y), bar)
	c.label("dBFS", scale.Min.X, scale.Min.Y-20, flushLeft)
	for below := 0; below <= rangeDB; below += 10 {
		y := scale.Min.Y + below*(rows-1)/rangeDB
		c.fill(image.Rect(scale.Max.X, y, scale.Max.X+tickLength, y+1), labelColor)
		c.label(strconv.Itoa(int(topDB)-below), scale.Max.X+2*tickLength, y, flushLeft)
	}
}

// drawSnapshot fits the grid into a square, taking the nearest cell for each
// pixel: an average would turn a fine texture into flat grey.
func drawSnapshot(c *canvas, at image.Point, s Snapshot) {
	longer := max(s.Width, s.Height)
	width, height := max(1, s.Width*snapshotSide/longer), max(1, s.Height*snapshotSide/longer)
	colors, _ := palette.Named(palette.Water)
	grid := image.NewPaletted(image.Rect(0, 0, width, height), palette.Indexed(palette.ForStates(colors, s.States)))
	for i := range grid.Pix {
		grid.Pix[i] = s.Cells[i/width*s.Height/height*s.Width+i%width*s.Width/width]
	}
	area := c.framed(at.Add(image.Pt((snapshotSide-width)/2, (snapshotSide-height)/2)), grid)
	c.label(fmt.Sprintf("tick %d", s.Tick), at.X, area.Max.Y+14, flushLeft)
	c.label(fmt.Sprintf("%.2f s", s.Seconds), at.X+snapshotSide, area.Max.Y+14, flushRight)
}

// markMoment points at the place in the spectrogram where a snapshot was taken.
func markMoment(c *canvas, area image.Rectangle, share float64) {
	colors, _ := palette.Named(palette.Water)
	x := area.Min.X + max(0, min(int(share*columns), columns-1))
	for spread := range tickLength {
		y := area.Min.Y - 3 - spread
		c.fill(image.Rect(x-spread, y, x+spread+1, y+1), colors[200])
	}
}
