package chaos

import "math"

// Kernels count over all nine cells of a neighbourhood, the centre too, and
// keep both counts in one number, the census: quiescent + 10·burned. All that a
// rule does with the counts is then a look-up.
const (
	censusQuiescent = 1
	censusBurned    = 10
	censusSize      = 128
)

// The Go kernel adds up a neighbourhood in one word: the sum of states in the
// low bits, above it the census, and above that the kind of the centre cell.
const (
	sumBits       = 12
	kindQuiescent = 1 * censusSize
	kindBurned    = 2 * censusSize
)

// outcome gives a next state, before the cap, as (sum·scale + offset) >> 16.
type outcome struct{ scale, offset uint32 }

// tables is a Law in the form that kernels read.
type tables struct {
	burned uint32

	term     [MaxStates]uint32       // what a cell adds to the word of each neighbourhood it is in
	centre   [MaxStates]uint32       // what it adds besides to its own
	outcomes [4 * censusSize]outcome // by kind and census
}

// reciprocal returns m such that (sum+1)·m >> 16 is ⌊sum/divisor⌋, for divisors
// up to 9 and any sum of nine states.
func reciprocal(divisor int) uint16 { return uint16(math.MaxUint16 / divisor) }

func (t *tables) fill(law Law) {
	burned := law.States - 1
	t.burned = uint32(burned)
	for s := range uint32(law.States) {
		t.term[s], t.centre[s] = s, 0
		if law.Rule == Chaos {
			t.centre[s] = -s
		}
	}
	t.term[0] += censusQuiescent << sumBits
	t.term[burned] += censusBurned << sumBits
	t.centre[0] += kindQuiescent << sumBits
	t.centre[burned] += kindBurned << sumBits

	var overR1, overR2 [10]int
	for count := range overR1 {
		overR1[count] = int(min(float64(count)/law.R1, float64(burned)))
		overR2[count] = int(min(float64(count)/law.R2, float64(burned)))
	}
	gain := uint32(min(law.K, burned))
	for b := range 10 {
		for p := range 10 - b {
			// A quiescent centre is one of p; a depolarised one is one of the rest.
			wakers, divisor := max(p-1, 0), max(p, 1)
			if law.Rule == Hodgepodge {
				wakers, divisor = 9-p-b, max(9-p-b, 1)
			}
			census := p*censusQuiescent + b*censusBurned
			woken := uint32(min(overR1[wakers]+overR2[b], burned))
			scale := uint32(reciprocal(divisor))
			t.outcomes[census] = outcome{scale, scale + gain<<16}
			t.outcomes[kindQuiescent+census] = outcome{0, woken << 16}
		}
	}
}
