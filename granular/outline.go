package granular

import "math"

// outline is a contour fitted to a voice's frames.
type outline struct {
	rise, fall         ramp
	frames             int
	risen, falling     int // frames from the first at which the sustain starts and ends
	table              *Table
	tableAt, tableStep int64
}

// ramp is a gain of curve at (frame-origin)*slope + offset, where frame counts
// from the voice's first. The origin lies where the gain nears 0, so that a
// long grain loses no precision there.
type ramp struct {
	curve         *polynomial
	origin        int
	slope, offset float32
}

func (r *ramp) at(frame int) float32 {
	return evaluate(r.curve, float32(frame-r.origin)*r.slope+r.offset)
}

// fit sets the outline for a grain of a length whose onset comes lead before
// the first of its frames.
func (o *outline) fit(c *Contour, length, lead float64, frames int) {
	if o.frames, o.table = frames, c.Table; c.Table != nil {
		step := float64(c.Table.segments) * wholeFrame / max(length, 1)
		o.tableAt, o.tableStep = int64(lead*step), int64(step)
		if c.Reversed {
			o.tableAt, o.tableStep = int64(c.Table.segments)*wholeFrame-o.tableAt, -o.tableStep
		}
		o.tableAt += tableMargin * wholeFrame
		return
	}
	// A shorter ramp's slope would overflow in the lanes past its end.
	const shortest = 0.01
	rise, fall, attack, release := c.ramps()
	attack, release = clamp(attack*length, shortest, MaxLength), clamp(release*length, shortest, MaxLength)
	span := length - lead
	o.risen = min(frames, int(math.Ceil(attack-lead)))
	o.falling = max(o.risen, int(math.Ceil(span-release)))
	up, down := 1/attack, 1/release
	o.rise = ramp{&rise.curve, 0, float32(up), float32(lead * up)}
	o.fall = ramp{&fall.curve, frames, float32(-down), float32((span - float64(frames)) * down)}
}
