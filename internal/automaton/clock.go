package automaton

import "math"

// clock places ticks on frames. It multiplies and does not add up, so that
// tick n of a steady run is at n ticks exactly, rounded once.
type clock struct {
	rate   float64
	origin float64 // seconds at which the length of a tick last changed
	length float64 // seconds
	ticks  int64   // since origin
}

func (c *clock) seconds() float64 { return c.origin + float64(float64(c.ticks)*c.length) }

func (c *clock) frame() int64 { return int64(math.Round(c.seconds() * c.rate)) }

// advance moves on by one tick and returns its frames.
func (c *clock) advance(length float64) int64 {
	from := c.frame()
	if length != c.length {
		c.origin, c.length, c.ticks = c.seconds(), length, 0
	}
	c.ticks++
	return max(c.frame()-from, 1)
}
