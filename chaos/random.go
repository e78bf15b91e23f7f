package chaos

import "math/bits"

// Randomize gives every cell a state drawn evenly from all states. A seed, a
// size and a number of states give the same cells on every platform and in
// every version.
func (g *Grid) Randomize(seed uint64) { g.RandomizeRows(seed, 0, g.height) }

// RandomizeRows is a piece of Randomize: rows from up to, but without, to.
// Goroutines may call it at the same time on ranges that do not overlap.
func (g *Grid) RandomizeRows(seed uint64, from, to int) {
	from, to = max(from, 0), min(to, g.height)
	// Scrambled first, so that no two seeds give shifted copies of one stream.
	_, scrambled := splitMix(seed).next()
	drawsPerRow := g.width/8 + 1
	source := splitMix(scrambled).skip(from * drawsPerRow)
	states := uint64(g.law.States)
	for y := from; y < to; y++ {
		row := g.row(g.now, y)
		source = source.fill(row, states)
		var rest [8]uint8
		source = source.fill(rest[:], states)
		copy(row[len(row)&^7:], rest[:])
	}
	g.edited.Store(true)
}

// splitMix is the state of Steele, Lea and Flood's SplitMix64 generator.
type splitMix uint64

func (s splitMix) skip(draws int) splitMix { return s + splitMix(draws)*0x9e3779b97f4a7c15 }

func (s splitMix) next() (splitMix, uint64) {
	s = s.skip(1)
	z := uint64(s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return s, z ^ z>>31
}

// fill sets each whole group of eight cells to the first digits, in the given
// base, of a random fraction.
func (s splitMix) fill(cells []uint8, base uint64) splitMix {
	var fraction uint64
	digit := func() uint8 {
		var whole uint64
		whole, fraction = bits.Mul64(fraction, base)
		return uint8(whole)
	}
	for x := 0; x < len(cells)-7; x += 8 {
		s, fraction = s.next()
		c := cells[x : x+8 : x+8]
		c[0], c[1], c[2], c[3] = digit(), digit(), digit(), digit()
		c[4], c[5], c[6], c[7] = digit(), digit(), digit(), digit()
	}
	return s
}
