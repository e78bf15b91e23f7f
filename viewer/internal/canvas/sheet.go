package canvas

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"
)

// A Sheet draws into a Picture. Hundreds of small things that move cost far
// less there than as shapes of a Canvas.
type Sheet struct {
	Pixels []byte
	Size   image.Point
}

// Sheet is Edit, for drawing.
func (p *Picture) Sheet(size image.Point) Sheet {
	size = image.Pt(max(size.X, 0), max(size.Y, 0))
	return Sheet{p.Edit(size), size}
}

// Copy makes the picture like another, and returns it to be drawn on.
func (p *Picture) Copy(other *Picture) Sheet {
	sheet := p.Sheet(other.size)
	copy(sheet.Pixels, other.pixels)
	return sheet
}

// Version changes whenever the picture does.
func (p *Picture) Version() int { return p.version }

// Fill covers an area with an opaque colour.
func (s Sheet) Fill(area image.Rectangle, ink color.NRGBA) {
	area = area.Intersect(image.Rectangle{Max: s.Size})
	packed := binary.LittleEndian.Uint32([]byte{ink.R, ink.G, ink.B, 0xff})
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			binary.LittleEndian.PutUint32(s.Pixels[4*(y*s.Size.X+x):], packed)
		}
	}
}

// Clear covers the whole sheet.
func (s Sheet) Clear(ink color.NRGBA) {
	s.Fill(Box(0, 0, s.Size.X, 1), ink)
	for done := 4 * s.Size.X; done < len(s.Pixels); done *= 2 {
		copy(s.Pixels[done:], s.Pixels[:done])
	}
}

func (s Sheet) blend(x, y int, ink color.NRGBA, coverage float64) {
	if x < 0 || y < 0 || x >= s.Size.X || y >= s.Size.Y || coverage <= 0 {
		return
	}
	share, pixel := int(min(coverage, 1)*float64(ink.A)), s.Pixels[4*(y*s.Size.X+x):]
	for i, goal := range [...]uint8{ink.R, ink.G, ink.B} {
		pixel[i] = uint8(int(pixel[i]) + (int(goal)-int(pixel[i]))*share/0xff)
	}
}

// near reports whether a point is a number and within a margin of the sheet.
func (s Sheet) near(x, y, margin float64) bool {
	return x > -margin && y > -margin && x < float64(s.Size.X)+margin && y < float64(s.Size.Y)+margin
}

// Dot draws a disc with a smooth edge.
func (s Sheet) Dot(x, y, radius float64, ink color.NRGBA) {
	if !s.near(x, y, radius) {
		return
	}
	for row := int(y - radius - 1); row <= int(y+radius); row++ {
		for column := int(x - radius - 1); column <= int(x+radius); column++ {
			dx, dy := float64(column)+0.5-x, float64(row)+0.5-y
			s.blend(column, row, ink, radius+0.5-math.Sqrt(dx*dx+dy*dy))
		}
	}
}

// Line draws a thin, smooth line.
func (s Sheet) Line(x0, y0, x1, y1 float64, ink color.NRGBA) {
	const reach = 4096 // beyond the sheet, of an end whose line is worth following
	if !s.near(x0, y0, reach) || !s.near(x1, y1, reach) || max(x0, x1) < 0 || min(x0, x1) > float64(s.Size.X) {
		return
	}
	length := max(math.Abs(x1-x0), math.Abs(y1-y0))
	steps := math.Ceil(length)
	for step := range int(steps) {
		x, y := x0+(x1-x0)*float64(step)/steps-0.5, y0+(y1-y0)*float64(step)/steps-0.5
		left, top := math.Floor(x), math.Floor(y)
		for corner := range 4 {
			across, down := float64(corner%2), float64(corner/2)
			weight := (1 - math.Abs(x-left-across)) * (1 - math.Abs(y-top-down))
			s.blend(int(left+across), int(top+down), ink, 1.6*weight*length/steps)
		}
	}
}

// Circle draws a thin ring.
func (s Sheet) Circle(x, y, radius float64, ink color.NRGBA) {
	points := arc(x, y, radius, 0, 0, 1)
	for p := points; len(p) >= 4; p = p[2:] {
		s.Line(p[0], p[1], p[2], p[3], ink)
	}
}

// Waveform draws peaks across the sheet, mirrored about its middle, with full
// as the peak that reaches the edge.
func (s Sheet) Waveform(peaks []float32, full float32, ink color.NRGBA) {
	if len(peaks) == 0 {
		return
	}
	for x := range s.Size.X {
		from, tallest := x*len(peaks)/s.Size.X, float32(0)
		for _, peak := range peaks[from:max((x+1)*len(peaks)/s.Size.X, from+1)] {
			if peak > tallest {
				tallest = peak
			}
		}
		reach := int(min(tallest/full, 1) * float32(s.Size.Y/2))
		s.Fill(Box(x, s.Size.Y/2-reach, 1, 2*reach+1), ink)
	}
}
