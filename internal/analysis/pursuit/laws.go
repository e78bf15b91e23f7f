package pursuit

import (
	"math"
	"slices"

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
	// cloud draws them apart from the level, so each grain counts by its energy
	// and the cloud keeps the sound's spectrum.
	Frequency, Length Distribution
	// Level is in dB, shifted so that the cloud has the grains' power.
	Level Distribution
}

// Describe returns the laws of a template that has grains.
func Describe(t *template.Template) Laws {
	count := len(t.Grains)
	hertz, lengths, levels, energies := make([]float64, count), make([]float64, count), make([]float64, count), make([]float64, count)
	var energy, power, timed float64 // timed over energy is the mean length that a cloud draws
	for i, g := range t.Grains {
		hertz[i], lengths[i], levels[i] = math.Log2(g.Hertz), math.Log2(g.Length), 20*math.Log10(g.Amplitude)
		energies[i] = g.Amplitude * g.Amplitude * g.Length
		energy, power, timed = energy+energies[i], power+g.Amplitude*g.Amplitude, timed+energies[i]*g.Length
	}
	laws := Laws{
		Density:   float64(count) / t.Seconds(),
		Frequency: tally(hertz, energies, 1.0/12).inBins().inRatios(),
		Length:    tally(lengths, energies, 1).inRatios(),
		Level:     tally(levels, slices.Repeat([]float64{1}, count), 2),
	}
	shift := 10 * math.Log10(energy/(power*timed/energy))
	laws.Level.Min, laws.Level.Max = laws.Level.Min+shift, laws.Level.Max+shift
	return laws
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

// inBins spreads each step over the values that were nearest to it.
func (d Distribution) inBins() Distribution {
	half := (d.Max - d.Min) / float64(2*len(d.Weights)-2)
	return Distribution{Min: d.Min - half, Max: d.Max + half, Weights: d.Weights}
}

func (d Distribution) inRatios() Distribution {
	return Distribution{math.Exp2(d.Min), math.Exp2(d.Max), d.Weights, true, d.Steps}
}
