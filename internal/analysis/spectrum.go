package analysis

// Spectrum is a sound's mean power by frequency, on any scale.
type Spectrum struct {
	Powers []float64
	BinHz  float64
}

// Spectrum returns that of the three parts together.
func (r *Result) Spectrum() Spectrum {
	const size = 8192
	s, sum := newSTFT(size), make([]float32, size)
	whole := Spectrum{Powers: make([]float64, size/2+1), BinHz: float64(r.Sines.Rate) / size}
	for channel := range r.Sines.Channels {
		for start := r.From - size + s.hop; start < r.To; start += s.hop {
			clear(sum)
			for frame := max(start, r.From); frame < min(start+size, r.To); frame++ {
				sum[frame-start] = r.Sines.Channels[channel][frame] + r.Transients.Channels[channel][frame] + r.Background.Channels[channel][frame]
			}
			for bin, power := range s.powers([][]float32{sum}, size/2) {
				whole.Powers[bin] += power
			}
		}
	}
	return whole
}

// Between is the power from one frequency to another.
func (s Spectrum) Between(low, high float64) (power float64) {
	low, high = low/s.BinHz+0.5, high/s.BinHz+0.5
	for bin := int(low); bin < len(s.Powers) && float64(bin) < high; bin++ {
		power += s.Powers[bin] * (min(high, float64(bin+1)) - max(low, float64(bin)))
	}
	return power
}
