package engine

import "math"

// fadeSeconds is the crossfade when a layer or a whole patch is replaced.
const fadeSeconds = 0.04

// fade is how far something has come in or gone out. Its zero value is about to come in.
type fade struct {
	progress float32 // 0 out to 1 in
	dip      float32 // how far short of 1 it stays, during a morph
	leaving  bool
}

var fullyIn = fade{progress: 1}

func (f *fade) isOver() bool { return f.leaving && f.progress == 0 }

// progressFor returns the progress at which add has a gain.
func progressFor(gain float64) float32 { return float32(0.5 - math.Sin(math.Asin(1-2*gain)/3)) }

// add mixes sound into out under the fade, and moves the fade on.
func (f *fade) add(out, sound [][]float32, rate int) {
	step := 1 / (fadeSeconds * float32(rate))
	goal := 1 - f.dip
	if f.leaving {
		goal = 0
	}
	progress := f.progress
	for channel, samples := range sound {
		progress = f.progress
		for i, sample := range samples {
			progress = min(max(goal, progress-step), progress+step)
			out[channel][i] += sample * progress * progress * (3 - 2*progress)
		}
	}
	f.progress = progress
}
