package canvas

import "image"

// Box returns the rectangle with a given top left corner and size.
func Box(x, y, width, height int) image.Rectangle {
	return image.Rectangle{image.Pt(x, y), image.Pt(x+max(width, 0), y+max(height, 0))}
}

// Centered returns a rectangle of the given size in the middle of area.
func Centered(area image.Rectangle, width, height int) image.Rectangle {
	return Box(area.Min.X+(area.Dx()-width)/2, area.Min.Y+(area.Dy()-height)/2, width, height)
}

// Pad returns area less a margin of x at each side and y above and below.
func Pad(area image.Rectangle, x, y int) image.Rectangle {
	return Box(area.Min.X+x, area.Min.Y+y, area.Dx()-2*x, area.Dy()-2*y)
}

// CutLeft takes a strip of at most width off the left of area and returns it.
func CutLeft(area *image.Rectangle, width int) image.Rectangle {
	strip := *area
	strip.Max.X = min(area.Min.X+width, area.Max.X)
	area.Min.X = strip.Max.X
	return strip
}

// CutRight is like CutLeft.
func CutRight(area *image.Rectangle, width int) image.Rectangle {
	strip := *area
	strip.Min.X = max(area.Max.X-width, area.Min.X)
	area.Max.X = strip.Min.X
	return strip
}

// CutTop is like CutLeft.
func CutTop(area *image.Rectangle, height int) image.Rectangle {
	strip := *area
	strip.Max.Y = min(area.Min.Y+height, area.Max.Y)
	area.Min.Y = strip.Max.Y
	return strip
}

// CutBottom is like CutLeft.
func CutBottom(area *image.Rectangle, height int) image.Rectangle {
	strip := *area
	strip.Min.Y = max(area.Max.Y-height, area.Min.Y)
	area.Max.Y = strip.Min.Y
	return strip
}
