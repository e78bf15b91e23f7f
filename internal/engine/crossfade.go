package engine

import (
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

// crossfadeSeconds is how long a layer or a whole patch takes to replace another.
const crossfadeSeconds = 0.04

// crossfade is how far something has come in or gone out. Its zero value is about to come in.
type crossfade struct {
	ramp    fade.Ramp
	dip     float32 // how far short of 1 it stays, during a morph
	leaving bool
}

var fullyIn = crossfade{ramp: fade.Ramp{Progress: 1}}

func (c *crossfade) isOver() bool { return c.leaving && c.ramp.Progress == 0 }

// add fades sound in place, and adds it to out.
func (c *crossfade) add(out, sound [][]float32, rate int) {
	goal := 1 - c.dip
	if c.leaving {
		goal = 0
	}
	c.ramp.Apply(sound, goal, crossfadeSeconds*float32(rate))
	planar.Add(out, sound, 0)
}
