// Package modulation turns drivers into numbers. A [Driver] is the immutable
// description that a patch holds; an [Evaluator] draws values from drivers, on the
// audio path, and keeps what little state they need.
package modulation

import "math"

// Form says where a driver's values come from.
type Form uint8

// The forms. Those from Uniform on pick a place between Min and Max.
const (
	Constant    Form = iota
	Listed           // List, one entry per grain in turn
	Ramp             // Points
	Computed         // Plus + Times × other^Power, from the same grain's value of Other
	Uniform          // random
	Weighted         // random, from Distributions
	Histogram        // random, weighted by each state's share of the grid
	LFO              // Wave at Hertz
	Logistic         // the logistic map at Growth
	Gingerbread      // the gingerbread man map
	Region           // the level of region Index
	EachRegion       // the level of the grain's own region
	Controller       // MIDI controller Index
	Input            // the level of the live input
)

// Wave is the shape of an LFO. Each begins at Min.
type Wave uint8

// The waves.
const (
	Sine Wave = iota
	Triangle
	Saw
	Square
	Wander // a smooth random path with one new goal per cycle
)

// MaxDepth is how deep drivers may nest in each other's Min and Max.
const MaxDepth = 3

// Driver describes the values of one parameter, in that parameter's unit.
type Driver struct {
	Form     Form
	Value    float64
	List     []float64
	Points   []Point
	Min, Max *Driver
	Log      bool // move between Min and Max, or between Points, in equal ratios

	Distributions []Distribution // in order of time; more than one morph
	Steps         bool           // draw only one value per weight, the first Min and the last Max

	Hertz  float64
	Wave   Wave
	Growth float64
	Index  int
	Fill   bool // a region's level counts within its own recent range

	Other              Slot
	Plus, Times, Power float64
}

// Point is a breakpoint of a ramp.
type Point struct{ Seconds, Value float64 }

// Bounds returns the least and greatest value that d can give. Those of a
// computed driver are infinite.
func (d *Driver) Bounds() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	include := func(values ...float64) {
		for _, v := range values {
			low, high = min(low, v), max(high, v)
		}
	}
	switch d.Form {
	case Constant:
		include(d.Value)
	case Listed:
		include(d.List...)
	case Ramp:
		for _, point := range d.Points {
			include(point.Value)
		}
	case Computed:
		include(math.Inf(-1), math.Inf(1))
	default:
		include(d.Min.Bounds())
		include(d.Max.Bounds())
	}
	return low, high
}

// Walk calls visit for d and each driver nested in it.
func (d *Driver) Walk(visit func(*Driver)) {
	visit(d)
	if d.Min != nil {
		d.Min.Walk(visit)
		d.Max.Walk(visit)
	}
}

// between returns the value at a place from 0 to 1 on the way from a to b.
func (d *Driver) between(a, b, place float64) float64 {
	if d.Log && a*b > 0 {
		return a * math.Pow(b/a, place)
	}
	return a + (b-a)*place
}

func (d *Driver) ramp(seconds float64) float64 {
	before, after, place := locate(len(d.Points), seconds, func(i int) float64 { return d.Points[i].Seconds })
	return d.between(d.Points[before].Value, d.Points[after].Value, place)
}

// locate finds the two of n ordered times that enclose seconds, and the place
// between them. Outside, both are the nearest end.
func locate(n int, seconds float64, timeOf func(int) float64) (before, after int, place float64) {
	low, high := 0, n
	for low < high {
		if middle := (low + high) / 2; timeOf(middle) <= seconds {
			low = middle + 1
		} else {
			high = middle
		}
	}
	before, after = max(low-1, 0), min(low, n-1)
	if before == after {
		return before, after, 0
	}
	return before, after, (seconds - timeOf(before)) / (timeOf(after) - timeOf(before))
}

func (d *Driver) wave(seconds float64, stream Stream) float64 {
	cycle, phase := math.Modf(seconds * d.Hertz)
	switch d.Wave {
	case Triangle:
		return 1 - math.Abs(1-2*phase)
	case Saw:
		return phase
	case Square:
		return math.Floor(2 * phase)
	case Wander:
		from, to := stream.At(uint64(cycle)), stream.At(uint64(cycle)+1)
		if cycle == 0 {
			from = 0
		}
		return from + (to-from)*phase*phase*(3-2*phase)
	}
	return (1 - math.Cos(2*math.Pi*phase)) / 2
}
