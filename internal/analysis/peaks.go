package analysis

import (
	"cmp"
	"math"
	"slices"
)

const (
	// floorBins is the width of the bands in which the noise floor is measured.
	floorBins = 16
	// slack is how many dB a single peak may fall short of Settings.Prominence.
	slack = 5
	// cliff is the most that the floor's power may fall from one band to the
	// next. Otherwise the noise at a codec's cutoff would stand out as peaks.
	cliff = 2
)

// peak is a maximum in one spectrum.
type peak struct {
	hertz float64
	power float64 // the squared amplitude
	floor float64 // the power of the quieter bins beside it
}

// picker finds the peaks of spectra.
type picker struct {
	*job
	quartiles, floors []float64 // by band
	found             []peak
}

// findPeaks returns the peaks of each frame.
func (j *job) findPeaks() [][]peak {
	const batch = 32 // frames
	frames := make([][]peak, j.stft.count(len(j.rest[0])))
	j.share((len(frames)+batch-1)/batch, func(own *job, piece int) {
		p := picker{job: own}
		for frame := piece * batch; frame < min((piece+1)*batch, len(frames)) && own.proceed(pickingPeaks, frame, len(frames)); frame++ {
			frames[frame] = slices.Clone(p.pick(frame))
		}
	})
	return frames
}

// pick returns a frame's strongest peaks by frequency. They are valid until the next call.
func (p *picker) pick(frame int) []peak {
	power := p.stft.powers(p.rest, frame*p.stft.hop)
	p.measureFloor(power)
	low, high := p.band(p.stft)
	least := powerOf(p.Prominence - slack)
	p.found = p.found[:0]
	for bin := max(low, 2); bin <= min(high, len(power)-3); bin++ {
		if power[bin] <= power[bin-1] || power[bin] < power[bin+1] {
			continue
		}
		floor := p.floors[min(bin/floorBins, len(p.floors)-1)]
		if power[bin] < least*floor {
			continue
		}
		// The top of a parabola through three logarithms.
		a, b, c := math.Log(power[bin-1]), math.Log(power[bin]), math.Log(power[bin+1])
		shift := (a - c) / (2*(a-2*b+c) - 1e-12)
		hertz := (float64(bin) + shift) * p.rate / float64(p.stft.size)
		if hertz >= p.Low && (p.High == 0 || hertz <= p.High) {
			p.found = append(p.found, peak{hertz, math.Exp(b - (a-c)*shift/4), floor})
		}
	}
	if len(p.found) > p.Peaks {
		slices.SortFunc(p.found, func(a, b peak) int { return cmp.Compare(b.power, a.power) })
		p.found = p.found[:p.Peaks]
		slices.SortFunc(p.found, func(a, b peak) int { return cmp.Compare(a.hertz, b.hertz) })
	}
	return p.found
}

// measureFloor takes each band's lower quartile, which lies between the
// partials even where they are dense. One band's quartile is a rough measure,
// so a floor below that of its neighbours is raised to it.
func (p *picker) measureFloor(power []float64) {
	p.quartiles, p.floors = p.quartiles[:0], p.floors[:0]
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
		p.quartiles = append(p.quartiles, least[len(least)-1])
	}
	for band, own := range p.quartiles {
		below, above := p.quartiles[max(band-1, 0)], p.quartiles[min(band+1, len(p.quartiles)-1)]
		p.floors = append(p.floors, max(own, math.Sqrt(below*above), below/cliff))
	}
}
