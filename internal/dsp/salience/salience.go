// Package salience finds the partials of a sound that a listener would hear
// out, after the spectral pitch weights of Terhardt, Stoll and Seewann.
package salience

import (
	"cmp"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
)

// MaxPartials is the most partials that Find returns.
const MaxPartials = 64

const (
	windowSeconds = 0.08
	// fullScale is the sound pressure level, in dB, that a sine at full scale is taken to have.
	fullScale = 90
	// tonal is the power, 7 dB, by which a partial stands over the bins three away.
	tonal = 5
	// lobeBins is how far a partial reaches to each side, and noiseBandwidth the bins that noise counts for in each.
	lobeBins, noiseBandwidth = 2, 1.5
	lowestHertz              = 20
	// leastExcess is the dB by which a partial must exceed what masks it. Peaks of noise seldom do.
	leastExcess = 3
)

// Partial is a sine within a sound.
type Partial struct {
	Hertz, Amplitude float64
	// Weight, above 0 and up to 1, is how clearly it is heard as a pitch.
	Weight float64

	bin         int
	bark, level float64 // the level is in dB of sound pressure
}

// Finder finds partials. Only NewFinder allocates.
type Finder struct {
	analyser *spectrum.Analyser
	binHertz float64
	barks    []float64 // by bin
	power    []float64 // by bin, where a sine reads as its squared amplitude
	peaks    []Partial
}

// NewFinder returns a finder for sounds at a rate.
func NewFinder(rate int) *Finder {
	size := spectrum.SizeNear(windowSeconds * float64(rate))
	f := &Finder{
		analyser: spectrum.New(spectrum.Hann(size, 4/float64(size))), binHertz: float64(rate) / float64(size),
		barks: make([]float64, size/2+1), power: make([]float64, size/2+1), peaks: make([]Partial, 0, size/4),
	}
	for bin := range f.barks {
		f.barks[bin] = barkOf(float64(bin) * f.binHertz)
	}
	return f
}

// Frames is the length of the sound that Find takes, a power of two near 80 ms.
func (f *Finder) Frames() int { return len(f.analyser.Window) }

// Find returns the partials that are not masked, the most salient first. They are valid until the next call.
func (f *Finder) Find(samples []float32) []Partial {
	for bin, value := range f.analyser.Analyse(samples, 0) {
		f.power[bin] = spectrum.Power(value) + 1e-30
	}
	f.pickPeaks()
	for _, p := range f.peaks { // what remains is the noise
		clear(f.power[p.bin-lobeBins : p.bin+lobeBins+1])
	}
	for i := range f.peaks {
		p := &f.peaks[i]
		if excess := p.level - 10*math.Log10(f.masking(p)); excess > leastExcess {
			p.Weight = -math.Expm1(-excess/15) * dominance(p.Hertz)
		}
	}
	heard := slices.DeleteFunc(f.peaks, func(p Partial) bool { return p.Weight == 0 })
	slices.SortFunc(heard, func(a, b Partial) int { return cmp.Compare(b.Weight, a.Weight) })
	return heard
}

// pickPeaks keeps the strongest maxima that are narrow enough to be sines, and loud enough to be heard alone.
func (f *Finder) pickPeaks() {
	power := f.power
	f.peaks = f.peaks[:0]
	for bin := max(lobeBins+1, int(lowestHertz/f.binHertz)); bin < len(power)-lobeBins-1; bin++ {
		if !(power[bin] > power[bin-1] && power[bin] >= power[bin+1] && power[bin] > tonal*max(power[bin-3], power[bin+3])) {
			continue
		}
		shift, top := spectrum.Top(power[bin-1], power[bin], power[bin+1])
		p := Partial{Hertz: (float64(bin) + shift) * f.binHertz, Amplitude: math.Sqrt(top), bin: bin, level: fullScale + 10*math.Log10(top)}
		if p.level > Threshold(p.Hertz) {
			p.bark = barkOf(p.Hertz)
			f.peaks = append(f.peaks, p)
		}
	}
	slices.SortFunc(f.peaks, func(a, b Partial) int { return cmp.Compare(b.level, a.level) })
	f.peaks = f.peaks[:min(len(f.peaks), MaxPartials)]
}

// masking is the intensity, at a partial's place in the ear, of the other
// partials, of the noise in its critical band, and of the threshold of hearing.
func (f *Finder) masking(p *Partial) float64 {
	var others, noise float64
	for i := range f.peaks {
		other := &f.peaks[i]
		slope := 27.0 // dB per Bark, below the other partial
		if other.Hertz < p.Hertz {
			slope = 24 + 230/other.Hertz - 0.2*other.level
		}
		if other != p {
			others += math.Exp((other.level - slope*math.Abs(other.bark-p.bark)) * (math.Ln10 / 20))
		}
	}
	first, _ := slices.BinarySearch(f.barks, p.bark-0.5)
	for bin := first; bin < len(f.barks) && f.barks[bin] < p.bark+0.5; bin++ {
		noise += f.power[bin] / noiseBandwidth
	}
	return others*others + noise*math.Pow(10, fullScale/10) + math.Pow(10, Threshold(p.Hertz)/10)
}

// barkOf is Zwicker and Terhardt's critical-band rate.
func barkOf(hertz float64) float64 {
	return 13*math.Atan(0.00076*hertz) + 3.5*math.Atan(hertz*hertz/(7500*7500))
}

// Threshold is Terhardt's threshold of hearing, in dB of sound pressure.
func Threshold(hertz float64) float64 {
	k := hertz / 1000
	return 3.64*math.Pow(k, -0.8) - 6.5*math.Exp(-0.6*(k-3.3)*(k-3.3)) + 0.001*k*k*k*k
}

// dominance is how much a frequency counts towards pitch: 1 at 700 Hz, and less to each side.
func dominance(hertz float64) float64 {
	off := hertz/700 - 700/hertz
	return 1 / math.Sqrt(1+0.07*off*off)
}
