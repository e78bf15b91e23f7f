package analysis

import (
	"fmt"
	"math"
	"slices"
)

const (
	longestWindow, shortestWindow = 0.046, 0.0029 // seconds
	// judgingWindow is the seconds of the spectra in which the trials are compared.
	judgingWindow = 0.023
	// Each window is tried on a fifth of the sound, but within these seconds.
	shortestTrial, longestTrial = 0.75, 1.5
	// halvingCost is how many dB less a window half as long must leave, since it resolves less.
	halvingCost = 1
	// enough is the residue, in dB, below which a fit counts as perfect.
	enough = -25
)

// chooseWindow takes the given window, or tries five on the loudest part of
// the sound. Close partials need a long one, and a fast chirp a short one.
func (j *job) chooseWindow(source [][]float32) error {
	sizeOf := func(seconds float64) int { return 1 << int(max(math.Round(math.Log2(seconds*j.rate)), 5)) }
	longest, shortest, frames := sizeOf(longestWindow), sizeOf(shortestWindow), len(source[0])
	if j.Window != 0 {
		longest, shortest = sizeOf(j.Window.Seconds()), sizeOf(j.Window.Seconds())
	}
	if frames < shortest {
		return fmt.Errorf("%.3g ms of sound is shorter than one frame of the analysis, which takes %.3g ms", 1000*float64(frames)/j.rate, 1000*float64(shortest)/j.rate)
	}
	for longest > frames {
		longest /= 2
	}
	if j.stft = newSTFT(longest); longest == shortest {
		return nil
	}
	length := min(max(frames/5, int(shortestTrial*j.rate)), int(longestTrial*j.rate))
	excerpt, best, judge := loudestPart(source, length), math.Inf(1), newSTFT(sizeOf(judgingWindow))
	whole := judge.magnitude(excerpt)
	for size, cost := longest, 0.0; size >= shortest && enough+cost < best; size, cost = size/2, cost+halvingCost {
		trial := job{Settings: j.Settings, ctx: j.ctx, rate: j.rate, stft: newSTFT(size), rest: [][]float32{slices.Clone(excerpt)}}
		trial.subtract(trial.findTracks())
		if score := max(20*math.Log10(judge.magnitude(trial.rest[0])/whole), enough) + cost; score < best {
			j.stft, best = trial.stft, score
		}
	}
	return nil
}

// magnitude sums the magnitudes of a sound's spectra. Unlike energy, that
// counts many weak partials beside one strong one.
func (s *stft) magnitude(samples []float32) (sum float64) {
	for centre := 0; centre < len(samples); centre += s.size / 2 {
		for _, value := range s.spectrum(samples, centre) {
			sum += math.Sqrt(square(value))
		}
	}
	return sum
}

// loudestPart returns the stretch with the most energy, in mono.
func loudestPart(source [][]float32, length int) []float32 {
	length = min(length, len(source[0]))
	start, most := 0, 0.0
	for from := 0; from+length <= len(source[0]); from += length/2 + 1 {
		energy := 0.0
		for _, samples := range source {
			energy += energyOf(samples[from : from+length])
		}
		if energy > most {
			start, most = from, energy
		}
	}
	return Mono(crop(source, start, start+length))
}
