package granular

import "math"

// Pan sets the first Channels gains for a sound at pan, with equal power.
// Where the speakers surround the listener, pan is half-turns clockwise from
// the front, so -1 and 1 meet at the back. Elsewhere it runs from -1 at the
// leftmost speaker to 1 at the rightmost, and stops there. NaN is taken as 0.
func (l *Layout) Pan(gains []float32, pan float64) {
	if l.Surrounds() {
		l.Place(gains, 180*pan, 1)
		return
	}
	if math.IsNaN(pan) {
		pan = 0
	}
	across := (max(-1, min(pan, 1)) + 1) / 2
	l.Place(gains, l.circle[0].degrees+across*(360-l.widestGap()), 1)
}

// Place sets the first Channels gains for a sound at an angle and a distance.
// Power is the same at every angle. At distance 1, the speakers' circle, the
// two nearest speakers share the sound. Farther away it falls by 6 dB per
// doubling; nearer it keeps its power and spreads, evenly at 0. An angle that
// is not finite is taken as the front, and a distance of NaN as 1.
func (l *Layout) Place(gains []float32, degrees, distance float64) {
	if math.IsNaN(degrees) || math.IsInf(degrees, 0) {
		degrees = 0
	}
	if math.IsNaN(distance) {
		distance = 1
	}
	focus, level := max(0, min(distance, 1)), 1/max(distance, 1)
	gains = gains[:l.channels]
	clear(gains)
	switch len(l.circle) {
	case 0:
		encodeAmbiX(gains, clockwise(degrees), focus, level)
	case 1:
		gains[0] = float32(level)
	default:
		l.share(gains, clockwise(degrees), focus, level)
	}
}

// share blends a pair of speakers, by focus, with an even spread over all.
func (l *Layout) share(gains []float32, degrees, focus, level float64) {
	first, second, across := l.pair(degrees)
	toSecond, toFirst := math.Sincos(across * math.Pi / 2)
	if across == 1 {
		toFirst = 0
	}
	toFirst, toSecond = focus*toFirst, focus*toSecond
	even := 0.0
	if focus < 1 {
		even = (1 - focus) / math.Sqrt(float64(len(l.circle)))
		level /= math.Sqrt(focus*focus + 2*even*(toFirst+toSecond) + (1-focus)*(1-focus))
		for _, s := range l.circle {
			gains[s.channel] = float32(level * even)
		}
	}
	gains[first] = float32(level * (even + toFirst))
	gains[second] = float32(level * (even + toSecond))
}

// pair finds the channels on each side of an angle, and how far the sound has
// moved from the first to the second, from 0 to 1.
func (l *Layout) pair(degrees float64) (first, second int, across float64) {
	nearest, past := 0, 360.0
	for i, s := range l.circle {
		beyond := degrees - s.degrees
		if beyond < 0 {
			beyond += 360
		}
		if beyond < past {
			nearest, past = i, beyond
		}
	}
	// No pair can image a sound in a gap of over half a turn, such as the one
	// behind stereo. There the sound stays in the nearer speaker, and crosses
	// over in a mirror image of the arc that the speakers do cover.
	from := l.circle[nearest]
	width := min(from.gap, 360-from.gap)
	across = (past - (from.gap-width)/2) / width
	return from.channel, l.circle[(nearest+1)%len(l.circle)].channel, max(0, min(across, 1))
}

func encodeAmbiX(gains []float32, degrees, focus, level float64) {
	const w, y, x = 0, 1, 3
	right, front := math.Sincos(degrees * math.Pi / 180)
	gains[w] = float32(level * math.Sqrt(2-focus*focus)) // takes up the power that X and Y lose
	gains[y] = float32(level * focus * -right)
	gains[x] = float32(level * focus * front)
}
