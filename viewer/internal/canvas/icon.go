package canvas

import (
	"image"
	"math"
)

// An Icon is a small line drawing.
type Icon uint8

// IconSize is the side of every icon.
const IconSize = 16

// The icons.
const (
	NoIcon Icon = iota
	PlayIcon
	PauseIcon
	StepIcon
	DiceIcon
	UndoIcon
	RedoIcon
	RecordIcon
	StopIcon
	LeftIcon
	RightIcon
	DownIcon
	SearchIcon
	CloseIcon
	WaveIcon
	BarsIcon
	RampIcon
	StepsIcon
	InputIcon
	PlusIcon
	MinusIcon
	MenuIcon
	WarningIcon
	RegionsIcon
	SpiralIcon
	SparkIcon
	BranchIcon
	FrostIcon
	KnobIcon
)

// A stroke is a line through points x0, y0, x1, y1 and so on. If it is solid,
// what it encloses is filled.
type stroke struct {
	points []float64
	solid  bool
}

const strokeWidth = 1.5

func line(points ...float64) stroke  { return stroke{points: points} }
func solid(points ...float64) stroke { return stroke{points: points, solid: true} }

// arc runs clockwise between two angles in turns from the right, while its
// radius grows evenly by growth.
func arc(x, y, radius, growth, from, to float64) []float64 {
	const steps = 40
	points := make([]float64, 0, 2*steps+2)
	for step := range steps + 1 {
		part := float64(step) / steps
		sin, cos := math.Sincos(2 * math.Pi * (from + part*(to-from)))
		points = append(points, x+(radius+part*growth)*cos, y+(radius+part*growth)*sin)
	}
	return points
}

func circle(x, y, radius float64) []float64 { return arc(x, y, radius, 0, 0, 1) }

var square = line(2.5, 2.5, 13.5, 2.5, 13.5, 13.5, 2.5, 13.5, 2.5, 2.5)

