// Package camera maps between the cells of a grid and points on the screen,
// under zoom and pan.
package camera

import (
	"image"
	"math"
)

// fewestCells is how many cells still span the area at the closest zoom.
const fewestCells = 8

// A Camera looks at a grid through an area of the screen. It never zooms out
// further than shows the whole grid, nor pans past an edge.
type Camera struct {
	area image.Rectangle
	grid image.Point
	zoom float64 // 1 shows the whole grid
	x, y float64 // the cell at the middle of the area
}

// Frame sets the area and the grid's size. A new size of grid is shown whole.
func (c *Camera) Frame(area image.Rectangle, grid image.Point) {
	area.Max = image.Pt(max(area.Max.X, area.Min.X+1), max(area.Max.Y, area.Min.Y+1))
	grid = image.Pt(max(grid.X, 1), max(grid.Y, 1))
	if grid != c.grid {
		c.zoom = 1
	}
	c.area, c.grid = area, grid
	c.confine()
}

// Zoom is the enlargement, from 1.
func (c *Camera) Zoom() float64 { return c.zoom }

// CellSize is the side of a cell in points.
func (c *Camera) CellSize() float64 {
	return c.zoom * min(float64(c.area.Dx())/float64(c.grid.X), float64(c.area.Dy())/float64(c.grid.Y))
}

// Middle is the middle of the area.
func (c *Camera) Middle() image.Point { return c.area.Min.Add(c.area.Max).Div(2) }

// ZoomAt multiplies the enlargement by factor, keeping what is at anchor in place.
func (c *Camera) ZoomAt(anchor image.Point, factor float64) {
	beforeX, beforeY := c.locate(anchor)
	closest := float64(max(c.grid.X, c.grid.Y)) / fewestCells
	c.zoom = max(min(c.zoom*factor, closest), 1)
	afterX, afterY := c.locate(anchor)
	c.x, c.y = c.x+beforeX-afterX, c.y+beforeY-afterY
	c.confine()
}

// Pan moves the grid across the screen.
func (c *Camera) Pan(by image.Point) {
	c.x -= float64(by.X) / c.CellSize()
	c.y -= float64(by.Y) / c.CellSize()
	c.confine()
}

func (c *Camera) confine() {
	confine := func(middle float64, points, cells int) float64 {
		half := min(float64(points)/c.CellSize(), float64(cells)) / 2
		return min(max(middle, half), float64(cells)-half)
	}
	c.x, c.y = confine(c.x, c.area.Dx(), c.grid.X), confine(c.y, c.area.Dy(), c.grid.Y)
}

// origin is where the grid's top left corner lies on the screen.
func (c *Camera) origin() (x, y float64) {
	return float64(c.area.Min.X+c.area.Max.X)/2 - c.x*c.CellSize(), float64(c.area.Min.Y+c.area.Max.Y)/2 - c.y*c.CellSize()
}

// locate returns the place in the grid, in cells, under the middle of a point.
func (c *Camera) locate(point image.Point) (x, y float64) {
	left, top := c.origin()
	return (float64(point.X) + 0.5 - left) / c.CellSize(), (float64(point.Y) + 0.5 - top) / c.CellSize()
}

// CellAt returns the cell under a point. It may lie outside the grid.
func (c *Camera) CellAt(point image.Point) image.Point {
	x, y := c.locate(point)
	return image.Pt(int(math.Floor(x)), int(math.Floor(y)))
}

// Place returns where some cells lie on the screen, which may be beyond the area.
func (c *Camera) Place(cells image.Rectangle) image.Rectangle {
	left, top := c.origin()
	edge := func(origin float64, cell int) int { return int(math.Round(origin + float64(cell)*c.CellSize())) }
	return image.Rect(edge(left, cells.Min.X), edge(top, cells.Min.Y), edge(left, cells.Max.X), edge(top, cells.Max.Y))
}

// Visible returns the cells in sight.
func (c *Camera) Visible() image.Rectangle {
	whole := image.Rectangle{Max: c.grid}
	if c.zoom == 1 {
		return whole
	}
	margin := int(1/c.CellSize()) + 1 // the cells in one point
	return image.Rectangle{c.CellAt(c.area.Min), c.CellAt(c.area.Max)}.Inset(-margin).Intersect(whole)
}
