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
		if j.isMisfit(b, lobes, sines) {
			j.addBeneathTracks(sines, b, lobes)
		} else {
			kept = append(kept, b)
		}
	}
	return kept
}

// addBeneathTracks adds to the sines what a burst has beneath the tracks. The noise elsewhere would be a click.
func (j *job) addBeneathTracks(sines [][]float32, b burst, lobes [][]lobe) {
	size, hop := j.stft.size, j.stft.hop
	first := max(b.from-size, 0) / hop
	from, to := first*hop, min(b.to+size, len(sines[0]))
	piece, kept := make([]float32, to-from), make([]complex128, size/2+1)
	for channel, samples := range j.rest {
		clear(piece)
		for frame := b.from; frame < b.to; frame++ {
			piece[frame-from] = samples[frame] * j.gain(b, frame)
		}
		j.stft.rewrite(piece, func(int) bool { return true }, func(frame int, bins []complex128) bool {
			clear(kept)
			for _, l := range lobes[min(max(first+frame, 0), len(lobes)-1)] {
				low, end := l.misfitReach(len(bins))
				copy(kept[low:end], bins[low:end])
			}
			copy(bins, kept)
			return true
		})
		for i, sample := range piece {
			sines[channel][from+i] += sample
		}
	}
}

// misfitReach returns the first bin of a lobe's misfit, and the one after its last, in a spectrum of so many.
func (l lobe) misfitReach(bins int) (first, end int) {
	return max(int(l.low)-misfitBins, 0), min(int(l.high)+misfitBins+1, bins)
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
		for bin, end := l.misfitReach(len(power)); bin < end; bin++ {
			beneath, power[bin] = beneath+power[bin], 0
		}
	}
	return beneath > misfitShare*all
}
