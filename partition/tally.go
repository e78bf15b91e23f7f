package partition

import (
	"image"

	"github.com/chaosynth/chaosynth/chaos"
)

// sums adds up the cells of a region.
type sums struct{ weights, states uint64 }

func (s *sums) add(more sums) {
	s.weights += more.weights
	s.states += more.states
}

// tally is what one worker has seen of a tick. It is empty between ticks.
type tally struct {
	sums    []sums    // by region, unless the mapping is Mode
	counts  []uint32  // by region and state, under Mode
	whole   histogram // of the grid, for shares
	counter counter
}

func newTally(regions int) tally {
	// Spare capacity keeps the sums of two workers out of one cache line.
	return tally{sums: make([]sums, regions, regions+8), counts: make([]uint32, regions*chaos.MaxStates)}
}

// countsOf returns a region's histogram. To share cache lines, the next region's
// starts right after the states that the grid has.
func (t *tally) countsOf(region, states int) *histogram {
	return (*histogram)(t.counts[region*states:])
}

// add tallies the cells in band.
func (t *tally) add(plane chaos.Plane, band image.Rectangle, r *reading) {
	firstRow, endRow := overlapping(r.rows, band.Min.Y, band.Max.Y)
	firstCol, endCol := overlapping(r.cols, band.Min.X, band.Max.X)
	part := &area{plane: plane.Cells, stride: plane.Stride}
	for row := firstRow; row < endRow; row++ {
		y := r.rows[row].clip(band.Min.Y, band.Max.Y)
		for col := firstCol; col < endCol; col++ {
			part.moveTo(r.cols[col].clip(band.Min.X, band.Max.X), y)
			if region := row*len(r.cols) + col; r.mapping == Mode {
				t.counter.count(part, r.states, t.countsOf(region, r.states))
			} else {
				t.sums[region].add(r.sum(part))
			}
		}
	}
	if r.shares && r.mapping != Mode {
		part.moveTo(span{band.Min.X, band.Max.X}, span{band.Min.Y, band.Max.Y})
		t.counter.count(part, r.states, &t.whole)
	}
}

// take moves another worker's tally into t.
func (t *tally) take(other *tally, r *reading) {
	if r.mapping == Mode {
		moveCounts(t.counts, other.counts[:len(t.sums)*r.states])
		return
	}
	for region, sum := range other.sums {
		t.sums[region].add(sum)
	}
	clear(other.sums)
	moveCounts(t.whole[:], other.whole[:r.states])
}

// area is a rectangle of a plane.
type area struct {
	plane                        []uint8
	stride, start, width, height int
}

func (a *area) moveTo(x, y span) {
	a.start, a.width, a.height = y.from*a.stride+x.from, x.length(), y.length()
}

func (a *area) first() *uint8 { return &a.plane[a.start] }

func (a *area) row(y int) []uint8 { return a.plane[a.start+y*a.stride:][:a.width] }
