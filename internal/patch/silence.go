package patch

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// faintLevel is the gain in dB at or below which a key is blamed for silence.
const faintLevel = -80

// WhySilent returns what the keys show of why a patch has made no sound, or "".
func (p *Patch) WhySilent() string {
	var reasons []string
	for _, key := range []Number{OutputGain, ParticlesAmplitudes, StretchGain, CloudLevel, ExpanderLevel, WaterLevel} {
		if _, highest := key.Bounds(p); p.Has(key.Table()) && highest <= faintLevel {
			reasons = append(reasons, fmt.Sprintf("%s is at most %g dB", key.Param.Key, highest))
		}
	}
	for _, key := range []Number{CloudDensity, WaterFlow} {
		if _, highest := key.Bounds(p); p.Has(key.Table()) && highest == 0 && p.NoEffect(key.Param) == "" {
			reasons = append(reasons, key.Param.Key+" is 0")
		}
	}
	if p.Has(Particles) {
		if lowest := p.lowestPartial(); lowest >= OutputRate.Value(p)/2 {
			key := p.firstChanged(ParticlesPitch.Param, ParticlesTranspose.Param, TuningKey, OutputRate.Param)
			reasons = append(reasons, fmt.Sprintf("with this %s, the lowest partial is at %.0f Hz, and the sample rate carries up to %g Hz", key.Key, lowest, OutputRate.Value(p)/2))
		}
	}
	return strings.Join(reasons, "; ")
}

// lowestPartial is the least frequency in Hz that a particle can have without a note.
func (p *Patch) lowestPartial() float64 {
	pitch, _ := ParticlesPitch.Bounds(p)
	transpose, _ := ParticlesTranspose.Bounds(p)
	return slices.Min(p.StateFrequencies()) * math.Exp2((pitch+transpose)/12)
}

// firstChanged is firstSet for a stored patch too, which sets every key.
func (p *Patch) firstChanged(candidates ...*Param) *Param {
	return candidates[max(slices.IndexFunc(candidates, func(param *Param) bool { return !p.Same(Default(), param) }), 0)]
}
