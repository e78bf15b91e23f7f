package reverb

import (
	"math"
	"math/bits"
)

// leastDelay keeps the four points of an interpolation in the past.
const leastDelay = 2

// line is a delay line. Its methods take the frame of a span's first sample.
type line struct {
	samples []float32 // a power of two of them
	// The delay glides, in frames, from from to to over the current step.
	from, to float64
}

func newLine(longest float64) line {
	return line{samples: make([]float32, 1<<bits.Len(uint(longest)+2*stepFrames))}
}

// glide begins a step, in which the delay moves towards goal.
func (l *line) glide(goal float64) {
	const most = stepFrames / 4 // bends the pitch by a quarter at most
	goal = max(goal, leastDelay)
	if l.to == 0 {
		l.to = goal
	}
	l.from, l.to = l.to, min(max(goal, l.to-most), l.to+most)
}

func (l *line) write(span []float32, frame int64) {
	done := copy(l.samples[int(frame)&(len(l.samples)-1):], span)
	copy(l.samples, span[done:])
}

func (l *line) read(span []float32, frame int64) {
	samples, mask := l.samples, len(l.samples)-1
	if l.from == l.to && l.to == math.Floor(l.to) {
		done := copy(span, samples[(int(frame)-int(l.to))&mask:])
		copy(span[done:], samples)
		return
	}
	// Positions are in fixed point with 32 bits of fraction, and wrap as the line does.
	offset := frame % stepFrames
	stride := int64((1 - (l.to-l.from)/stepFrames) * (1 << 32))
	position := (frame-offset)<<32 - int64(l.from*(1<<32)) + offset*stride
	for i := range span {
		at, t := int(position>>32), float32(int32(uint32(position)>>8))*(1.0/(1<<24))
		a, b, c, d := samples[(at-1)&mask], samples[at&mask], samples[(at+1)&mask], samples[(at+2)&mask]
		span[i] = b + 0.5*t*(c-a+t*(2*a-5*b+4*c-d+t*(3*(b-c)+d-a))) // Catmull-Rom, whose gain never passes 1
		position += stride
	}
}
