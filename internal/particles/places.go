package particles

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/partition"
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
		p.pans[i] = p.pan(i)
	}
	return p.pans
}

// pan sees the grid as a stage from left to right or, among surrounding
// speakers, as a plan of the room with its top at the front.
func (p *places) pan(partial int) float64 {
	if p.byState {
		// States have no place. The golden ratio spreads any run of them evenly.
		_, turn := math.Modf(0.5 + float64(partial)*math.Phi)
		return 2*turn - 1
	}
	right := float64(2*(partial%p.cols)+1)/float64(p.cols) - 1
	front := 1 - float64(2*(partial/p.cols)+1)/float64(p.rows)
	if p.surrounds {
		return math.Atan2(right, front) / math.Pi
	}
	return right
}

// Places returns the pan that each partial has when particles.pan is "grid".
func Places(p *patch.Patch) []float64 {
	placed := places{surrounds: p.Layout().Surrounds(), pans: make([]float64, p.Partials())}
	return placed.of(&automaton.Tick{
		Cols: patch.GridCols.Int(p), Rows: patch.GridRows.Int(p), ByState: patch.ParticlesMapping.Of(p) == partition.Histogram,
	})
}
