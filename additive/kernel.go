package additive

import "math"

//go:generate go run -C ../internal/asmgen ./additive -out ../../additive/kernel_amd64.s

// A segment is cut into rows, and frame i of a row is lane i. Every kernel
// uses these sizes whatever its vectors hold, so all round nearly alike.
const (
	rowFrames     = 16
	rowMultiple   = 4 // rows come in pairs, on both sides of the middle
	segmentFrames = 32 * rowFrames
	groupSize     = 4 // oscillators that share one pass over the sum
)

// plane is one channel of a segment.
type plane [segmentFrames]float32

// oscillator is a sine with its gains on a route. The assembly knows its layout.
type oscillator struct {
	sine
	feedback float32 // y[row+1] = feedback*y[row] - y[row-1]
	// The recurrence runs at the first channel's gain, which leaves that
	// channel a plain addition. The second gets y times balance.
	gain, balance float32
}

func feedbackFor(step uint64) float32 {
	return float32(2 * cosine[float64](top(step*rowFrames)))
}

// chirp is a gliding oscillator at the start of a segment, with 2^32 to a turn.
// The terms for rows are rounded from 64 bits on their own, because multiples
// of a rounded bend would drift. The assembly knows its layout.
type chirp struct {
	phase, step, bend uint32 // from lane to lane in the first row
	rowStep           uint32 // from the first row to the second, in lane 0
	rowStepPerLane    uint32
	rowBend           uint32 // the change of a lane's step from row to row
	gain, balance     float32
}

func (c *chirp) set(o *oscillator, at instant) {
	step := o.stepAt(at)
	c.phase, c.step, c.bend = top(o.phaseAt(at)), top(step), top(o.bend)
	c.rowStep = top(rowFrames*step + rowFrames*(rowFrames-1)/2*o.bend)
	c.rowStepPerLane = top(rowFrames * o.bend)
	c.rowBend = top(rowFrames * rowFrames * o.bend)
	c.gain, c.balance = o.gain, o.balance
}

// top rounds a phase to 32 bits.
func top(phase uint64) uint32 { return uint32((phase + 1<<31) >> 32) }

// kernels is one family of inner loops. No argument is empty: oscillators and
// chirps come in whole groups, and rows in multiples of rowMultiple.
type kernels struct {
	// steady adds oscillators to sum, from the frame age of their particle.
	steady func(sum *[2]plane, oscillators []oscillator, age uint64, rows int)
	// gliding adds chirps to sum.
	gliding func(sum *[2]plane, chirps []chirp, rows int)
	// product adds src times gains to dst, over whole rows. It rounds
	// exactly as productGo, which finishes the frames left over.
	product func(dst, src, gains []float32)
	// ringing adds a damped sine to two channels, over whole pairs of rows.
	ringing func(first, second []float32, r *ring)
}

var portable = kernels{steadyGo, glidingGo, productGo, ringingGo}

// cosine takes 2^32 to a turn. It folds the phase into a triangle wave, and
// bends that with the minimax polynomial for sin(x*pi/2), good to 4e-9.
func cosine[F float32 | float64](phase uint32) F {
	sign := uint32(int32(phase) >> 31)
	x := F(int32(1<<30-(phase^sign-sign))) * 0x1p-30
	xx := x * x
	return x * (1.570796290 + xx*(-0.645963360+xx*(0.079688481+xx*(-0.004672228+xx*0.000150821))))
}

// steadyGo works in float64, so that a vector kernel differs from it only by
// that kernel's own rounding.
func steadyGo(sum *[2]plane, oscillators []oscillator, age uint64, rows int) {
	middle := rows / 2 * rowFrames
	for ; len(oscillators) > 0; oscillators = oscillators[groupSize:] {
		group := (*[groupSize]oscillator)(oscillators)
		seeds := seed(group, age+uint64(middle)-rowFrames)
		for lane := range rowFrames {
			before, after := &seeds[lane], &seeds[rowFrames+lane]
			extend(sum, group, before, after, middle+lane, rowFrames, rows/2)
			extend(sum, group, after, before, middle+lane-rowFrames, -rowFrames, rows/2)
		}
	}
}

// seed returns a group's values in the two rows from the frame age on.
func seed(group *[groupSize]oscillator, age uint64) (seeds [2 * rowFrames][groupSize]float64) {
	exactCosine := func(phase uint64) float64 { return math.Cos(float64(int64(phase)) * (math.Pi / 0x1p63)) }
	var feedbacks [groupSize]float64
	for i := range group {
		o := &group[i]
		seeds[0][i] = float64(o.gain) * exactCosine(o.phase+age*o.step)
		seeds[1][i] = float64(o.gain) * exactCosine(o.phase+(age+1)*o.step)
		feedbacks[i] = 2 * exactCosine(o.step)
	}
	for frame := 2; frame < len(seeds); frame++ {
		for i := range feedbacks {
			seeds[frame][i] = feedbacks[i]*seeds[frame-1][i] - seeds[frame-2][i]
		}
	}
	return seeds
}

// extend runs a group's recurrence along one lane, from the values at a frame
// and at one stride behind it.
func extend(sum *[2]plane, group *[groupSize]oscillator, behind, here *[groupSize]float64, frame, stride, rows int) {
	var feedbacks, balances [groupSize]float64
	for i := range group {
		feedbacks[i], balances[i] = float64(group[i].feedback), float64(group[i].balance)
	}
	a0, b0, c0, d0 := behind[0], behind[1], behind[2], behind[3]
	a1, b1, c1, d1 := here[0], here[1], here[2], here[3]
	for range rows {
		i := uint(frame) % segmentFrames // spares a bounds check
		sum[0][i] += float32(a1 + b1 + c1 + d1)
		sum[1][i] += float32(a1*balances[0] + b1*balances[1] + c1*balances[2] + d1*balances[3])
		a0, a1 = a1, feedbacks[0]*a1-a0
		b0, b1 = b1, feedbacks[1]*b1-b0
		c0, c1 = c1, feedbacks[2]*c1-c0
		d0, d1 = d1, feedbacks[3]*d1-d0
		frame += stride
	}
}

func glidingGo(sum *[2]plane, chirps []chirp, rows int) {
	for _, c := range chirps {
		for lane := range uint32(rowFrames) {
			phase := c.phase + lane*c.step + lane*(lane-1)/2*c.bend
			step := c.rowStep + lane*c.rowStepPerLane
			for i := int(lane); i < rows*rowFrames; i += rowFrames {
				y := c.gain * cosine[float32](phase)
				sum[0][i] += y
				sum[1][i] += y * c.balance
				phase, step = phase+step, step+c.rowBend
			}
		}
	}
}

func productGo(dst, src, gains []float32) {
	dst, src = dst[:len(gains)], src[:len(gains)]
	for i, gain := range gains {
		dst[i] += float32(src[i] * gain) // the conversion forbids a fused multiply-add
	}
}
