package partition

import (
	"image"

	"github.com/chaosynth/chaosynth/chaos"
)

// histogram counts the cells in each state.
type histogram [chaos.MaxStates]uint32

// sums adds up the cells of a region.
type sums struct{ weights, states uint64 }

func (s *sums) add(more sums) {
	s.weights += more.weights
	s.states += more.states
}

// tally is what one worker has seen of a tick. It is empty between ticks.
type tally struct {
	sums   []sums      // by region, unless the mapping is Mode
	counts []histogram // by region, under Mode
	whole  histogram   // of the grid, for shares
}

func newTally(regions int) tally {
	// Spare capacity keeps the sums of two workers out of one cache line.
	return tally{sums: make([]sums, regions, regions+8), counts: make([]histogram, regions)}
}

// add tallies the cells in band.
func (t *tally) add(plane chaos.Plane, band image.Rectangle, r *reading) {
	firstRow, endRow := overlapping(r.rows, band.Min.Y, band.Max.Y)
	firstCol, endCol := overlapping(r.cols, band.Min.X, band.Max.X)
	for row := firstRow; row < endRow; row++ {
		y := r.rows[row].clip(band.Min.Y, band.Max.Y)
		for col := firstCol; col < endCol; col++ {
			part := areaOf(plane, r.cols[col].clip(band.Min.X, band.Max.X), y)
			if region := row*len(r.cols) + col; r.mapping == Mode {
				t.counts[region].count(part)
			} else {
				t.sums[region].add(r.sum(part))
			}
		}
	}
	if r.shares && r.mapping != Mode {
		t.whole.count(areaOf(plane, span{band.Min.X, band.Max.X}, span{band.Min.Y, band.Max.Y}))
	}
}

// take moves another worker's tally into t.
func (t *tally) take(other *tally, r *reading) {
	if r.mapping == Mode {
		for region := range t.counts {
			t.counts[region].take(&other.counts[region], r.states)
		}
		return
	}
	for region, sum := range other.sums {
		t.sums[region].add(sum)
	}
	clear(other.sums)
	t.whole.take(&other.whole, r.states)
}

func (h *histogram) take(other *histogram, states int) {
	for state, count := range other[:states] {
		h[state] += count
	}
	clear(other[:states])
}

func (h *histogram) count(a area) {
	for y := range a.height {
		for _, state := range a.row(y) {
			h[state]++
		}
	}
}

// area is a rectangle of a plane, whose first cell is cells[0].
type area struct {
	cells                 []uint8
	stride, width, height int
}

func areaOf(plane chaos.Plane, x, y span) area {
	return area{plane.Cells[y.from*plane.Stride+x.from:], plane.Stride, x.length(), y.length()}
}

func (a area) row(y int) []uint8 { return a.cells[y*a.stride:][:a.width] }
