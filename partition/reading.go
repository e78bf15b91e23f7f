package partition

import (
	"fmt"

	"github.com/chaosynth/chaosynth/chaos"
)

// Mapping is how a region's cells become one frequency.
type Mapping uint8

const (
	// Mean is the arithmetic mean of the cells' frequencies, as in Miranda's paper.
	Mean Mapping = iota
	// Mode is the frequency of the commonest state, the lowest state on a tie.
	Mode
	// Probe is Mean over a small square at the region's centre.
	Probe
	// Histogram is for one partial to each state: it fills Values.Shares, and
	// reads the regions as Mean does.
	Histogram
)

// String returns the mapping's name in lower case.
func (m Mapping) String() string {
	if m > Histogram {
		return fmt.Sprintf("mapping(%d)", uint8(m))
	}
	return [...]string{"mean", "mode", "probe", "histogram"}[m]
}

// MaxFrequency is the highest frequency that a state may have, in Hz.
const MaxFrequency = 100_000

// Reading says what Measure and Step put in Values.
type Reading struct {
	Mapping Mapping
	// Frequencies has one entry in Hz for each state, or none if only levels and
	// shares are wanted. Means are right to 0.01 Hz, and exact if all entries
	// are equal. States that the grid gains later take the last entry.
	Frequencies []float64
	// Probe is the side of the Probe mapping's square in cells, from 1. The
	// square is clipped to its region.
	Probe int
	// Levels and Shares ask for those fields of Values.
	Levels, Shares bool
}

// reading is a Reading in the form that workers use.
type reading struct {
	kernel         chaos.Kernel
	mapping        Mapping
	levels, shares bool
	frequencies    [chaos.MaxStates]float64
	weights        weights
	cols, rows     []span // the part of each region that is read
	states         int    // the grid's, in the pass that is under way
}

// SetReading copies r for the steps to come. After a change of the grid's
// States, call it again with as many frequencies. An error leaves the earlier
// reading in force.
func (s *Stepper) SetReading(r Reading) error {
	if err := r.check(s.grid.Law().States); err != nil {
		return err
	}
	s.adopt(r)
	return nil
}

func (r Reading) check(states int) error {
	switch {
	case r.Mapping > Histogram:
		return fmt.Errorf("%v is unknown; the mappings are %v, %v, %v and %v", r.Mapping, Mean, Mode, Probe, Histogram)
	case r.Mapping == Probe && r.Probe < 1:
		return fmt.Errorf("the probe's side is %d; it must be 1 or more", r.Probe)
	case len(r.Frequencies) != 0 && len(r.Frequencies) != states:
		return fmt.Errorf("there are %d frequencies; there must be one for each of the %d states", len(r.Frequencies), states)
	}
	for state, hz := range r.Frequencies {
		if inRange := hz >= 0 && hz <= MaxFrequency; !inRange {
			return fmt.Errorf("the frequency of state %d is %v; it must be from 0 to %d Hz", state, hz, MaxFrequency)
		}
	}
	return nil
}

func (s *Stepper) adopt(r Reading) {
	own := &s.reading
	own.mapping, own.levels, own.shares = r.Mapping, r.Levels, r.Shares || r.Mapping == Histogram

	var frequencies [chaos.MaxStates]float64
	if given := copy(frequencies[:], r.Frequencies); given > 0 {
		for state := given; state < len(frequencies); state++ {
			frequencies[state] = frequencies[given-1]
		}
	}
	if frequencies != own.frequencies {
		own.frequencies = frequencies
		own.weights.fill(&frequencies)
	}

	side := chaos.MaxSide
	if r.Mapping == Probe {
		side = r.Probe
	}
	for i, col := range s.cols {
		own.cols[i] = col.middle(side)
	}
	for i, row := range s.rows {
		own.rows[i] = row.middle(side)
	}
}
