package export

import (
	"cmp"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/salience"
	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

const (
	// hearingSeconds is about how long the ear sums energy.
	hearingSeconds = 0.2
	// eventPreference, 10 dB, favours sines over a transient: they have a pitch, and stretch and transpose cleanly.
	eventPreference = 10
)

// mostSalient returns the event or transient that a listener would pick out, and false if there is none.
func (s templateSet) mostSalient() (named, bool) {
	candidates := slices.Concat(s.events, s.hits)
	if len(candidates) == 0 {
		return named{}, false
	}
	merits := map[*template.Template]float64{}
	for _, t := range s.events {
		merits[t.Template] = eventPreference * loudestSpan(eventPowers(t.Template), t.Hop)
	}
	for _, t := range s.hits {
		merits[t.Template] = loudestSpan(soundPowers(t.Sound.Channels[0], t.Sound.Rate))
	}
	return slices.MaxFunc(candidates, func(a, b named) int { return cmp.Compare(merits[a.Template], merits[b.Template]) }), true
}

// sensitivity weights a power by the threshold of hearing at its frequency.
func sensitivity(hertz float64) float64 { return math.Pow(10, -salience.Threshold(max(hertz, 1))/10) }

// eventPowers returns the weighted power at each hop of a template of sines.
func eventPowers(t *template.Template) []float64 {
	powers := make([]float64, t.Hops())
	for _, track := range t.Tracks {
		for i, amplitude := range track.Amplitudes {
			powers[track.Start+i] += float64(amplitude*amplitude) / 2 * sensitivity(float64(track.Hertz[i]))
		}
	}
	return powers
}

// soundPowers returns the weighted power of a sound at steps of hop seconds.
func soundPowers(samples []float32, rate int) (powers []float64, hop float64) {
	size := spectrum.SizeNear(0.02 * float64(rate))
	analyser, weights := spectrum.New(spectrum.Hann(size, 4/float64(size))), make([]float64, size/2+1)
	for bin := range weights {
		weights[bin] = sensitivity(float64(bin*rate)/float64(size)) / 3 // a sine's bins sum to three times its power
	}
	for start := -size * 3 / 4; start < len(samples); start += size / 4 {
		power := 0.0
		for bin, value := range analyser.Analyse(samples, start) {
			power += weights[bin] * spectrum.Power(value)
		}
		powers = append(powers, power)
	}
	return powers, float64(size/4) / float64(rate)
}

// loudestSpan is the most energy within hearingSeconds, of powers that are hop seconds apart.
func loudestSpan(powers []float64, hop float64) (most float64) {
	span, sum := max(int(hearingSeconds/hop), 1), 0.0
	for i, power := range powers {
		if sum += power; i >= span {
			sum -= powers[i-span]
		}
		most = max(most, sum*hop)
	}
	return most
}
