package partition

import "github.com/chaosynth/chaosynth/chaos"

// histogram counts the cells in each state.
type histogram [chaos.MaxStates]uint32

// counter spreads cells over four histograms. Neighbours are often in one state,
// and in a single histogram each would wait for the count before it.
type counter [4]histogram

// count adds an area's cells to h, and leaves the counter empty.
func (c *counter) count(a *area, states int, h *histogram) {
	if a.width*a.height < 2*len(c)*states { // too few to repay gathering the four
		for y := range a.height {
			for _, state := range a.row(y) {
				h[state]++
			}
		}
		return
	}
	for y := range a.height {
		c.addRow(a.row(y))
	}
	for state := range states {
		h[state] += c[0][state] + c[1][state] + c[2][state] + c[3][state]
	}
	for i := range c {
		clear(c[i][:states])
	}
}

func (c *counter) addRow(row []uint8) {
	x := 0
	for ; x < len(row)-3; x += 4 {
		c[0][row[x]]++
		c[1][row[x+1]]++
		c[2][row[x+2]]++
		c[3][row[x+3]]++
	}
	for _, state := range row[x:] {
		c[0][state]++
	}
}

// moveCounts adds from to to, and empties it.
func moveCounts(to, from []uint32) {
	for i, count := range from {
		to[i] += count
	}
	clear(from)
}
