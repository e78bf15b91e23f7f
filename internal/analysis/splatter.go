package analysis

import (
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
)

const (
	// splatterBins is the width of the bands in which the rest's usual power is known.
	splatterBins = 8
	// splatterBands is how far to each side of a track its misfit is looked for.
	splatterBands = 4
	// splatterRatio is the power, over a band's usual one, that noise seldom reaches.
	splatterRatio = 3
	// The usual power is the median of usualProbes spectra that are probeHops apart.
	usualProbes, probeHops = 15, 8
)

// usualPowers returns the median power of each band, for each run of usualProbes × probeHops frames.
func (s *stft) usualPowers(samples []float32) (runs [][]float64) {
	frames, bands := s.count(len(samples)), s.size/2/splatterBins
	probes := make([][usualProbes]float64, bands)
	for first := 0; first < frames; first += usualProbes * probeHops {
		// The last run reaches back, and the probes of a short sound close up.
		span := min(usualProbes*probeHops, frames)
		from := min(first, frames-span)
		for probe := range usualProbes {
			bins := s.spectrum(samples, (from+(2*probe+1)*span/(2*usualProbes))*s.hop)
			for band := range probes {
				probes[band][probe] = bandPower(bins, band)
			}
		}
		usual := make([]float64, bands)
		for band := range probes {
			slices.Sort(probes[band][:])
			usual[band] = probes[band][usualProbes/2]
		}
		runs = append(runs, usual)
	}
	return runs
}

func bandPower(bins []complex128, band int) (power float64) {
	for _, value := range bins[band*splatterBins:][:splatterBins] {
		power += spectrum.Power(value)
	}
	return power
}

// riseOver is how many times its usual power a spectrum has in most bands, and at least 1.
func riseOver(usual []float64, bins []complex128) float64 {
	var rises [15]float64
	for i := range rises {
		band := (2*i + 1) * len(usual) / (2 * len(rises))
		rises[i] = bandPower(bins, band) / (usual[band] + 1e-30)
	}
	slices.Sort(rises[:])
	return max(rises[len(rises)/2], 1)
}

// calm turns the bands at and beside a lobe down to their usual power times rise, for as
// far as they stand out. A fit splatters where tones cross, begin or end.
func (l lobe) calm(bins []complex128, usual []float64, rise float64) {
	turnDown := func(band int) bool {
		if band < 0 || band >= len(usual) {
			return false
		}
		power := bandPower(bins, band)
		if power <= splatterRatio*rise*usual[band] {
			return false
		}
		gain := math.Sqrt(rise * usual[band] / power)
		for bin := band * splatterBins; bin < (band+1)*splatterBins; bin++ {
			bins[bin] = scaled(bins[bin], gain)
		}
		return true
	}
	low, high := int(l.low)/splatterBins, int(l.high)/splatterBins
	for band := low; band <= high; band++ {
		turnDown(band)
	}
	for band := low - 1; band >= low-splatterBands && turnDown(band); {
		band--
	}
	for band := high + 1; band <= high+splatterBands && turnDown(band); {
		band++
	}
}
