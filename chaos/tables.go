package chaos

import "math"

// Kernels count over all nine cells of a neighbourhood, the centre too, and
// keep both counts in one number, the census: depolarised + 10·burned. All that
// a rule does with the counts is then a look-up.
const (
	censusBurned = 10
	censusSize   = 128
)

// The Go kernel adds up a neighbourhood in one 32-bit word: the sum of states in
// the low bits, then the census, and in the top two the kind of the centre cell.
const (
	sumBits       = 23
	fractionBits  = 20 // of an outcome
	kindQuiescent = 1 * censusSize
	kindBurned    = 2 * censusSize
)

// narrowStates is the most states for which Chaos can add up in bytes.
const narrowStates = 64

// outcome gives a next state, before the cap, as (word·scale + offset) >> fractionBits.
// The offset cancels what the word holds besides the sum.
type outcome struct{ scale, offset uint32 }

// tables is a Law in the forms that kernels read. A scale is the reciprocal of
// the rule's divisor: (sum+1)·scale >> 16 is the exact quotient of any sum.
type tables struct {
	rule         Rule
	burned, gain uint8

	// byCount is for AVX2 and NEON, and the source of the rest. The index of
	// overR2 counts burned cells. That of the others counts depolarised cells,
	// and under Chaos burned ones too.
	byCount [4][16]uint8 // overR1, overR2, scaleLow and scaleHigh

	// For AVX-512.
	census   [narrowStates]uint8  // by state
	byCensus [3][censusSize]uint8 // woken, scaleLow and scaleHigh

	// For Go.
	term     [MaxStates]uint32               // what a cell adds to the word of each neighbourhood it is in
	centre   [MaxStates]uint32               // what it adds besides to its own
	outcomes [4 * censusSize]outcome         // by kind and census
	capped   [1 << (32 - fractionBits)]uint8 // min(i, burned)
}

func (t *tables) fill(law Law) {
	if burned := uint8(law.States - 1); burned != t.burned || law.Rule != t.rule {
		t.burned, t.rule = burned, law.Rule
		t.fillByState()
	}
	t.gain = uint8(min(law.K, law.States-1))
	t.fillByCount(law)
	t.fillByCensus()
}

func (t *tables) countTables() (overR1, overR2, scaleLow, scaleHigh *[16]uint8) {
	return &t.byCount[0], &t.byCount[1], &t.byCount[2], &t.byCount[3]
}

// fillByCount is the only place that knows the rules' arithmetic.
func (t *tables) fillByCount(law Law) {
	over := func(count int, resistance float64) uint8 {
		return uint8(min(float64(count)/resistance, float64(t.burned)))
	}
	overR1, overR2, scaleLow, scaleHigh := t.countTables()
	for count := range 10 {
		// A quiescent centre is not in the count, and a depolarised one is.
		wakers, divisor := max(8-count, 0), 9-count
		if law.Rule == Hodgepodge {
			wakers, divisor = count, count
		}
		scale := math.MaxUint16 / max(divisor, 1)
		overR1[count], overR2[count] = over(wakers, law.R1), over(count, law.R2)
		scaleLow[count], scaleHigh[count] = uint8(scale), uint8(scale>>8)
	}
}

func (t *tables) fillByCensus() {
	overR1, overR2, scaleLow, scaleHigh := t.countTables()
	for burned := range 10 {
		for depolarised := range 10 - burned {
			census, count := depolarised+censusBurned*burned, depolarised
			if t.rule == Chaos {
				count += burned
			}
			woken := min(uint32(overR1[count])+uint32(overR2[burned]), uint32(t.burned))
			low, high := scaleLow[count], scaleHigh[count]
			t.byCensus[0][census], t.byCensus[1][census], t.byCensus[2][census] = uint8(woken), low, high

			scale := (uint32(high)<<8 | uint32(low)) << (fractionBits - 16)
			t.outcomes[census] = outcome{scale, uint32(t.gain)<<fractionBits + scale*(1-uint32(census)<<sumBits)}
			t.outcomes[kindQuiescent+census] = outcome{0, woken << fractionBits}
		}
	}
}

func (t *tables) fillByState() {
	set := func(state, census, kind uint32) {
		t.census[state%narrowStates] = uint8(census) // read only when no state wraps
		t.term[state], t.centre[state] = census<<sumBits+state, kind<<sumBits
		if t.rule == Chaos {
			t.centre[state] -= state
		}
	}
	set(0, 0, kindQuiescent)
	for state := uint32(1); state < uint32(t.burned); state++ {
		set(state, 1, 0)
	}
	set(uint32(t.burned), censusBurned, kindBurned)
	for i := range t.capped {
		t.capped[i] = uint8(min(i, int(t.burned)))
	}
}
