package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
)

const (
	usualWindow, shortestWindow = 0.046, 0.0029 // seconds
	// judgingWindow is the seconds of the spectra in which the trials are compared.
	judgingWindow = 0.023
	// Each window is tried on a fifth of the sound, but within these seconds.
	shortestTrial, longestTrial = 0.75, 1.5
	// halvingCost is how many dB less a window half as long must leave, since it resolves less.
	halvingCost = 1.0
	// doublingCost is the same for a window twice as long as the usual, since it smears onsets.
	doublingCost = 0.25
	// hopeless is the dB by which a window must lose for no shorter one to be tried.
	hopeless = 0.5
	// tonal is the most energy, as a share, that the usual window leaves of a sound of tones.
	tonal = 0.15
	// enough is the residue, in dB, below which a fit counts as perfect.
	enough = -25
)

// chooseWindow takes the given window, or tries several on the loudest part of
// the sound. Close partials need a long one, and a fast chirp a short one.
func (j *job) chooseWindow(source [][]float32) error {
	sizeOf := func(seconds float64) int { return 1 << int(max(math.Round(math.Log2(seconds*j.rate)), 5)) }
	longest, shortest, frames := sizeOf(usualWindow), sizeOf(shortestWindow), len(source[0])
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
	c := windowTrial{job: j, excerpt: loudestPart(source, length), judge: newSTFT(sizeOf(judgingWindow)), best: math.Inf(1)}
	c.whole = c.judge.magnitude(c.excerpt)
	c.run(longest, shortest)
	return nil
}

// windowTrial compares windows by what their tracks leave of an excerpt.
type windowTrial struct {
	*job
	excerpt     []float32
	judge       *stft
	whole, best float64 // the excerpt's magnitude, and the least score in dB
}

// run goes from the usual window down for as long as there is hope. Longer
// ones are tried only on a sound that is nearly all tones.
func (c *windowTrial) run(usual, shortest int) {
	_, rest := c.try(usual, 0)
	for size, cost := usual/2, halvingCost; size >= shortest && enough+cost < c.best; size, cost = size/2, cost+halvingCost {
		if left, _ := c.try(size, cost); left > c.best+hopeless {
			break
		}
	}
	if energyOf(rest) > tonal*energyOf(c.excerpt) || c.stft.size < usual/4 {
		return
	}
	for size, cost := 2*usual, doublingCost; size <= min(4*usual, len(c.excerpt)/3) && enough+cost < c.best; size, cost = 2*size, cost+doublingCost {
		c.try(size, cost)
	}
}

// try keeps a window if it does best. It returns what is left, in dB and as sound.
func (c *windowTrial) try(size int, cost float64) (left float64, rest []float32) {
	trial := job{Settings: c.Settings, ctx: c.ctx, rate: c.rate, stft: newSTFT(size), source: c.source, rest: [][]float32{slices.Clone(c.excerpt)}}
	trial.subtract(trial.findTracks())
	left = max(20*math.Log10(c.judge.magnitude(trial.rest[0])/c.whole), enough)
	if left+cost < c.best {
		c.stft, c.best = trial.stft, left+cost
	}
	return left, trial.rest[0]
}

// magnitude sums the magnitudes of a sound's spectra. Unlike energy, that
// counts many weak partials beside one strong one.
func (s *stft) magnitude(samples []float32) (sum float64) {
	for centre := 0; centre < len(samples); centre += s.size / 2 {
		for _, value := range s.spectrum(samples, centre) {
			sum += math.Sqrt(spectrum.Power(value))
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
