package automaton

import (
	"bytes"
	"fmt"
	"hash/maphash"
	"math"

	"github.com/chaosynth/chaosynth/chaos"
)

// Activity says whether the automaton still does anything new.
type Activity uint8

// The activities.
const (
	Lively  Activity = iota
	Looping          // it repeats within maxPeriod ticks
	Frozen           // no cell changes
	Dead             // all cells are in one state, and so they stay together
)

// Motion is the automaton's activity and when that began.
type Motion struct {
	Activity Activity
	Since    int64 // tick
	Period   int   // ticks, when looping
	Reseeds  int   // times that grid.reseed has acted
}

// String is a sentence for the user, or "" while the automaton is lively.
func (m Motion) String() string {
	switch m.Activity {
	case Looping:
		return fmt.Sprintf("the automaton fell into a loop of %d ticks at tick %d", m.Period, m.Since)
	case Frozen:
		return fmt.Sprintf("the automaton froze at tick %d", m.Since)
	case Dead:
		return fmt.Sprintf("the automaton died at tick %d: all its cells are in one state", m.Since)
	}
	return ""
}

const (
	maxPeriod   = 64
	sampledRows = 8
	// leastRepeats is how many ticks must repeat before a short loop is believed.
	leastRepeats = 12
)

// motionWatch finds freezes exactly, and loops by a fingerprint of the region
// values and a few rows, which costs little beside a step of any size.
type motionWatch struct {
	Motion
	seed    maphash.Seed
	prints  [maxPeriod]uint64 // by tick, modulo maxPeriod
	repeats [maxPeriod]int    // for how many ticks period i+1 has held
}

func (w *motionWatch) observe(grid *chaos.Grid, frequencies []float64, tick int64) {
	period := w.shortestPeriod(w.fingerprint(grid, frequencies), tick)
	found := Motion{Reseeds: w.Reseeds}
	switch {
	case isUniform(grid) && (grid.Frozen() || period > 0 || w.Activity == Dead):
		found.Activity = Dead
	case grid.Frozen():
		found.Activity = Frozen
	case period > 1:
		found.Activity, found.Period = Looping, period
	}
	if found.Activity == w.Activity && found.Period == w.Period {
		return
	}
	found.Since = tick - 1
	if period > 0 {
		found.Since = tick + 1 - int64(w.repeats[period-1]+period)
	}
	w.Motion = found
}

func (w *motionWatch) shortestPeriod(fingerprint uint64, tick int64) (shortest int) {
	for period := maxPeriod; period >= 1; period-- {
		repeats := &w.repeats[period-1]
		if w.prints[uint64(tick-int64(period))%maxPeriod] != fingerprint {
			*repeats = 0
		} else if *repeats++; *repeats >= max(period, leastRepeats) {
			shortest = period
		}
	}
	w.prints[tick%maxPeriod] = fingerprint
	return shortest
}

func (w *motionWatch) fingerprint(grid *chaos.Grid, frequencies []float64) (sum uint64) {
	const prime = 0x100000001b3
	for i := range sampledRows {
		sum = sum*prime + maphash.Bytes(w.seed, grid.Row((2*i+1)*grid.Height()/(2*sampledRows)))
	}
	for _, hz := range frequencies {
		sum = sum*prime + math.Float64bits(hz)
	}
	return sum
}

func isUniform(grid *chaos.Grid) bool {
	first := grid.Row(0)
	if !bytes.Equal(first[1:], first[:len(first)-1]) {
		return false
	}
	for y := 1; y < grid.Height(); y++ {
		if !bytes.Equal(grid.Row(y), first) {
			return false
		}
	}
	return true
}
