package modulation

// orbit is the state of a chaotic map, which moves once per grain.
type orbit struct {
	form   Form // Constant before the first step
	serial uint64
	x, y   float64
}

// place returns the orbit's place from 0 to 1 for a grain.
func (o *orbit) place(d *Driver, serial uint64, stream Stream) float64 {
	switch {
	case o.form != d.Form:
		o.begin(d.Form, stream.At(serial))
	case o.serial == serial:
	case d.Form == Logistic:
		o.x = d.Growth * o.x * (1 - o.x)
		if o.x <= 0 || o.x >= 1 { // rounding has reached the fixed point at 0
			o.begin(d.Form, stream.At(serial))
		}
	default:
		o.x, o.y = 1-o.y+max(o.x, -o.x), o.x
	}
	o.serial = serial
	if d.Form == Logistic {
		return o.x
	}
	return min(max((o.x+3)/11, 0), 1) // the gingerbread man spans -3 to 8
}

func (o *orbit) begin(form Form, chance float64) {
	o.form, o.x, o.y = form, 0.1+0.3*chance, 0
	if form == Gingerbread {
		o.x = -o.x // just outside the central hexagon, whose orbits repeat
	}
}
