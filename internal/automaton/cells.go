package automaton

import (
	"fmt"

	"github.com/chaosynth/chaosynth/chaos"
)

// Cells is a copy of a whole grid. It never changes once it is made.
type Cells struct {
	Width  int     `json:"width"`
	States []uint8 `json:"states"` // row by row
}

// IsWhole reports whether the states fill their rows. Cells read from a file may not.
func (c *Cells) IsWhole() bool {
	return c != nil && c.Width > 0 && len(c.States) > 0 && len(c.States)%c.Width == 0
}

// PGM returns the image from which grid.init makes these cells, for a number of states.
func (c *Cells) PGM(states int) []byte {
	image := fmt.Appendf(nil, "P5\n%d %d\n%d\n", c.Width, len(c.States)/c.Width, states-1)
	for _, state := range c.States {
		image = append(image, min(state, uint8(states-1)))
	}
	return image
}

// copyTo sets the cells that the grid has too.
func (c *Cells) copyTo(grid *chaos.Grid) {
	for y := range min(len(c.States)/c.Width, grid.Height()) {
		for x, state := range c.States[y*c.Width:][:c.Width] {
			grid.Set(x, y, state)
		}
	}
}
