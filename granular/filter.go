package granular

import "github.com/chaosynth/chaosynth/internal/dsp/svf"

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

// newResonator returns the filter at rest. A Pass counts as an svf.Response does.
func newResonator(f Filter, rate float64) (r svf.Filter) {
	r.Tune(svf.Response(f.Pass), f.Hertz, f.Q, rate)
	return r
}
