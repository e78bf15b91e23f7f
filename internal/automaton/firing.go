package automaton

import (
	"bytes"

	"github.com/chaosynth/chaosynth/chaos"
)

// countFiring sets counts to each region's number of burned cells.
func countFiring(counts []int, grid *chaos.Grid, cols, rows int) {
	clear(counts)
	burned := [1]byte{byte(grid.Law().States - 1)}
	width, height := grid.Width(), grid.Height()
	for row := range rows {
		for y := row * height / rows; y < (row+1)*height/rows; y++ {
			cells := grid.Row(y)
			for col := range cols {
				counts[row*cols+col] += bytes.Count(cells[col*width/cols:(col+1)*width/cols], burned[:])
			}
		}
	}
}
