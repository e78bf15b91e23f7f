package analysis

const (
	// misfitBins is how far beyond its lobe a track's misfit reaches.
	misfitBins = 4
	// misfitShare is the least share of a misfit's power that lies beneath tracks.
	misfitShare = 2.0 / 3
	// A misfit has less than misfitLevel of the sines' energy, and they had more than ongoing of it before.
	misfitLevel, ongoing = 0.04, 0.3
)

// returnMisfits gives back to the sines the bursts that are only the fit's
// error, as where two tones cross, and returns the others.
func (j *job) returnMisfits(bursts []burst, lobes [][]lobe, sines [][]float32) (kept []burst) {
	for _, b := range bursts {
		if !j.isMisfit(b, lobes, sines) {
			kept = append(kept, b)
			continue
		}
		for channel, samples := range j.rest {
			for frame := b.from; frame < b.to; frame++ {
				sines[channel][frame] += samples[frame] * j.gain(b, frame)
			}
		}
	}
	return kept
}

// isMisfit reports whether a burst lies beneath louder tones that were already sounding.
func (j *job) isMisfit(b burst, lobes [][]lobe, sines [][]float32) bool {
	size, hop := j.stft.size, j.stft.hop
	energy := func(channels [][]float32, from int) (sum float64) {
		from = max(from, 0)
		for _, samples := range channels {
			sum += energyOf(samples[from:min(from+size, len(samples))])
		}
		return sum
	}
	if tones := energy(sines, b.from); energy(j.rest, b.from) > misfitLevel*tones || energy(sines, b.from-2*size) < ongoing*tones {
		return false
	}
	from, frame := max(b.from-size, 0), min((b.from+hop/2)/hop+1, len(lobes)-1)
	power := j.stft.powers(crop(j.rest, from, b.to), frame*hop-from)
	var all, beneath float64
	for _, value := range power {
		all += value
	}
	for _, l := range lobes[frame] {
		for bin := max(int(l.low)-misfitBins, 0); bin <= min(int(l.high)+misfitBins, len(power)-1); bin++ {
			beneath, power[bin] = beneath+power[bin], 0
		}
	}
	return beneath > misfitShare*all
}
