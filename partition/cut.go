package partition

import (
	"fmt"
	"image"
	"math"
	"sort"
)

// Cut is a way to divide the grid among workers. It changes speed, never results.
type Cut uint8

const (
	// Best is several strips for each worker, taken as workers come free, so
	// that a core which is busy with something else delays little.
	Best Cut = iota
	// Strips is one strip of whole rows for each worker.
	Strips
	// Tiles is near-square blocks, at least four for each worker.
	Tiles
	// Regions is one subgrid for each oscillator, as in Miranda's paper.
	Regions
)

// String returns the cut's name in lower case.
func (c Cut) String() string {
	if c > Regions {
		return fmt.Sprintf("cut(%d)", uint8(c))
	}
	return [...]string{"best", "strips", "tiles", "regions"}[c]
}

// blocks returns rectangles that cover the grid once.
func (c Config) blocks(width, height, workers int) []image.Rectangle {
	across, down := 1, workers
	switch c.Cut {
	case Best:
		if workers > 1 {
			down = min(max(width*height/bandCells, workers), 128*workers)
		}
	case Tiles:
		side := math.Sqrt(float64(width*height) / float64(4*workers))
		across, down = int(math.Ceil(float64(width)/side)), int(math.Ceil(float64(height)/side))
	case Regions:
		across, down = c.Cols, c.Rows
	}
	var blocks []image.Rectangle
	cols := divide(width, min(across, width))
	for _, y := range divide(height, min(down, height)) {
		for _, x := range cols {
			blocks = append(blocks, image.Rect(x.from, y.from, x.to, y.to))
		}
	}
	return blocks
}

// span is the cells from one place up to, but without, another along one axis.
type span struct{ from, to int }

func divide(length, parts int) []span {
	spans := make([]span, parts)
	for i := range spans {
		spans[i] = span{i * length / parts, (i + 1) * length / parts}
	}
	return spans
}

func (s span) length() int { return s.to - s.from }

func (s span) clip(from, to int) span { return span{max(s.from, from), min(s.to, to)} }

// middle returns the central cells of s, or all of it if it has too few.
func (s span) middle(length int) span {
	length = min(length, s.length())
	from := s.from + (s.length()-length)/2
	return span{from, from + length}
}

// overlapping returns the range of the ordered spans that have cells between from and to.
func overlapping(spans []span, from, to int) (first, end int) {
	first = sort.Search(len(spans), func(i int) bool { return spans[i].to > from })
	end = sort.Search(len(spans), func(i int) bool { return spans[i].from >= to })
	return first, end
}
