package particles

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/layer"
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

func (p *places) pan(partial int) float64 {
	if p.byState {
		// States have no place. The golden ratio spreads any run of them evenly.
		_, turn := math.Modf(0.5 + float64(partial)*math.Phi)
		return 2*turn - 1
	}
	return layer.RegionPan(partial, p.cols, p.rows, p.surrounds)
}

// Places returns the pan that each partial has when particles.pan is "grid".
func Places(p *patch.Patch) []float64 {
	placed := places{surrounds: p.Layout().Surrounds(), pans: make([]float64, p.Partials())}
	return placed.of(&automaton.Tick{
		Cols: patch.GridCols.Int(p), Rows: patch.GridRows.Int(p), ByState: patch.ParticlesMapping.Of(p) == partition.Histogram,
	})
}
