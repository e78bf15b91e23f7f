package granular

import "unsafe"

//go:generate go run -C ../internal/asmgen ./granular -out ../../granular/avx_amd64.s -stubs ../../granular/avx_amd64.go -pkg granular

const (
	// lanes is the widest vector. Loops run over whole multiples of it.
	lanes = 16
	// Positions are fixed point, so a frame's position is exact however the
	// grain is cut into blocks.
	fractionBits = 24
	wholeFrame   = 1 << fractionBits
	// cubicReach is the frames that Cubic reads after a position's own.
	cubicReach = 2
	// overread is the frames past its last tap that a loop may load and ignore.
	overread = 2 * lanes
)

// readLoop sets dst[i] to src at position + i*step, both in fixed point.
type readLoop func(dst, src []float32, position, step int64)

// loops is one kernel's inner loops. In each, the first slice's length is a
// positive multiple of lanes and the others are long enough. A frame's result
// does not depend on its place in the slice.
type loops struct {
	twoPoint, cubic readLoop
	// sinc is a readLoop through the rows of a polyphase filter.
	sinc func(dst, src []float32, position, step int64, rows []float32, taps, phaseBits int)
	// sine sets dst[i] to the sine of phase + i*step, where 2³² is a cycle.
	sine func(dst []float32, phase, step uint32, series *[6]float32)
	// ramp sets dst[i] to src[i] times curve at (frame+i)*slope + offset.
	ramp func(dst, src []float32, curve *polynomial, frame, slope, offset float32)
	// multiply sets dst[i] to src[i] * gains[i], and rounds as ramp does.
	multiply func(dst, src, gains []float32)
	// mix adds src times gain to dst, and mixPair does so for two outputs.
	mix     func(src, dst []float32, gain float32)
	mixPair func(src, first, second []float32, firstGain, secondGain float32)
}

var goLoops = loops{twoPointGo, cubicGo, sincGo, sineGo, rampGo, multiplyGo, mixGo, mixPairGo}

func wholeVectors(frames int) int { return (frames + lanes - 1) &^ (lanes - 1) }

// alignedFloats returns a slice that starts on a cache line.
func alignedFloats(count int) []float32 {
	floats := make([]float32, count+lanes)
	skip := int(-uintptr(unsafe.Pointer(&floats[0])) / 4 % lanes)
	return floats[skip : skip+count : skip+count]
}

func fractionOf(position int64) float32 {
	return float32(int32(position&(wholeFrame-1))) * (1.0 / wholeFrame)
}

func twoPointGo(dst, src []float32, position, step int64) {
	for i := range dst {
		y := (*[2]float32)(src[position>>fractionBits:])
		dst[i] = y[0] + fractionOf(position)*(y[1]-y[0])
		position += step
	}
}

func cubicGo(dst, src []float32, position, step int64) {
	for i := range dst {
		y := (*[4]float32)(src[position>>fractionBits-1:])
		x := fractionOf(position)
		// Hermite's cubic is the chord, bent by how far each end's slope
		// departs from the chord's.
		chord := y[2] - y[1]
		early, late := y[1]-y[0]-chord, chord-(y[3]-y[2])
		dst[i] = y[1] + x*(chord+(0.5-0.5*x)*(early+x*(late-early)))
		position += step
	}
}

func sincGo(dst, src []float32, position, step int64, rows []float32, taps, phaseBits int) {
	for i := range dst {
		samples := src[int(position>>fractionBits)-(taps/2-1):][:taps]
		phase := int(position&(wholeFrame-1)) >> (fractionBits - phaseBits)
		row, next := rows[phase*taps:][:taps], rows[(phase+1)*taps:][:taps]
		var before, after float32
		for tap, sample := range samples {
			before += sample * row[tap]
			after += sample * next[tap]
		}
		dst[i] = before + fractionOf(position<<phaseBits)*(after-before)
		position += step
	}
}

func sineGo(dst []float32, phase, step uint32, series *[6]float32) {
	const quarter = 1 << 30
	for i := range dst {
		// Folding the phase into a triangle leaves half-turns within ±1/2.
		shifted := int32(phase + quarter)
		x := float32((shifted^shifted>>31)-quarter) * (0.5 / quarter)
		s := x * x
		dst[i] = x * (((((series[0]*s+series[1])*s+series[2])*s+series[3])*s+series[4])*s + series[5])
		phase += step
	}
}

func rampGo(dst, src []float32, curve *polynomial, frame, slope, offset float32) {
	for i, sample := range src[:len(dst)] {
		dst[i] = sample * evaluate(curve, (frame+float32(i))*slope+offset)
	}
}

func multiplyGo(dst, src, gains []float32) {
	gains = gains[:len(dst)]
	for i, sample := range src[:len(dst)] {
		dst[i] = sample * gains[i]
	}
}

func mixGo(src, dst []float32, gain float32) {
	dst = dst[:len(src)]
	for i, sample := range src {
		dst[i] += sample * gain
	}
}

func mixPairGo(src, first, second []float32, firstGain, secondGain float32) {
	first, second = first[:len(src)], second[:len(src)]
	for i, sample := range src {
		first[i] += sample * firstGain
		second[i] += sample * secondGain
	}
}
