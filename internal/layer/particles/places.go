package particles

import (
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// places pans each partial by its region's place in the grid.
type places struct {
	surrounds  bool
	cols, rows int
	byState    bool
	pans       []float64
}

func (p *places) of(tick *automaton.Tick) []float64 {
	if tick.Cols == p.cols && tick.Rows == p.rows && tick.ByState == p.byState {
		return p.pans
	}
	p.cols, p.rows, p.byState = tick.Cols, tick.Rows, tick.ByState
	for i := range p.pans {
		p.pans[i] = patch.PartialPan(i, p.cols, p.rows, p.byState, p.surrounds)
	}
	return p.pans
}
