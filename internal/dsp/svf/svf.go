// Package svf is Andrew Simper's trapezoidal state-variable filter, which is
// stable at every setting and may be tuned while it runs.
package svf

import "math"

// Response is the band that a Filter lets through.
type Response uint8

// The responses. Any other value is taken as HighPass.
const (
	LowPass Response = iota + 1
	BandPass
	HighPass
)

// Filter has two poles. It is in state-space form, where one frame depends
// on the last through only two operations.
type Filter struct {
	band, low             float64 // the integrators
	toBand, toLow, output weights
}

type weights struct{ input, band, low float64 }

func (w weights) of(input, band, low float64) float64 {
	return w.input*input + w.band*band + w.low*low
}

// Tune sets the filter, and keeps its state. The frequency is held between 10 Hz and 0.49 of the rate, and q
// between 0.5 and 100. BandPass peaks at a gain of 1. Above a q of 1 the others are turned down to peak near √q.
func (f *Filter) Tune(response Response, hertz, q, rate float64) {
	q = max(0.5, min(q, 100))
	g := math.Tan(math.Pi * min(max(hertz, 10)/rate, 0.49))
	damping := 1 / q
	a := 1 / (1 + g*(g+damping))
	band := weights{g * a, a, -g * a}
	low := weights{g * g * a, g * a, 1 - g*g*a}

	output, gain := low, 1/math.Sqrt(max(q, 1))
	switch response {
	case LowPass:
	case BandPass:
		output, gain = band, damping
	default:
		output = weights{1 - damping*band.input - low.input, -damping*band.band - low.band, -damping*band.low - low.low}
	}
	f.toBand = weights{2 * band.input, 2*band.band - 1, 2 * band.low}
	f.toLow = weights{2 * low.input, 2 * low.band, 2*low.low - 1}
	f.output = weights{gain * output.input, gain * output.band, gain * output.low}
}

// Run fills dst with src, filtered. They may be the same.
func (f *Filter) Run(dst, src []float32) {
	// The bias keeps the state from decaying into slow denormal numbers.
	const bias = 1e-18
	band, low := f.band, f.low
	toBand, toLow, output := f.toBand, f.toLow, f.output
	for i, sample := range src[:len(dst)] {
		input := float64(sample) + bias
		dst[i] = float32(output.of(input, band, low) + bias)
		band, low = toBand.of(input, band, low), toLow.of(input, band, low)
	}
	f.band, f.low = band, low
}

// Reset brings the filter to rest.
func (f *Filter) Reset() { f.band, f.low = 0, 0 }
