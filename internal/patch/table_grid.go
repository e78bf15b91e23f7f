package patch

import (
	"math"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/partition"
)

// maxWarmupCells bounds cells times warm-up steps, to some seconds of work.
const maxWarmupCells int64 = 1 << 35

// The [grid] table.
var (
	Grid = declareTable(Table{Name: "grid", Rank: 10, Help: "The automaton, and how it is cut into regions.", check: checkGrid})

	GridRule = choice[chaos.Rule](Param{Key: "grid.rule", Default: `"chaos"`, Choices: []string{"chaos", "hodgepodge"},
		Help: "Miranda's rule, with square waves, or the hodgepodge machine, with round ones."})
	GridStates = number(Param{Key: "grid.states", Default: "40", Change: Stepped, Min: chaos.MinStates, Max: chaos.MaxStates, Log: true, Whole: true,
		Help: "How many states a cell can be in, and so how many frequencies there are."})
	GridR1 = number(Param{Key: "grid.r1", Label: "Resistance r1", Default: "2", Min: 0.001, Max: 1000, Slider: [2]float64{0.5, 10}, Log: true,
		Help: "Resistance to waking by quiescent (hodgepodge: depolarised) neighbours."})
	GridR2 = number(Param{Key: "grid.r2", Label: "Resistance r2", Default: "3", Min: 0.001, Max: 1000, Slider: [2]float64{0.5, 10}, Log: true,
		Help: "Resistance to waking by burned neighbours."})
	GridK = number(Param{Key: "grid.k", Label: "Capacitance k", Default: "8", Max: 10_000, Slider: [2]float64{0, 64}, Whole: true,
		Help: "Capacitance: how much an awake cell charges in a tick."})
	GridTick = number(Param{Key: "grid.tick", Default: `"30ms"`, Unit: Seconds, Min: 0.001, Max: 60, Slider: [2]float64{0.005, 2}, Log: true,
		Help: "The time from one step, and one particle, to the next."})
	GridWidth = number(Param{Key: "grid.width", Default: "120", Change: Rebuild, Unit: "cells", Min: chaos.MinSide, Max: chaos.MaxSide, Slider: [2]float64{12, 2000}, Log: true, Whole: true,
		Help: "Cells across; the grid holds up to 268,435,456."})
	GridHeight = number(Param{Key: "grid.height", Default: "120", Change: Rebuild, Unit: "cells", Min: chaos.MinSide, Max: chaos.MaxSide, Slider: [2]float64{12, 2000}, Log: true, Whole: true,
		Help: "Cells down."})
	GridCols = number(Param{Key: "grid.cols", Label: "Columns", Default: "5", Change: Rebuild, Min: 1, Max: partition.MaxRegions, Slider: [2]float64{1, 12}, Whole: true,
		Help: "Regions across; each gives one partial, and there can be 4096."})
	GridRows = number(Param{Key: "grid.rows", Default: "5", Change: Rebuild, Min: 1, Max: partition.MaxRegions, Slider: [2]float64{1, 12}, Whole: true,
		Help: "Regions down."})
	GridEdges = choice[chaos.Edges](Param{Key: "grid.edges", Default: `"wrap"`, Choices: []string{"wrap", "closed"}, Advanced: true,
		Help: "Opposite edges meet, or the cells beyond them are quiescent."})
	GridInit = declare(Param{Key: "grid.init", Label: "Starting cells", Default: `"random"`, Change: Rebuild, Kind: TextKind, Advanced: true,
		Allowed: `"random", or a PGM, PNG or JPEG file`,
		Help:    "The first cells: from the seed, or from an image stretched to the grid."}, decodeImage)
	GridWarmup = number(Param{Key: "grid.warmup", Default: "0", Change: Rebuild, Unit: "steps", Max: 100_000, Slider: [2]float64{0, 2000}, Whole: true, Advanced: true,
		Help: "Steps taken in silence first, so that the sound begins with grown waves."})
	GridReseed = toggle(Param{Key: "grid.reseed", Label: "Auto-reseed", Default: "false",
		Help: "Fill the grid afresh whenever it freezes, dies or loops."})
)

// Regions is the number of regions in the grid.
func (p *Patch) Regions() int { return GridCols.Int(p) * GridRows.Int(p) }

func checkGrid(p *Patch) error {
	width, height, cols, rows := GridWidth.Int(p), GridHeight.Int(p), GridCols.Int(p), GridRows.Int(p)
	switch {
	case int64(width)*int64(height) > chaos.MaxCells:
		return p.wrong(GridWidth.Param, "%d x %d cells pass the limit of %d", width, height, chaos.MaxCells)
	case int64(width)*int64(height)*int64(GridWarmup.Int(p)) > maxWarmupCells:
		return p.wrong(GridWarmup.Param, "a grid of this size takes at most %d", maxWarmupCells/(int64(width)*int64(height)))
	case cols*rows > partition.MaxRegions:
		return p.wrong(p.firstSet(GridCols.Param, GridRows.Param), "%d x %d regions pass the limit of %d", cols, rows, partition.MaxRegions)
	case cols > width:
		return p.wrong(p.firstSet(GridCols.Param, GridWidth.Param), "%d columns of regions do not fit in %d cells; grid.cols takes 1 to grid.width", cols, width)
	case rows > height:
		return p.wrong(p.firstSet(GridRows.Param, GridHeight.Param), "%d rows of regions do not fit in %d cells; grid.rows takes 1 to grid.height", rows, height)
	}
	return nil
}

// RegionPan is PanAt the middle of a region.
func RegionPan(region, cols, rows int, surrounds bool) float64 {
	return PanAt(float64(2*(region%cols)+1)/float64(2*cols), float64(2*(region/cols)+1)/float64(2*rows), surrounds)
}

// PanAt turns a place in the grid, from 0 to 1 across and down, into one for
// granular.Layout.Pan. It sees the grid as a line from left to right or, among
// surrounding speakers, as a plan of the room with its top at the front.
func PanAt(across, down float64, surrounds bool) float64 {
	if !surrounds {
		return 2*across - 1
	}
	return math.Atan2(2*across-1, 1-2*down) / math.Pi
}
