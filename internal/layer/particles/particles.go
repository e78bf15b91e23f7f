// Package particles is the [particles] layer, Miranda's Chaosynth: each tick of
// the automaton starts one particle, with one sine for each region.
package particles

import (
	"fmt"
	"math"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	leastPool = 16      // particles
	mostPool  = 4096    // particles
	mostSines = 1 << 18 // partials times particles
)

// Layer plays the automaton's ticks.
type Layer struct {
	synth      *additive.Synth
	config     additive.Config
	onParticle func(*automaton.Tick, additive.Particle)
	notes      *notes // nil without a keyboard

	partials         []additive.Partial
	places           places
	amplitude, ratio memo
	serial           uint64
	release          int // of the last particle, in frames, which the next attack must match
	skipped          int64
}

// New makes the layer for a patch.
func New(setup layer.Setup) (layer.Layer, error) {
	config := additive.Config{
		Rate: setup.Rate, Layout: setup.Layout, Workers: setup.Workers, Kernel: setup.Kernel,
		Partials:  setup.Patch.Partials(),
		Particles: poolFor(setup.Patch, 2), // to spare a rebuild when a slider moves a little
	}
	synth, err := additive.New(config)
	if err != nil {
		return nil, err
	}
	var keyed *notes
	if setup.Keyed {
		if keyed, err = newNotes(synth, config); err != nil {
			synth.Close()
			return nil, err
		}
	}
	return &Layer{
		notes: keyed, synth: synth, config: config, onParticle: setup.OnParticle,
		partials:  make([]additive.Partial, config.Partials),
		places:    places{pans: make([]float64, config.Partials), surrounds: setup.Layout.Surrounds()},
		amplitude: newMemo(config.Partials, layer.Amplitude),
		ratio:     newMemo(config.Partials, layer.Ratio),
	}, nil
}

// poolFor is how many particles a patch can have sounding, times a margin.
func poolFor(p *patch.Patch, margin int) int {
	shortest, longest := patch.GridTick.Bounds(p)
	length := 2 * longest
	if !patch.ParticlesLength.IsAuto(p) {
		_, length = patch.ParticlesLength.Bounds(p)
	}
	return min(max(margin*(int(length/shortest)+2), leastPool), mostPool, mostSines/p.Partials())
}

// Fits implements layer.Fitter.
func (l *Layer) Fits(p *patch.Patch) bool {
	return p.Partials() <= l.config.Partials && poolFor(p, 1) <= l.config.Particles
}

// Mix implements layer.Layer.
func (l *Layer) Mix(out [][]float32, now *layer.Now) {
	if now.OnTick {
		particle := l.shape(now)
		particle.Partials = l.drawPartials(now)
		if !l.synth.Start(particle) {
			l.skipped++
		} else if l.onParticle != nil {
			l.onParticle(now.Tick, particle)
		}
		if l.notes != nil {
			l.notes.latest = particle
		}
		l.serial++
	}
	if l.notes != nil {
		l.skipped += l.notes.mix(out, now)
		return
	}
	l.synth.Mix(out, now.Frame)
}

// shape decides the particle's length and envelope.
func (l *Layer) shape(now *layer.Now) additive.Particle {
	grain, tick := now.Grain(l.serial, now.Frame), float64(now.Tick.Frames)
	frames := func(x float64) int { return max(int(math.Round(x)), 1) }
	particle := additive.Particle{
		Onset:    now.Frame,
		Envelope: granular.Envelope{Shape: patch.ParticlesEnvelope.Of(now.Patch)},
		Glide:    int(tick * now.Draw(patch.ParticlesGlide, grain)),
	}
	fade := now.Draw(patch.ParticlesFade, grain)
	attack := l.release
	l.release = 0
	switch {
	case !patch.ParticlesLength.IsAuto(now.Patch):
		particle.Length = frames(now.Rate * now.Draw(patch.ParticlesLength, grain))
		ramp := frames(fade * float64(particle.Length))
		particle.Envelope.Attack, particle.Envelope.Release = ramp, ramp
	case particle.Envelope.Shape == granular.Linear:
		// The release lies under the next attack, and the two sum to 1.
		l.release = frames(fade * tick)
		if attack == 0 {
			attack = l.release
		}
		particle.Length = frames(tick) + l.release
		particle.Envelope.Attack, particle.Envelope.Release = min(attack, frames(tick)), l.release
	default:
		particle.Length = frames(2 * tick) // at which Hann windows sum to 1
	}
	return particle
}

// drawPartials decides the partials.
func (l *Layer) drawPartials(now *layer.Now) []additive.Partial {
	tick := now.Tick
	partials := l.partials[:min(len(l.partials), len(tick.Frequencies))]
	pitch := layer.Ratio(now.Draw(patch.ParticlesPitch, now.Grain(l.serial, now.Frame)))
	placed, pans := patch.ParticlesPan.IsAuto(now.Patch), l.places.of(tick)
	grain := now.Grain(l.serial*uint64(len(tick.Frequencies)), now.Frame)
	for i := range partials {
		partial := additive.Partial{
			Frequency: tick.Frequencies[i] * pitch * l.ratio.of(i, now.Draw(patch.ParticlesTranspose, grain)),
			Amplitude: l.amplitude.of(i, now.Draw(patch.ParticlesAmplitudes, grain)),
			Pan:       pans[i],
		}
		if tick.ByState {
			partial.Amplitude *= tick.Shares[i]
		}
		if now.IsSilenced(i) || partial.Frequency >= now.Rate/2 {
			partial.Amplitude = 0
		}
		if !placed {
			partial.Pan = now.Draw(patch.ParticlesPan, grain)
		}
		partials[i] = partial
		grain.Serial++
	}
	return partials
}

// Report implements layer.Reporter.
func (l *Layer) Report() []string {
	if l.skipped == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d particles were skipped, since %d can sound at once; shorten particles.length", l.skipped, l.config.Particles)}
}

// Close implements layer.Layer.
func (l *Layer) Close() {
	l.synth.Close()
	if l.notes != nil {
		l.notes.close()
	}
}

// memo keeps each partial's last conversion, since most never change.
type memo struct {
	convert func(float64) float64
	last    []struct{ in, out float64 }
}

func newMemo(partials int, convert func(float64) float64) memo {
	m := memo{convert, make([]struct{ in, out float64 }, partials)}
	for i := range m.last {
		m.last[i].out = convert(0)
	}
	return m
}

func (m memo) of(partial int, in float64) float64 {
	last := &m.last[partial]
	if last.in != in {
		last.in, last.out = in, m.convert(in)
	}
	return last.out
}
