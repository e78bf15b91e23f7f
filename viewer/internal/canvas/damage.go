package canvas

import "image"

// damage finds the areas in which one frame differs from the one before.
// Shapes that appear in both frames are taken to keep their order.
type damage struct {
	shown map[shape]int // the frame in which each shape was last seen
	frame int
	areas []image.Rectangle
}

// update returns areas that cover every shape that has come or gone. They do
// not overlap, so each pixel is painted once.
func (d *damage) update(shapes []shape) []image.Rectangle {
	if d.shown == nil {
		d.shown = map[shape]int{}
	}
	d.frame++
	d.areas = d.areas[:0]
	for _, s := range shapes {
		if _, stays := d.shown[s]; !stays {
			d.include(s.bounds)
		}
		d.shown[s] = d.frame
	}
	for s, frame := range d.shown {
		if frame != d.frame {
			d.include(s.bounds)
			delete(d.shown, s)
		}
	}
	return d.areas
}

func (d *damage) include(area image.Rectangle) {
	for i := 0; i < len(d.areas); i++ {
		if area.In(d.areas[i]) {
			return
		}
		if area.Overlaps(d.areas[i]) {
			area = area.Union(d.areas[i])
			last := len(d.areas) - 1
			d.areas[i], d.areas = d.areas[last], d.areas[:last]
			i = -1 // the union may reach areas already passed
		}
	}
	d.areas = append(d.areas, area)
}

// exposed drops the shapes at the back that cannot be seen within area.
func exposed(shapes []shape, area image.Rectangle) []shape {
	for i := len(shapes) - 1; i > 0; i-- {
		if shapes[i].hides(area) {
			return shapes[i:]
		}
	}
	return shapes
}
