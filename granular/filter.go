package granular

import "math"

// Pass is the band that a Filter lets through.
type Pass uint8

// The passes. Any other value is taken as HighPass.
const (
	Unfiltered Pass = iota
	LowPass
	BandPass
	HighPass
)

// Filter is a two-pole resonant filter. It comes before the envelope, so it
// never rings past the grain's end.
type Filter struct {
	Pass Pass
	// Hertz is held between 10 Hz and 0.49 of the pool's rate.
	Hertz float64
	// Q is held between 0.5 and 100; 0.707 has no resonance. BandPass peaks at
	// a gain of 1. Above a Q of 1 the others are turned down to peak near √Q.
	Q float64
}

// resonator is Andrew Simper's trapezoidal state-variable filter, which is
// stable at every setting. It is in state-space form, where one frame depends
// on the last through only two operations.
type resonator struct {
	band, low             float64 // the integrators
	toBand, toLow, output weights
}

type weights struct{ input, band, low float64 }

func (w weights) of(input, band, low float64) float64 {
	return w.input*input + w.band*band + w.low*low
}

func (r *resonator) tune(f Filter, rate float64) {
	q := max(0.5, min(f.Q, 100))
	g := math.Tan(math.Pi * min(max(f.Hertz, 10)/rate, 0.49))
	damping := 1 / q
	a := 1 / (1 + g*(g+damping))
	band := weights{g * a, a, -g * a}
	low := weights{g * g * a, g * a, 1 - g*g*a}

	output, gain := low, 1/math.Sqrt(max(q, 1))
	switch f.Pass {
	case LowPass:
	case BandPass:
		output, gain = band, damping
	default:
		output = weights{1 - damping*band.input - low.input, -damping*band.band - low.band, -damping*band.low - low.low}
	}
	*r = resonator{
		toBand: weights{2 * band.input, 2*band.band - 1, 2 * band.low},
		toLow:  weights{2 * low.input, 2 * low.band, 2*low.low - 1},
		output: weights{gain * output.input, gain * output.band, gain * output.low},
	}
}

func (r *resonator) run(dst, src []float32) {
	// The bias keeps the state from decaying into slow denormal numbers.
	const bias = 1e-18
	band, low := r.band, r.low
	toBand, toLow, output := r.toBand, r.toLow, r.output
	for i, sample := range src[:len(dst)] {
		input := float64(sample) + bias
		dst[i] = float32(output.of(input, band, low) + bias)
		band, low = toBand.of(input, band, low), toLow.of(input, band, low)
	}
	r.band, r.low = band, low
}
