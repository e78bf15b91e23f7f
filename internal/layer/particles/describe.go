package particles

import (
	"fmt"
	"math"
	"strings"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// character is what a description is made of.
type character struct {
	recipe.Movement
	tick     float64 // seconds
	overlap  float64 // a particle's length in ticks
	glide    float64 // ticks
	partials int
	struck   bool   // particles start at once and decay
	scale    string // its name, if partials keep to one
	grid     bool   // whether the automaton plays any part
	sines    bool   // whether it plays particles, and not only other layers
}

func describe(p *patch.Patch, m recipe.Movement) recipe.Character {
	c := character{
		Movement: m, tick: recipe.Typical(patch.GridTick, p), overlap: 1, glide: recipe.Typical(patch.ParticlesGlide, p),
		partials: p.Partials(), struck: patch.ParticlesEnvelope.Of(p) == granular.Decay,
		grid: p.UsesGrid(), sines: p.Has(patch.Particles),
	}
	c.Centre += 100 * (recipe.Typical(patch.ParticlesPitch, p) + recipe.Typical(patch.ParticlesTranspose, p))
	if !patch.ParticlesLength.IsAuto(p) {
		c.overlap = recipe.Typical(patch.ParticlesLength, p) / c.tick
	}
	if patch.ParticlesSnap.Of(p) && patch.ParticlesFrequencies.Of(p).Scale != nil {
		c.scale = "a scale"
		for _, known := range scales {
			if strings.Contains(p.Text(patch.ParticlesFrequencies.Param), known.cents) {
				c.scale = known.name
			}
		}
	}
	return recipe.Character{Movement: m, Name: c.name(), Summary: c.summary(), Traits: c.traits(), Appeal: c.appeal()}
}

func (c character) traits() []float64 {
	either := func(is bool) float64 {
		if is {
			return 1
		}
		return 0
	}
	return []float64{
		math.Log2(c.tick) / 1.2,
		c.Centre / 1500,
		c.Spread / 900,
		math.Log2(1+c.Motion) / 2.5,
		c.Novelty / (1 + c.Motion),
		math.Log2(float64(c.partials)) / 1.8,
		math.Log2(c.overlap) / 1.2,
		1.8 * min(c.glide, 1),
		1.5 * either(c.struck),
		either(c.scale != ""),
	}
}

// appeal falls from 1 for a sound that is shrill or muddy, narrow, nearly a
// loop, or a mere flipping between extremes. Without it, those that differ most
// would be just these.
func (c character) appeal() float64 {
	if !c.grid {
		return 1
	}
	const (
		low, high             = 220, 1600      // Hz
		wide, fresh, restless = 700, 120, 1500 // cents of spread, novelty and motion
	)
	reaching := func(share float64) float64 { return 0.5 + 0.5*min(share, 1) }
	octavesOut := max(math.Log2(low/c.hertz()), math.Log2(c.hertz()/high), 0)
	return math.Pow(0.7, octavesOut) * reaching(c.Spread/wide) * reaching(c.Novelty/fresh) * reaching(restless/(1+c.Motion))
}

func (c character) hertz() float64 { return math.Exp2(c.Centre / 1200) }

// name is two words: the register and the kind.
func (c character) name() string {
	if !c.sines {
		return "variation"
	}
	registers := []string{"deep", "low", "warm", "clear", "bright", "glassy"} // an octave each, from 80 Hz
	return registers[min(max(int(math.Log2(c.hertz()/80)), 0), len(registers)-1)] + " " + c.kind()
}

func (c character) kind() string {
	switch glides, rings, slow := c.glide >= 0.4, c.overlap >= 2.5, c.tick >= 0.15; {
	case c.tick < 0.022:
		return "swarm"
	case c.struck && glides:
		return "bubbles"
	case c.struck && rings:
		return "bells"
	case c.struck:
		return "drips"
	case rings && slow:
		return "pad"
	case rings:
		return "shimmer"
	case glides && slow:
		return "tides"
	case c.tick >= 0.06 && !glides:
		return "steps"
	}
	return "liquid"
}

// summary describes the sound by its measurements.
func (c character) summary() string {
	if !c.grid {
		return "the automaton plays no part."
	}
	if !c.sines {
		return fmt.Sprintf("the automaton moves every %.5g ms.", 1000*c.tick)
	}
	partials, tuning := fmt.Sprintf("%d partials", c.partials), ""
	if c.partials == 1 {
		partials = "1 partial"
	}
	if c.scale != "" {
		tuning = ", tuned to " + c.scale
	}
	return fmt.Sprintf("%s around %.0f Hz, moving every %.5g ms%s.", partials, c.hertz(), 1000*c.tick, tuning)
}
