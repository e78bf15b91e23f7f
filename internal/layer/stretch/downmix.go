package stretch

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/layer"
)

// stereoShares has the left and right gain of each channel in the usual files
// with a centre: 3.0, 5.0 and 5.1. The centre and the surrounds are 3 dB down.
var stereoShares = map[int][][2]float32{
	3: {{1, 0}, {0, 1}, {halfPower, halfPower}},
	5: {{1, 0}, {0, 1}, {halfPower, halfPower}, {halfPower, 0}, {0, halfPower}},
	6: {{1, 0}, {0, 1}, {halfPower, halfPower}, {0, 0}, {halfPower, 0}, {0, halfPower}},
}

const halfPower = 1 / math.Sqrt2

// forSpeakers mixes a sound with a centre channel down for two speakers. Sent
// to them in turn, as other channels are, the centre would be on the left.
func forSpeakers(recording layer.Recording, layout *granular.Layout) (layer.Recording, error) {
	sound, shares := recording.Channels, stereoShares[len(recording.Channels)]
	if shares == nil || layout.Channels() != 2 {
		return recording, nil
	}
	left, right := make([]float32, len(sound[0])), make([]float32, len(sound[0]))
	for channel, share := range shares {
		for i, sample := range sound[channel] {
			left[i] += share[0] * sample
			right[i] += share[1] * sample
		}
	}
	stereo := [][]float32{left, right}
	source, err := granular.NewSource(stereo, recording.Source.Rate())
	return layer.Recording{Source: source, Channels: stereo}, err
}