var icons = [...][]stroke{
	PlayIcon:    {solid(4.5, 3, 13, 8, 4.5, 13, 4.5, 3)},
	PauseIcon:   {solid(4.7, 3.5, 6.3, 3.5, 6.3, 12.5, 4.7, 12.5, 4.7, 3.5), solid(9.7, 3.5, 11.3, 3.5, 11.3, 12.5, 9.7, 12.5, 9.7, 3.5)},
	StepIcon:    {solid(3.5, 3.5, 9.5, 8, 3.5, 12.5, 3.5, 3.5), line(12.5, 3.5, 12.5, 12.5)},
	DiceIcon:    {square, solid(circle(5.5, 5.5, 0.4)...), solid(circle(8, 8, 0.4)...), solid(circle(10.5, 10.5, 0.4)...)},
	UndoIcon:    {line(5.5, 2.5, 2.5, 5.5, 5.5, 8.5), line(2.5, 5.5, 9.5, 5.5), line(arc(9.5, 9.5, 4, 0, -0.25, 0.25)...), line(9.5, 13.5, 6, 13.5)},
	RedoIcon:    {line(10.5, 2.5, 13.5, 5.5, 10.5, 8.5), line(13.5, 5.5, 6.5, 5.5), line(arc(6.5, 9.5, 4, 0, 0.25, 0.75)...), line(6.5, 13.5, 10, 13.5)},
	RecordIcon:  {solid(circle(8, 8, 4.2)...)},
	StopIcon:    {solid(4.5, 4.5, 11.5, 4.5, 11.5, 11.5, 4.5, 11.5, 4.5, 4.5)},
	LeftIcon:    {line(10, 4, 6, 8, 10, 12)},
	RightIcon:   {line(6, 4, 10, 8, 6, 12)},
	DownIcon:    {line(4, 6, 8, 10, 12, 6)},
	SearchIcon:  {line(circle(7, 7, 4.2)...), line(10.3, 10.3, 13.5, 13.5)},
	CloseIcon:   {line(4.5, 4.5, 11.5, 11.5), line(11.5, 4.5, 4.5, 11.5)},
	WaveIcon:    {line(2, 8, 3.3, 5.2, 5, 4, 6.7, 5.2, 9.3, 10.8, 11, 12, 12.7, 10.8, 14, 8)},
	BarsIcon:    {line(3.5, 12.5, 3.5, 10, 3.5, 12.5), line(6.5, 12.5, 6.5, 4), line(9.5, 12.5, 9.5, 6), line(12.5, 12.5, 12.5, 10.5)},
	RampIcon:    {line(2, 12, 4.5, 12, 11.5, 4, 14, 4)},
	StepsIcon:   {line(2, 12, 6, 12, 6, 4, 10, 4, 10, 8.5, 14, 8.5)},
	InputIcon:   {solid(7.2, 2.5, 8.8, 2.5, 8.8, 7.5, 7.2, 7.5, 7.2, 2.5), line(arc(8, 7, 4.2, 0, 0, 0.5)...), line(8, 11.5, 8, 14)},
	PlusIcon:    {line(3.5, 8, 12.5, 8), line(8, 3.5, 8, 12.5)},
	MinusIcon:   {line(3.5, 8, 12.5, 8)},
	MenuIcon:    {line(3, 4, 13, 4), line(3, 8, 13, 8), line(3, 12, 13, 12)},
	WarningIcon: {line(8, 2, 14.8, 13.8, 1.2, 13.8, 8, 2), line(8, 6.5, 8, 9), line(8, 11.4, 8, 11.5)},
	RegionsIcon: {square, line(8, 2.5, 8, 13.5), line(2.5, 8, 13.5, 8)},
	SpiralIcon:  {line(arc(8.4, 8.6, 0.6, 6.6, -0.45, 1.65)...)},
	SparkIcon:   {line(8, 1.8, 9.6, 6.4, 14.2, 8, 9.6, 9.6, 8, 14.2, 6.4, 9.6, 1.8, 8, 6.4, 6.4, 8, 1.8)},
	BranchIcon:  {line(2, 8, 6.5, 8, 10.5, 4), line(6.5, 8, 10.5, 12), solid(circle(12, 3.6, 1.1)...), solid(circle(12, 12.4, 1.1)...)},
	FrostIcon:   {line(8, 2, 8, 14), line(2.8, 5, 13.2, 11), line(2.8, 11, 13.2, 5)},
	KnobIcon:    {line(circle(8, 8, 5.5)...), line(8, 8, 10.5, 4.5)},
}

// coverage says how much of the pixel centred on x, y the stroke covers, where
// a point has scale pixels.
func (s stroke) coverage(x, y, scale float64) float64 {
	nearest, inside := math.Inf(1), false
	for p := s.points; len(p) >= 4; p = p[2:] {
		dx, dy := p[2]-p[0], p[3]-p[1]
		along := min(max(((x-p[0])*dx+(y-p[1])*dy)/(dx*dx+dy*dy), 0), 1)
		nearest = min(nearest, math.Hypot(x-p[0]-along*dx, y-p[1]-along*dy))
		if (p[1] > y) != (p[3] > y) && x < p[0]+(y-p[1])*dx/dy {
			inside = !inside
		}
	}
	if s.solid && inside {
		return 1
	}
	return (strokeWidth/2-nearest)*scale + 0.5
}

// stencil makes a square white image whose opacity at each pixel's centre is
// given by coverage.
func stencil(side int, coverage func(x, y float64) float64) *image.Alpha {
	mask := image.NewAlpha(image.Rect(0, 0, side, side))
	for i := range mask.Pix {
		covered := coverage(float64(i%side)+0.5, float64(i/side)+0.5)
		mask.Pix[i] = uint8(255 * min(max(covered, 0), 1))
	}
	return mask
}

// Stencil draws the icon white on clear, side pixels square.
func (icon Icon) Stencil(side int) *image.Alpha {
	scale := float64(side) / IconSize
	return stencil(side, func(x, y float64) float64 {
		most := 0.0
		for _, s := range icons[icon] {
			most = max(most, s.coverage(x/scale, y/scale, scale))
		}
		return most
	})
}

func discStencil(radius int) *image.Alpha {
	r := float64(radius)
	return stencil(2*radius, func(x, y float64) float64 { return r - math.Hypot(x-r, y-r) + 0.5 })
}
