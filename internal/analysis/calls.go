package analysis

import "slices"

// A bird's call is too quick to make a tall peak, and out of doors its echo
// raises the floor beside it. What sets it apart from noise is that a few bands
// rise over their usual power. So the floor of such a band is lowered by that rise.
const (
	// lowestCallHz spares the dense partials of voices and instruments.
	lowestCallHz = 1500
	// mostAllowance, 9 dB, is the most power by which a floor is lowered.
	mostAllowance = 8
	// bandProbes is how many spectra, from all through a sound, tell what is usual in it.
	bandProbes = 63
	// calmProbe is the rank among them of a calm moment.
	calmProbe = 4
)

// callDetector finds the bands of a spectrum that stand out in time.
type callDetector struct {
	first                 int       // the lowest band that may hold a call
	usual                 []float64 // from ambientPowers
	means, rises, sampled []float64
}

// newCallDetector returns one that workers may copy, as long as it has not been used.
func (j *job) newCallDetector() callDetector {
	first := int(lowestCallHz * float64(j.stft.size) / (floorBins * j.rate))
	return callDetector{first: first, usual: j.stft.ambientPowers(j.source, first)}
}

// lower lowers the floors of a spectrum's bands by as much as they stand out.
func (c *callDetector) lower(floors, power []float64) {
	const mostSampled = 16
	if c.usual == nil {
		return
	}
	c.means, c.rises, c.sampled = bandMeans(c.means, power), c.rises[:0], c.sampled[:0]
	for band, mean := range c.means {
		if c.rises = append(c.rises, mean/c.usual[band]); band%max(len(c.means)/mostSampled, 1) == 0 {
			c.sampled = append(c.sampled, c.rises[band])
		}
	}
	// What lifts most bands is a burst of noise.
	slices.Sort(c.sampled)
	common := max(c.sampled[len(c.sampled)/2], 1)
	for band := c.first; band < len(floors); band++ {
		floors[band] /= min(max(c.rises[band]/common, 1), mostAllowance)
	}
}

// bandMeans returns the mean power of each band of floorBins, in the memory of means.
func bandMeans(means, power []float64) []float64 {
	for means = means[:0]; len(power) >= floorBins; power = power[floorBins:] {
		means = append(means, mean(power[:floorBins]))
	}
	return means
}

// ambientPowers returns each band's median power over a sound, or nil if from
// the first band up it has no steady ambience for calls to rise over.
func (s *stft) ambientPowers(channels [][]float32, first int) (medians []float64) {
	bands := make([][bandProbes]float64, (s.size/2+1)/floorBins)
	for probe := range bandProbes {
		for band, mean := range bandMeans(nil, s.powers(channels, (2*probe+1)*len(channels[0])/(2*bandProbes))) {
			bands[band][probe] = mean
		}
	}
	var calm, usual float64
	for band := range bands {
		powers := bands[band][:]
		slices.Sort(powers)
		if medians = append(medians, powers[bandProbes/2]); band >= first {
			calm, usual = calm+powers[calmProbe], usual+powers[bandProbes/2]
		}
	}
	if usual >= swell*calm {
		return nil
	}
	return medians
}
