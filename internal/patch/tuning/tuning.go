// Package tuning gives each state of the automaton a frequency, from a range,
// a list or a scale.
package tuning

import (
	"fmt"
	"math"
	"slices"
)

// The limits of a state's frequency, in Hz.
const (
	Lowest  = 0.01
	Highest = 100_000
)

// Tuning is a list of frequencies, or a rule that makes one for any number of states.
type Tuning struct {
	List     []float64 // Hz, one per state; the other fields are then unused
	From, To float64   // Hz of the first and last state; with a scale, To may be 0
	Scale    Scale
}

// Scale lists the degrees above the root in cents. The last is the period at
// which the scale repeats, usually the octave.
type Scale []float64

// Frequencies returns one frequency per state. A range is cut into equal
// ratios, each moved to the nearest degree of the scale if there is one. A
// scale without To gives each state the next degree.
func (t Tuning) Frequencies(states int) ([]float64, error) {
	if t.List != nil {
		if len(t.List) != states {
			return nil, fmt.Errorf("the list has %d frequencies; it needs %d, one for each of grid.states", len(t.List), states)
		}
		return slices.Clone(t.List), nil
	}
	frequencies := make([]float64, states)
	for state := range frequencies {
		hz := t.frequency(state, states)
		if hz < Lowest || hz > Highest {
			return nil, fmt.Errorf("the scale takes state %d to %.6g Hz, outside %v to %v Hz; set `to` lower, which spreads the states over a range", state, hz, Lowest, Highest)
		}
		frequencies[state] = hz
	}
	return frequencies, nil
}

func (t Tuning) frequency(state, states int) float64 {
	if t.To == 0 {
		return t.From * math.Exp2(t.Scale.cents(state)/1200)
	}
	octaves := math.Log2(t.To/t.From) * float64(state) / float64(states-1)
	if t.Scale != nil {
		return t.From * math.Exp2(t.Scale.nearest(1200*octaves)/1200)
	}
	return min(max(t.From*math.Exp2(octaves), min(t.From, t.To)), max(t.From, t.To))
}

// Nearest returns the one of some rising frequencies that is nearest in pitch.
func Nearest(rising []float64, hz float64) float64 {
	above, _ := slices.BinarySearch(rising, hz)
	low, high := rising[max(above-1, 0)], rising[min(above, len(rising)-1)]
	if hz < math.Sqrt(low*high) {
		return low
	}
	return high
}

func (s Scale) period() float64 { return s[len(s)-1] }

// cents is the pitch of a degree, counting the root as 0.
func (s Scale) cents(degree int) float64 {
	periods, step := floorDivide(degree, len(s))
	cents := float64(periods) * s.period()
	if step > 0 {
		cents += s[step-1]
	}
	return cents
}

// floorDivide gives a remainder that is never negative.
func floorDivide(dividend, divisor int) (quotient, remainder int) {
	remainder = (dividend%divisor + divisor) % divisor
	return (dividend - remainder) / divisor, remainder
}

func (s Scale) nearest(cents float64) float64 {
	best := math.Inf(1)
	for _, degree := range s {
		candidate := degree + s.period()*math.Round((cents-degree)/s.period())
		if math.Abs(candidate-cents) < math.Abs(best-cents) {
			best = candidate
		}
	}
	return best
}
