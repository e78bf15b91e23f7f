package granular

import (
	"errors"
	"fmt"
	"math"
)

// Contour is the envelope of a sampled grain. Unlike Envelope it scales with
// the grain, whose ends may lie between frames.
type Contour struct {
	Shape Shape
	// Attack and Release are the fractions of the length over which Shape
	// rises and falls, with a gain of 1 between. They shrink in proportion if
	// they exceed the whole. If both are 0 they are a half each, or for Decay
	// 1/64 and the rest.
	Attack, Release float64
	// Table, unless nil, replaces the fields above.
	Table *Table
	// Reversed runs the contour from its end to its start.
	Reversed bool
}

// Table is a drawn envelope. It never changes, so pools may share one.
type Table struct {
	gains       []float32 // evenly spaced, between margins that kernels may read
	segments    int
	mean, power float64 // of the gains and of their squares
}

// Breakpoint is a gain at a time. Times are in any unit.
type Breakpoint struct{ Time, Gain float64 }

const (
	tableSegments = 4096 // the most that a table keeps
	tableMargin   = 64
)

// NewTable returns the envelope that joins evenly spaced gains with straight
// lines. Unless the first and last are 0, grains have hard edges. More than
// 4097 gains are averaged down to that many.
func NewTable(gains []float32) (*Table, error) {
	if len(gains) < 2 {
		return nil, fmt.Errorf("an envelope needs at least 2 values, not %d", len(gains))
	}
	for i, gain := range gains {
		if unplayable(gain) {
			return nil, fmt.Errorf("value %d of the envelope is %v, which is no usable gain", i+1, gain)
		}
	}
	segments := min(len(gains)-1, tableSegments)
	t := &Table{gains: make([]float32, segments+1+2*tableMargin), segments: segments}
	spacing := float64(len(gains)-1) / float64(segments)
	for i := range segments + 1 {
		middle := int(math.Round(float64(i) * spacing))
		reach := min(int(spacing/2), middle, len(gains)-1-middle)
		for _, gain := range gains[middle-reach : middle+reach+1] {
			t.gains[tableMargin+i] += gain / float32(2*reach+1)
		}
		gain := float64(t.gains[tableMargin+i])
		t.mean, t.power = t.mean+gain/float64(segments), t.power+gain*gain/float64(segments)
	}
	return t, nil
}

// NewBreakpointTable returns the envelope that joins points with straight
// lines. The first point falls on a grain's start and the last on its end.
func NewBreakpointTable(points []Breakpoint) (*Table, error) {
	for i, point := range points {
		if !finite(point.Time) || unplayable(float32(point.Gain)) {
			return nil, fmt.Errorf("breakpoint %d, gain %v at time %v, is out of range", i+1, point.Gain, point.Time)
		}
		if i > 0 && point.Time < points[i-1].Time {
			return nil, fmt.Errorf("breakpoint %d comes earlier than the one before it", i+1)
		}
	}
	if len(points) < 2 || points[0].Time == points[len(points)-1].Time {
		return nil, errors.New("an envelope needs breakpoints at 2 or more different times")
	}
	first, last := points[0], points[len(points)-1]
	gains := make([]float32, tableSegments+1)
	gains[0], gains[tableSegments] = float32(first.Gain), float32(last.Gain)
	for i := 1; i < tableSegments; i++ {
		time := first.Time + (last.Time-first.Time)*float64(i)/tableSegments
		for len(points) > 2 && points[1].Time <= time {
			points = points[1:]
		}
		from, to := points[0], points[1]
		gains[i] = float32(from.Gain + (to.Gain-from.Gain)*(time-from.Time)/(to.Time-from.Time))
	}
	return NewTable(gains)
}

// slope is a curve from 0 to 1 that a contour rises or falls along.
type slope struct {
	curve       polynomial
	mean, power float64 // of the gain and of its square
}

var (
	straightSlope    = measuredSlope(straight)
	hannSlope        = measuredSlope(fitRise(func(x float64) float64 { return hann(x / 2) }))
	gaussianSlope    = measuredSlope(fitRise(func(x float64) float64 { return gaussian(x / 2) }))
	exponentialSlope = measuredSlope(fitRise(func(x float64) float64 { return lowered(decayFall*(1-x), decayFall) }))
)

func measuredSlope(curve polynomial) *slope {
	const points = 256
	s := &slope{curve: curve}
	for i := range points {
		gain := float64(evaluate(&curve, (float32(i)+0.5)/points))
		s.mean, s.power = s.mean+gain/points, s.power+gain*gain/points
	}
	return s
}

// means returns the mean of the contour's gain and of its square.
func (c *Contour) means() (mean, power float64) {
	if c.Table != nil {
		return c.Table.mean, c.Table.power
	}
	rise, fall, attack, release := c.ramps()
	held := 1 - attack - release
	return held + attack*rise.mean + release*fall.mean, held + attack*rise.power + release*fall.power
}

// ramps returns the slopes and fractions of the rise and the fall.
func (c *Contour) ramps() (rise, fall *slope, attack, release float64) {
	rise, fall = straightSlope, straightSlope
	attack, release = 0.5, 0.5
	switch c.Shape {
	case Hann:
		rise, fall = hannSlope, hannSlope
	case Gaussian:
		rise, fall = gaussianSlope, gaussianSlope
	case Decay:
		rise, fall = hannSlope, exponentialSlope
		attack, release = decayAttack, 1-decayAttack
	}
	if c.Attack > 0 || c.Release > 0 {
		attack, release = clamp(c.Attack, 0, math.MaxFloat32), clamp(c.Release, 0, math.MaxFloat32)
		if whole := attack + release; whole > 1 {
			attack, release = attack/whole, release/whole
		}
	}
	if c.Reversed {
		return fall, rise, release, attack
	}
	return rise, fall, attack, release
}
