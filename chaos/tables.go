package chaos

import "math"

// Kernels count over all nine cells of a neighbourhood, the centre too, and
// keep both counts in one number, the census: depolarised + 10·burned. All that
// a rule does with the counts is then a look-up.
const (
	censusBurned = 10
	censusSize   = 128
)

// The Go kernel adds up a neighbourhood in one word: the sum of states in the
// low bits, above it the census, and above that the kind of the centre cell.
const (
	sumBits       = 12
	kindQuiescent = 1 * censusSize
	kindBurned    = 2 * censusSize
)

// narrowStates is the most states for which Chaos can add up in bytes.
const narrowStates = 64

// outcome gives a next state, before the cap, as (sum·scale + offset) >> 16.
type outcome struct{ scale, offset uint32 }

// tables is a Law in the forms that kernels read. A scale is the reciprocal of
// the rule's divisor: (sum+1)·scale >> 16 is the exact quotient of any sum.
type tables struct {
	burned, gain uint8

	// byCount is for AVX2 and NEON, and the source of the rest. The index of
	// overR2 counts burned cells. That of the others counts depolarised cells,
	// and under Chaos burned ones too.
	byCount struct{ overR1, overR2, scaleLow, scaleHigh [16]uint8 }

	// For AVX-512.
	census   [narrowStates]uint8 // by state
	byCensus struct{ woken, scaleLow, scaleHigh [censusSize]uint8 }

	// For Go.
	term     [MaxStates]uint32       // what a cell adds to the word of each neighbourhood it is in
	centre   [MaxStates]uint32       // what it adds besides to its own
	outcomes [4 * censusSize]outcome // by kind and census
}

func (t *tables) fill(law Law) {
	t.burned, t.gain = uint8(law.States-1), uint8(min(law.K, law.States-1))
	t.fillByCount(law)
	t.fillByCensus(law.Rule)
	t.fillByState(law.Rule)
}

// fillByCount is the only place that knows the rules' arithmetic.
func (t *tables) fillByCount(law Law) {
	over := func(count int, resistance float64) uint8 {
		return uint8(min(float64(count)/resistance, float64(t.burned)))
	}
	for count := range 10 {
		// A quiescent centre is not in the count, and a depolarised one is.
		wakers, divisor := max(8-count, 0), 9-count
		if law.Rule == Hodgepodge {
			wakers, divisor = count, count
		}
		scale := math.MaxUint16 / max(divisor, 1)
		t.byCount.overR1[count], t.byCount.overR2[count] = over(wakers, law.R1), over(count, law.R2)
		t.byCount.scaleLow[count], t.byCount.scaleHigh[count] = uint8(scale), uint8(scale>>8)
	}
}

func (t *tables) fillByCensus(rule Rule) {
	from, to := &t.byCount, &t.byCensus
	for burned := range 10 {
		for depolarised := range 10 - burned {
			census, count := depolarised+censusBurned*burned, depolarised
			if rule == Chaos {
				count += burned
			}
			woken := min(uint32(from.overR1[count])+uint32(from.overR2[burned]), uint32(t.burned))
			low, high := from.scaleLow[count], from.scaleHigh[count]
			to.woken[census], to.scaleLow[census], to.scaleHigh[census] = uint8(woken), low, high

			scale := uint32(high)<<8 | uint32(low)
			t.outcomes[census] = outcome{scale, scale + uint32(t.gain)<<16}
			t.outcomes[kindQuiescent+census] = outcome{0, woken << 16}
		}
	}
}

func (t *tables) fillByState(rule Rule) {
	set := func(state, census, kind uint32) {
		t.census[state%narrowStates] = uint8(census) // read only when no state wraps
		t.term[state], t.centre[state] = census<<sumBits+state, kind<<sumBits
		if rule == Chaos {
			t.centre[state] -= state
		}
	}
	set(0, 0, kindQuiescent)
	for state := uint32(1); state < uint32(t.burned); state++ {
		set(state, 1, 0)
	}
	set(uint32(t.burned), censusBurned, kindBurned)
}
