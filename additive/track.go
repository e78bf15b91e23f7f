package additive

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
)

// sine is the course of a partial's phase through a particle. A turn is 2^64,
// so the arithmetic wraps as phase does, and 0 is a crest.
type sine struct {
	phase uint64 // at the onset, had there been no glide
	step  uint64 // per frame, after the glide
	bend  uint64 // the change of step per frame of the glide, in two's complement
}

func (s sine) phaseAt(i instant) uint64 { return s.phase + i.age*s.step + i.bends*s.bend }
func (s sine) stepAt(i instant) uint64  { return s.step - i.glideLeft*s.bend }

// track is the latest partial at one index.
type track struct {
	sine              // step is 0 if the frequency cannot be played
	amplitude float32 // 0 if the partial is silent
	pan       float64
	placement placement // of pan, kept because pans seldom change
}

// tracks carries each partial from one particle to the next.
type tracks struct {
	layout    *granular.Layout
	nyquist   float64 // Hz
	stepPerHz float64
	timing    timing  // of the latest particle
	current   []track // its partials; the capacity is Config.Partials
}

func newTracks(c Config) *tracks {
	all, centre := make([]track, c.Partials), place(c.Layout, 0)
	for i := range all {
		all[i].placement = centre
	}
	return &tracks{layout: c.Layout, nyquist: float64(c.Rate) / 2, stepPerHz: 0x1p64 / float64(c.Rate), current: all[:0]}
}

// follow moves the tracks on to a particle and returns its timing.
func (t *tracks) follow(p Particle) timing {
	previous, next := t.timing, timingOf(p)
	first, last := max(previous.onset, next.onset), min(previous.end(), next.end())
	middle := first + (last-first)/2
	leaving, entering := previous.instant(middle-previous.onset), next.instant(middle-next.onset)
	handover := previous.instant(next.onset - previous.onset)

	continuing, bent := len(t.current), false
	t.current = t.current[:min(len(p.Partials), cap(t.current))]
	for i := range t.current {
		track, partial := &t.current[i], &p.Partials[i]
		phase, step, bend := firstPhase(i), t.step(partial.Frequency), uint64(0)
		if i < continuing && track.step != 0 && step != 0 {
			if next.glide > 0 {
				bend = uint64(int64(step-track.stepAt(handover)) / int64(next.glide))
				bent = bent || bend != 0
			}
			phase = track.phaseAt(leaving) - sine{0, step, bend}.phaseAt(entering)
		}
		track.phase, track.step, track.bend, track.amplitude = phase, step, bend, 0
		if level := math.Abs(partial.Amplitude); step != 0 && level > faintest && level < loudest {
			track.amplitude = float32(partial.Amplitude)
			if partial.Pan != track.pan {
				track.pan, track.placement = partial.Pan, place(t.layout, partial.Pan)
			}
		}
	}
	if !bent {
		next.glide = 0
	}
	t.timing = next
	return next
}

// Amplitudes outside these bounds count as silence, which keeps subnormal
// numbers and infinities out of the sums.
const faintest, loudest = 1e-12, 1e24

// step returns 0 for a frequency that cannot be played.
func (t *tracks) step(hz float64) uint64 {
	if step := hz * t.stepPerHz; hz > 0 && hz < t.nyquist && step < 0x1p63 {
		return uint64(int64(step))
	}
	return 0
}

// firstPhase starts partial 0 at a rising zero crossing, and spreads the rest
// by the square of their index, as Schroeder did for a low peak. Phases in even
// steps would line up into a click soon after, if the frequencies were too.
func firstPhase(index int) uint64 {
	const goldenTurn, threeQuarters = 0x9e3779b97f4a7c15, 3 << 62
	return threeQuarters + uint64(index)*uint64(index)*goldenTurn
}
