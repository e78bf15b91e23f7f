// Package canvas draws the window cheaply. Each frame is written down in full
// as a list of shapes, and only the parts of the screen where that list differs
// from the last one are painted. Writing the list needs no display, so tests
// can read what a player would see.
//
// Lengths are in points: pixels on an ordinary screen, more on a HiDPI one.
package canvas

import (
	"image"
	"image/color"
)

type kind uint8

const (
	boxShape kind = iota
	textShape
	iconShape
	pictureShape
)

// A shape is comparable, and equal shapes paint equal pixels.
type shape struct {
	place   image.Rectangle
	bounds  image.Rectangle // what it may touch, after clipping
	color   color.NRGBA
	kind    kind
	font    Font
	icon    Icon
	radius  int
	text    string
	picture *Picture
	version int
}

// hides reports whether nothing beneath the shape shows within area.
func (s *shape) hides(area image.Rectangle) bool {
	solid := s.kind == pictureShape || s.kind == boxShape && s.color.A == 0xff
	return solid && area.In(s.bounds) && area.In(s.place.Inset(s.radius))
}

// A Canvas collects one frame's shapes, from back to front.
type Canvas struct {
	shapes []shape
	clip   image.Rectangle
}

// Begin starts an empty frame.
func (c *Canvas) Begin(bounds image.Rectangle) {
	c.shapes = c.shapes[:0]
	c.clip = bounds
}

// Within confines all that draw adds to area.
func (c *Canvas) Within(area image.Rectangle, draw func()) {
	outer := c.clip
	c.clip = outer.Intersect(area)
	draw()
	c.clip = outer
}

// Clip is the area to which drawing is confined.
func (c *Canvas) Clip() image.Rectangle { return c.clip }

func (c *Canvas) add(s shape, touches image.Rectangle) {
	if s.bounds = touches.Intersect(c.clip); !s.bounds.Empty() {
		c.shapes = append(c.shapes, s)
	}
}

// Fill adds a rectangle.
func (c *Canvas) Fill(area image.Rectangle, ink color.NRGBA) { c.Round(area, 0, ink) }

// Round adds a rectangle with round corners. A large radius makes a pill or disc.
func (c *Canvas) Round(area image.Rectangle, radius int, ink color.NRGBA) {
	radius = min(radius, area.Dx()/2, area.Dy()/2)
	c.add(shape{kind: boxShape, place: area, radius: radius, color: ink}, area)
}

// Outline adds a frame just inside area.
func (c *Canvas) Outline(area image.Rectangle, width int, ink color.NRGBA) {
	inner := area.Inset(width)
	c.Fill(image.Rect(area.Min.X, area.Min.Y, area.Max.X, inner.Min.Y), ink)
	c.Fill(image.Rect(area.Min.X, inner.Max.Y, area.Max.X, area.Max.Y), ink)
	c.Fill(image.Rect(area.Min.X, inner.Min.Y, inner.Min.X, inner.Max.Y), ink)
	c.Fill(image.Rect(inner.Max.X, inner.Min.Y, area.Max.X, inner.Max.Y), ink)
}

// Icon adds an icon in the middle of area.
func (c *Canvas) Icon(area image.Rectangle, icon Icon, ink color.NRGBA) {
	place := Centered(area, IconSize, IconSize)
	c.add(shape{kind: iconShape, place: place, icon: icon, color: ink}, place)
}

// Picture stretches a picture over area, without smoothing.
func (c *Canvas) Picture(area image.Rectangle, picture *Picture) {
	if len(picture.pixels) > 0 {
		c.add(shape{kind: pictureShape, place: area, picture: picture, version: picture.version}, area)
	}
}

// Align places text across its area.
type Align int

// The alignments, in halves of the spare width.
const (
	Left Align = iota
	Center
	Right
)

// Text adds one line at the middle height of area, shortened if it is too wide.
func (c *Canvas) Text(area image.Rectangle, text string, font Font, align Align, ink color.NRGBA) {
	if text = font.Shorten(text, area.Dx()); text == "" {
		return
	}
	width, height := font.Width(text), font.Height()
	corner := area.Min.Add(image.Pt((area.Dx()-width)*int(align)/2, (area.Dy()-height)/2))
	place := Box(corner.X, corner.Y, width, height)
	c.add(shape{kind: textShape, place: place, text: text, font: font, color: ink}, place.Inset(-1))
}

// Lines adds lines of text, one under another, at the middle height of area.
func (c *Canvas) Lines(area image.Rectangle, lines []string, font Font, ink color.NRGBA) {
	top := area.Min.Y + (area.Dy()-len(lines)*font.Height())/2
	for i, line := range lines {
		c.Text(Box(area.Min.X, top+i*font.Height(), area.Dx(), font.Height()), line, font, Left, ink)
	}
}

// A Label is a line of text in a frame, and the visible part of its place.
type Label struct {
	Text  string
	Place image.Rectangle
}

// Labels lists the frame's text, from back to front.
func (c *Canvas) Labels() []Label {
	var labels []Label
	for _, s := range c.shapes {
		if s.kind == textShape {
			labels = append(labels, Label{s.text, s.place.Intersect(s.bounds)})
		}
	}
	return labels
}

// A Picture is an opaque image that the program computes.
type Picture struct {
	pixels  []byte
	size    image.Point
	version int
}

// Size is the picture's size in pixels.
func (p *Picture) Size() image.Point { return p.size }

// Edit marks the picture as changed and returns its RGBA bytes, row by row.
// They keep their values if the size is the same as before.
func (p *Picture) Edit(size image.Point) []byte {
	length := 4 * size.X * size.Y
	if cap(p.pixels) < length {
		p.pixels = make([]byte, length)
	}
	p.pixels, p.size = p.pixels[:length], size
	p.version++
	return p.pixels
}
