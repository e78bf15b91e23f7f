package chaos

import "math/bits"

// Randomize gives every cell a state drawn evenly from all states. A seed, a
// size and a number of states give the same cells on every platform and in
// every version.
func (g *Grid) Randomize(seed uint64) {
	// Scrambled first, so that no two seeds give shifted copies of one stream.
	source := splitMix(seed)
	source = splitMix(source.next())
	states := uint64(g.law.States)
	for y := range g.height {
		row := g.row(g.now, y)
		for ; len(row) >= 8; row = row[8:] {
			setDigits((*[8]uint8)(row), source.next(), states)
		}
		var rest [8]uint8
		setDigits(&rest, source.next(), states)
		copy(row, rest[:])
	}
	g.edited = true
}

// setDigits writes the first digits of fraction/2⁶⁴ in the given base.
func setDigits(digits *[8]uint8, fraction, base uint64) {
	for i := range digits {
		var digit uint64
		digit, fraction = bits.Mul64(fraction, base)
		digits[i] = uint8(digit)
	}
}

// splitMix is Steele, Lea and Flood's SplitMix64 generator.
type splitMix uint64

func (s *splitMix) next() uint64 {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
