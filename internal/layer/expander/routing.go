package expander

import (
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// routing takes a row's voices to the speakers.
type routing struct {
	gains   [patch.ExpanderGrains][granular.MaxChannels]float32
	degrees [patch.ExpanderGrains]float64
	// everywhere has the gains of a sound with no direction, and toMono the weights that sum the grains to their source's level.
	everywhere, toMono [granular.MaxChannels]float32
	separate           bool // each voice has a speaker to itself
}

// newRouting deals the voices to the speakers in turn where they go evenly, and otherwise spreads them around.
func newRouting(layout *granular.Layout) (w routing) {
	// The windows of a row sum to half their number.
	const windows = patch.ExpanderGrains / 2
	speakers := layout.Speakers()
	w.separate = len(speakers) == patch.ExpanderGrains
	for voice := range w.gains {
		switch {
		case len(speakers) > 0 && patch.ExpanderGrains%len(speakers) == 0:
			w.degrees[voice], w.gains[voice][voice%len(speakers)] = speakers[voice%len(speakers)], 1
		case layout.Surrounds():
			w.degrees[voice] = 360 * float64(voice) / patch.ExpanderGrains
			layout.Place(w.gains[voice][:], w.degrees[voice], 1)
		default:
			w.degrees[voice] = speakers[voice%len(speakers)]
			layout.Place(w.gains[voice][:], w.degrees[voice], 1)
		}
	}
	// No channel is louder than the source, even when all its grains are in phase.
	var fullest, all float32
	for channel := range layout.Channels() {
		var sum float32
		for voice := range w.gains {
			sum += w.gains[voice][channel] * windows / patch.ExpanderGrains
		}
		fullest, all = max(fullest, sum), all+sum
	}
	scale := 1 / max(fullest, 1)
	for channel := range layout.Channels() {
		for voice := range w.gains {
			w.gains[voice][channel] *= scale
		}
		if len(speakers) > 0 || channel == 0 { // in AmbiX, W alone is the sum
			w.toMono[channel] = 1 / (all * scale)
		}
	}
	layout.Place(w.everywhere[:], 0, 0)
	return w
}
