package analysis

import (
	"math"
	"math/cmplx"
)

const (
	// chordFrames is the length of the pieces of steady frequency that stand for a slow chirp.
	chordFrames = 32
	// chordError is the most radians by which such a piece may stray: -60 dB.
	chordError = 1e-3
)

// chirp fills an even number of places with a phasor whose step, in radians, grows by bend each frame.
func chirp(out []complex128, phase, step, bend float64) {
	if len(out)%chordFrames == 0 && math.Abs(bend)*chordFrames*chordFrames/8 < chordError {
		chords(out, phase, step, bend)
		return
	}
	// Even and odd frames have a recurrence each, so that neither waits for the other.
	even, odd := cmplx.Rect(1, phase), cmplx.Rect(1, phase+step+bend/2)
	evenStep, oddStep, turn := cmplx.Rect(1, 2*step+2*bend), cmplx.Rect(1, 2*step+4*bend), cmplx.Rect(1, 4*bend)
	for i := 0; i+1 < len(out); i += 2 {
		out[i], out[i+1] = even, odd
		even, odd, evenStep, oddStep = even*evenStep, odd*oddStep, evenStep*turn, oddStep*turn
	}
}

// chords is chirp with a third of the products. The phase is exact at the start of each piece.
func chords(out []complex128, phase, step, bend float64) {
	first, once, turn := cmplx.Rect(1, phase), cmplx.Rect(1, step+bend*chordFrames/2), cmplx.Rect(1, bend*chordFrames)
	for ; len(out) >= chordFrames; out, once = out[chordFrames:], once*turn {
		first = steady((*[chordFrames]complex128)(out), first, once)
	}
}

// steady fills a piece from four interleaved resonators, and returns the value that comes next.
func steady(out *[chordFrames]complex128, a, once complex128) complex128 {
	twice := once * once
	stride := twice * twice
	out[0], out[1], out[2], out[3] = a, a*once, a*twice, a*once*twice
	for i := range 4 {
		out[i+4] = out[i] * stride
	}
	for i := 8; i < chordFrames; i++ {
		out[i] = scaled(out[i-4], 2*real(stride)) - out[i-8]
	}
	return out[chordFrames-4] * stride
}

// demodulate sums the products of samples and a carrier: plainly, and weighted by their distance from the end.
func demodulate(samples []float32, carrier []complex128) (whole, ramped complex128) {
	// Summing the running sum does the weighting, here for two frames at a time.
	var i int
	var evens complex128
	for carrier = carrier[:len(samples)]; i+1 < len(samples); i += 2 {
		even, odd := scaled(carrier[i], float64(samples[i])), scaled(carrier[i+1], float64(samples[i+1]))
		ramped += whole
		whole += even + odd
		evens += even
	}
	ramped += ramped + whole + evens
	if i < len(samples) {
		whole += scaled(carrier[i], float64(samples[i]))
		ramped += whole
	}
	return whole, ramped
}

func scaled(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }
