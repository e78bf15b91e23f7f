// Package fade moves a gain without a click.
package fade

import "math"

// Ease bends a fade's progress, from 0 to 1, into a gain that leaves and arrives without a corner.
func Ease(progress float32) float32 { return progress * progress * (3 - 2*progress) }

// ProgressFor is the inverse of Ease.
func ProgressFor(gain float64) float32 { return float32(0.5 - math.Sin(math.Asin(1-2*gain)/3)) }

// Ramp is a fade whose goal may change at any frame. Its zero value is silent.
type Ramp struct{ Progress float32 }

// Next moves one frame towards a goal, by at most rise upward or fall downward, and returns the eased gain.
func (r *Ramp) Next(goal, rise, fall float32) float32 {
	r.Progress = min(max(goal, r.Progress-fall), r.Progress+rise)
	return Ease(r.Progress)
}

// Apply fades a block towards a goal, at a pace that goes all the way in so many frames.
func (r *Ramp) Apply(block [][]float32, goal, frames float32) {
	if r.Progress == 1 && goal == 1 {
		return
	}
	start, step := *r, 1/frames
	for _, samples := range block {
		ramp := start
		for i := range samples {
			samples[i] *= ramp.Next(goal, step, step)
		}
		*r = ramp
	}
}

// Line is a gain that is decided once a step, and moves in a straight line over it.
type Line struct{ From, To float32 }

// Toward begins the next step.
func (l *Line) Toward(gain float32) { l.From, l.To = l.To, gain }

// At is the gain at a frame of a step that has so many.
func (l Line) At(frame, frames int) float32 {
	return l.From + (l.To-l.From)*float32(frame)/float32(frames)
}

// IsAt reports whether the gain stays at one value for the whole step.
func (l Line) IsAt(gain float32) bool { return l.From == gain && l.To == gain }
