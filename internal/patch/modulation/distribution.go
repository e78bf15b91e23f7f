package modulation

import (
	"errors"
	"sort"
)

// Distribution is a row of equal bins, each as likely as its weight.
type Distribution struct {
	Seconds float64 // when a morph reaches it
	Weights []float64
	sums    []float64 // running, ending in 1
}

// NewDistribution takes weights that are not negative.
func NewDistribution(seconds float64, weights []float64) (Distribution, error) {
	sums, total := make([]float64, len(weights)), 0.0
	for i, weight := range weights {
		total += weight
		sums[i] = total
	}
	if total == 0 {
		return Distribution{}, errors.New("at least one weight must be above 0")
	}
	for i := range sums {
		sums[i] /= total
	}
	return Distribution{Seconds: seconds, Weights: weights, sums: sums}, nil
}

// quantile maps a uniform chance to a place from 0 to 1.
func (d Distribution) quantile(chance float64, steps bool) float64 {
	bin := sort.Search(len(d.sums)-1, func(i int) bool { return d.sums[i] > chance })
	if steps {
		return float64(bin) / float64(max(len(d.sums)-1, 1))
	}
	below := 0.0
	if bin > 0 {
		below = d.sums[bin-1]
	}
	return (float64(bin) + (chance-below)/(d.sums[bin]-below)) / float64(len(d.sums))
}

// weighted draws a place. A morph slides each quantile, so that a peak travels
// to its new place; with steps, where nothing lies between, the odds fade over.
func (d *Driver) weighted(seconds float64, dice Stream) float64 {
	all := d.Distributions
	before, after, place := locate(len(all), seconds, func(i int) float64 { return all[i].Seconds })
	chance := dice.At(0)
	from := all[before].quantile(chance, d.Steps)
	if place == 0 {
		return from
	}
	to := all[after].quantile(chance, d.Steps)
	switch {
	case !d.Steps:
		return from + (to-from)*place
	case dice.At(1) < place:
		return to
	}
	return from
}

// pickShare draws a state by its share and returns its place from 0 to 1.
func pickShare(shares []float64, chance float64) float64 {
	picked := 0
	for state, share := range shares {
		if share > 0 && chance >= 0 {
			picked, chance = state, chance-share
		}
	}
	return float64(picked) / float64(max(len(shares)-1, 1))
}
