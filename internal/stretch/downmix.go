package stretch

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
)

// stereoShares has the left and right gain of each channel in the usual files
// with a centre: 3.0, 5.0 and 5.1. The centre and the surrounds are 3 dB down.
var stereoShares = map[int][][2]float32{
	3: {{1, 0}, {0, 1}, {halfPower, halfPower}},
	5: {{1, 0}, {0, 1}, {halfPower, halfPower}, {halfPower, 0}, {0, halfPower}},
	6: {{1, 0}, {0, 1}, {halfPower, halfPower}, {0, 0}, {halfPower, 0}, {0, halfPower}},
}

const halfPower = 1 / math.Sqrt2

// forSpeakers mixes a sound with a centre channel down for two speakers. Dealt
// to them in turn, as other channels are, the centre would be on the left.
func forSpeakers(sound [][]float32, layout *granular.Layout) [][]float32 {
	shares := stereoShares[len(sound)]
	if shares == nil || layout.Channels() != 2 {
		return sound
	}
	left, right := make([]float32, len(sound[0])), make([]float32, len(sound[0]))
	for channel, share := range shares {
		for i, sample := range sound[channel] {
			left[i] += share[0] * sample
			right[i] += share[1] * sample
		}
	}
	return [][]float32{left, right}
}
