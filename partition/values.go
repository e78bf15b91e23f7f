package partition

import "github.com/chaosynth/chaosynth/chaos"

// Values is one tick of the grid, reduced. Fields that the Reading did not ask
// for are left as they were.
type Values struct {
	// Frequencies has each region's frequency in Hz.
	Frequencies []float64
	// Levels has each region's state, from 0 for quiescent to 1 for burned: the
	// mean state of the cells that the mapping reads, or under Mode the commonest.
	Levels []float64
	// Shares has the fraction of the whole grid that is in each state.
	Shares [chaos.MaxStates]float64
}

// NewValues returns Values with room for every region.
func (s *Stepper) NewValues() *Values {
	regions := len(s.cols) * len(s.rows)
	return &Values{Frequencies: make([]float64, regions), Levels: make([]float64, regions)}
}

// report turns the workers' tallies into values, and leaves them empty.
func (s *Stepper) report(v *Values) {
	r, all := &s.reading, &s.tallies[0]
	for i := 1; i < len(s.tallies); i++ {
		all.take(&s.tallies[i], r)
	}
	if r.mapping == Mode {
		all.reportModes(v, r)
	} else {
		all.reportMeans(v, r)
	}
	if r.shares {
		cells := float64(s.grid.Width() * s.grid.Height())
		for state, count := range all.whole[:r.states] {
			v.Shares[state] = float64(count) / cells
		}
		clear(v.Shares[r.states:])
	}
	clear(all.whole[:r.states])
}

func (t *tally) reportMeans(v *Values, r *reading) {
	region := 0
	for _, row := range r.rows {
		for _, col := range r.cols {
			cells, sum := float64(row.length()*col.length()), t.sums[region]
			v.Frequencies[region] = r.weights.frequency(float64(sum.weights) / cells)
			if r.levels {
				v.Levels[region] = float64(sum.states) / (cells * float64(r.states-1))
			}
			region++
		}
	}
	clear(t.sums)
}

func (t *tally) reportModes(v *Values, r *reading) {
	for region := range t.sums {
		counts := t.countsOf(region, r.states)[:r.states]
		mode, most := 0, uint32(0)
		for state, count := range counts {
			if count > most {
				mode, most = state, count
			}
			t.whole[state] += count
		}
		clear(counts)
		v.Frequencies[region] = r.frequencies[mode]
		if r.levels {
			v.Levels[region] = float64(mode) / float64(r.states-1)
		}
	}
}
