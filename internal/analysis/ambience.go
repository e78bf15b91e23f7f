package analysis

import (
	"slices"
)

const (
	// momentSeconds is the step in which the background's level is followed.
	momentSeconds = 0.05
	// A moment swells at swell times the power of the calmer ones, and is a burst at surge times.
	swell, surge = 4, 16
)

// ambience is the steady part of the background. It leaves out the moments
// that swell beside louder sines, which are their breath and echo, and any
// that surge or die away. An endless texture would repeat those at random.
func (j *job) ambience(sines [][]float32) [][]float32 {
	size := max(int(momentSeconds*j.rate), 2)
	own, foreground := make([]float64, len(j.rest[0])/size), make([]float64, len(j.rest[0])/size)
	for i := range own {
		for channel, samples := range j.rest {
			own[i] += energyOf(samples[i*size:][:size])
			foreground[i] += energyOf(sines[channel][i*size:][:size])
		}
	}
	if len(own) == 0 {
		return j.rest
	}
	calm := slices.Sorted(slices.Values(own))[len(own)/4]
	isSteady := func(i int) bool {
		if swell*own[i] < calm {
			return false
		}
		return own[i] <= swell*calm || own[i] <= surge*calm && own[i] > slices.Max(foreground[max(i-3, 0):min(i+4, len(own))])
	}
	kept, from := make([][]float32, len(j.rest)), 0
	for i := range len(own) + 1 {
		if i < len(own) && isSteady(i) {
			continue
		}
		if from == 0 && i == len(own) {
			return j.rest
		}
		for channel := range kept {
			kept[channel] = slices.Grow(kept[channel], len(j.rest[0])-len(kept[channel]))
		}
		if from < i {
			splice(kept, crop(j.rest, from*size, i*size), int(joinSeconds*j.rate)+1)
		}
		from = i + 1
	}
	return kept
}
