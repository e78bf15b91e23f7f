package layer

import "math"

// Amplitude converts decibels to a factor.
func Amplitude(decibels float64) float64 { return math.Exp(decibels * (math.Ln10 / 20)) }

// Ratio converts semitones to a factor.
func Ratio(semitones float64) float64 { return math.Exp2(semitones / 12) }
