package automaton

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Settings is a patch, with what the automaton derives from it worked out
// ahead, off the audio path.
type Settings struct {
	reading                patch.Reading
	controlled             bool // a key that shapes the ticks may follow a MIDI controller
	patch                  *patch.Patch
	frequencies            []float64 // by state
	pitches                []float64 // the same, rising
	firingCells            bool
	levels, shares, firing bool
}

// Prepare works out the settings for a patch.
func Prepare(p *patch.Patch) *Settings {
	s := &Settings{patch: p, reading: p.Reading(), controlled: p.Uses(modulation.Controller), frequencies: p.StateFrequencies()}
	s.Serve(p)
	s.pitches = slices.Sorted(slices.Values(s.frequencies))
	return s
}

// Serve adds to the ticks what a patch follows: the settings' own, or one that sounds beside it.
func (s *Settings) Serve(p *patch.Patch) {
	s.levels, s.firing, s.shares = s.levels || p.UsesLevels(), s.firing || p.UsesFiring(), s.shares || p.Uses(modulation.Histogram)
	s.firingCells = s.firingCells || p.UsesFiringCells()
}

// SameTicks reports whether two patches make the same ticks of one grid.
func SameTicks(a, b *patch.Patch) bool {
	s, t := Prepare(a), Prepare(b)
	differs := func(param *patch.Param) bool { return !a.Same(b, param) }
	return s.reading == t.reading && s.levels == t.levels && s.shares == t.shares && s.firing == t.firing && s.firingCells == t.firingCells &&
		slices.Equal(s.frequencies, t.frequencies) && !slices.ContainsFunc(append(patch.Grid.Params(), s.reading.Probe.Param), differs)
}
