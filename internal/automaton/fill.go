package automaton

const (
	// fillTicks is the time constant with which a region's range forgets its extremes.
	fillTicks = 128
	// leastRange keeps the flicker of a region that is nearly still from filling the whole range.
	leastRange = 0.01
)

// levelRange is the span of one region's recent levels. It moves only when the
// level does, so a grid that freezes or is paused holds its value.
type levelRange struct {
	low, high, last float64
	begun           bool
}

// fill takes the next level and returns its place in the range, from 0 to 1.
func (r *levelRange) fill(level float64) float64 {
	if !r.begun {
		*r = levelRange{level, level, level, true}
	}
	if level != r.last {
		r.low, r.high, r.last = min(level, r.low+(level-r.low)/fillTicks), max(level, r.high+(level-r.high)/fillTicks), level
	}
	return 0.5 + (level-(r.low+r.high)/2)/max(r.high-r.low, leastRange)
}
