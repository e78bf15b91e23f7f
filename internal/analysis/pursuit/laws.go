package pursuit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/chaosynth/chaosynth/internal/analysis"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

// Distribution is the odds of equal bins from Min to Max.
type Distribution struct {
	Min, Max float64
	Weights  []float64 // the greatest is 1
	InRatios bool      // the bins have equal ratios
	Steps    bool      // each weight is for one value, the first Min and the last Max
}

// Laws describe grains without their times, so that a cloud of any density can follow them.
type Laws struct {
	Density float64 // grains a second
	// Frequency, in Hz, and Length, in seconds, are spaced in equal ratios. A
	// cloud draws them apart from the level, so they count by energy.
	Frequency, Length Distribution
	// Above Knee, in Hz, grains are to fall by 3 dB an octave, and are that much
	// more frequent. A faint treble would otherwise be a few loud grains.
	Knee float64
	// Level is in dB, shifted so that the cloud has the grains' power.
	Level Distribution
}

// Describe returns the laws of a template that has grains. The frequencies follow the
// spectrum of their sound, since the pursuit stops before it comes to the weaker bands.
func Describe(t *template.Template, spectrum analysis.Spectrum) Laws {
	count := len(t.Grains)
	lengths, levels, energies := make([]float64, count), make([]float64, count), make([]float64, count)
	var energy, power, timed float64 // timed over energy is the mean length that a cloud draws
	for i, g := range t.Grains {
		lengths[i], levels[i] = math.Log2(g.Length), 20*math.Log10(g.Amplitude)
		energies[i] = g.Amplitude * g.Amplitude * g.Length
		energy, power, timed = energy+energies[i], power+g.Amplitude*g.Amplitude, timed+energies[i]*g.Length
	}
	laws := Laws{
		Density:   float64(count) / t.Seconds(),
		Frequency: semitones(spectrum),
		Length:    tally(lengths, energies, 1).inRatios(),
		Level:     tally(levels, slices.Repeat([]float64{1}, count), 2),
	}
	shift := 10 * math.Log10(energy/(power*timed/energy))
	laws.Level.Min, laws.Level.Max = laws.Level.Min+shift, laws.Level.Max+shift
	laws.tilt()
	return laws
}

// semitones returns the power in each semitone that can be heard, less those at the ends that have next to none.
func semitones(spectrum analysis.Spectrum) Distribution {
	const lowestHz, highestHz, negligible = 20, 20_000, 1e-7
	edge := func(bin int) float64 { return lowestHz * math.Exp2(float64(bin)/12) }
	var powers []float64
	for bin := 0; edge(bin) < highestHz; bin++ {
		powers = append(powers, spectrum.Between(edge(bin), edge(bin+1)))
	}
	first, end, least := 0, len(powers), negligible*slices.Max(powers)
	for end-first > 2 && powers[first] < least {
		first++
	}
	for end-first > 2 && powers[end-1] < least {
		end--
	}
	return Distribution{Min: edge(first), Max: edge(end), Weights: powers[first:end], InRatios: true}
}

// tilt puts the knee at the median frequency, and adds the grains that the fall above it calls for.
func (l *Laws) tilt() {
	weights := l.Frequency.Weights
	whole, knee := floats.Sum(weights), 0
	for below := weights[0]; below < whole/2; below += weights[knee] {
		knee++
	}
	for bin := knee; bin < len(weights); bin++ {
		weights[bin] *= math.Exp2(float64(bin-knee) / 12)
	}
	l.Knee, l.Density = l.Frequency.Min*math.Exp2((float64(knee)+0.5)/12), l.Density*floats.Sum(weights)/whole
	floats.Scale(1/slices.Max(weights), weights)
}

func tally(values, weights []float64, step float64) Distribution {
	d := Distribution{Min: slices.Min(values), Steps: true}
	d.Weights = make([]float64, max(int(math.Round((slices.Max(values)-d.Min)/step))+1, 2))
	d.Max = d.Min + step*float64(len(d.Weights)-1)
	for i, value := range values {
		d.Weights[int(math.Round((value-d.Min)/step))] += weights[i]
	}
	greatest := slices.Max(d.Weights)
	for i := range d.Weights {
		d.Weights[i] /= greatest
	}
	return d
}

func (d Distribution) inRatios() Distribution {
	return Distribution{math.Exp2(d.Min), math.Exp2(d.Max), d.Weights, true, d.Steps}
}
