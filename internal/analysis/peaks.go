package analysis

import (
	"cmp"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
)

// slack is how many dB a single peak may fall short of Settings.Prominence.
const slack = 5

// peak is a maximum in one spectrum.
type peak struct {
	hertz float64
	power float64 // the squared amplitude
	floor float64 // the power of the quieter bins beside it
}

// picker finds the peaks of spectra.
type picker struct {
	*job
	noise noiseFloor
	calls callDetector
	found []peak
}

// findPeaks returns the peaks of each frame.
func (j *job) findPeaks() [][]peak {
	const batch = 32 // frames
	frames := make([][]peak, j.stft.count(len(j.rest[0])))
	calls := j.newCallDetector()
	j.share((len(frames)+batch-1)/batch, func(own *job, piece int) {
		p := picker{job: own, calls: calls}
		for frame := piece * batch; frame < min((piece+1)*batch, len(frames)) && own.proceed(pickingPeaks, frame, len(frames)); frame++ {
			frames[frame] = slices.Clone(p.pick(frame))
		}
	})
	return frames
}

// pick returns a frame's strongest peaks by frequency. They are valid until the next call.
func (p *picker) pick(frame int) []peak {
	power := p.stft.powers(p.rest, frame*p.stft.hop)
	floors := p.noise.measure(power)
	p.calls.lower(floors, power)
	low, high := p.band(p.stft)
	least := powerOf(p.Prominence - slack)
	p.found = p.found[:0]
	for bin := max(low, 2); bin <= min(high, len(power)-3); bin++ {
		if power[bin] <= power[bin-1] || power[bin] < power[bin+1] {
			continue
		}
		floor := floors[min(bin/floorBins, len(floors)-1)]
		if power[bin] < least*floor {
			continue
		}
		shift, top := spectrum.Top(power[bin-1], power[bin], power[bin+1])
		hertz := (float64(bin) + shift) * p.rate / float64(p.stft.size)
		if hertz >= p.Low && (p.High == 0 || hertz <= p.High) {
			p.found = append(p.found, peak{hertz, top, floor})
		}
	}
	if len(p.found) > p.Peaks {
		slices.SortFunc(p.found, func(a, b peak) int { return cmp.Compare(b.power, a.power) })
		p.found = p.found[:p.Peaks]
		slices.SortFunc(p.found, func(a, b peak) int { return cmp.Compare(a.hertz, b.hertz) })
	}
	return p.found
}
