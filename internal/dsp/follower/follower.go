// Package follower follows a signal or its level with one pole.
package follower

import "math"

// floor is added in every recursion, which keeps silence clear of slow subnormal numbers.
const floor = 1e-20

// Coefficient is the share of the way that a follower goes in one sample, for a time constant in samples.
func Coefficient(samples float64) float64 { return -math.Expm1(-1 / samples) }

// CoefficientAt is Coefficient for a cutoff in Hz.
func CoefficientAt(hertz, rate float64) float64 { return Coefficient(rate / (2 * math.Pi * hertz)) }

// Lowpass is a one-pole filter. A sample less its Level is the matching high-pass.
type Lowpass[T float32 | float64] struct{ Coefficient, Level T }

// Next takes a sample and returns the new level.
func (f *Lowpass[T]) Next(sample T) T {
	f.Level += f.Coefficient * (sample + floor - f.Level)
	return f.Level
}

// Highpass takes a sample and returns how far it lay from the level before.
func (f *Lowpass[T]) Highpass(sample T) T {
	high := sample + floor - f.Level
	f.Level += f.Coefficient * high
	return high
}

// Peak returns the next level of a meter that rises at once to a peak, and otherwise falls by some decibels.
func Peak(level, peak, fallDecibels float64) float64 {
	return max(peak, level*math.Exp(-fallDecibels*(math.Ln10/20)))
}
