package analysis

import (
	"math"
)

const (
	// floorBins is the width of the bands in which the noise floor is measured.
	floorBins = 16
	// cliff is the most that the floor's power may fall from one band to the
	// next. Otherwise the noise at a codec's cutoff would stand out as peaks.
	cliff = 2
)

// noiseFloor measures the power of the noise in each band of a spectrum.
type noiseFloor struct {
	quartiles, floors []float64
}

// measure takes each band's lower quartile, which lies between the
// partials even where they are dense. One band's quartile is a rough measure,
// so a floor below that of its neighbours is raised to it.
// The result is valid until the next call.
func (n *noiseFloor) measure(power []float64) []float64 {
	n.quartiles, n.floors = n.quartiles[:0], n.floors[:0]
	for from := 0; from+floorBins <= len(power); from += floorBins {
		var least [floorBins/4 + 1]float64
		for i := range least {
			least[i] = math.MaxFloat64
		}
		for _, value := range power[from : from+floorBins] {
			for i := len(least) - 1; i >= 0 && value < least[i]; i-- {
				if i+1 < len(least) {
					least[i+1] = least[i]
				}
				least[i] = value
			}
		}
		n.quartiles = append(n.quartiles, least[len(least)-1])
	}
	for band, own := range n.quartiles {
		below, above := n.quartiles[max(band-1, 0)], n.quartiles[min(band+1, len(n.quartiles)-1)]
		n.floors = append(n.floors, max(own, math.Sqrt(below*above), below/cliff))
	}
	return n.floors
}
