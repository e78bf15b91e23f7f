package scene

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// automation is the values that scripts give one key outside the scene, in order of time.
type automation struct {
	key   *patch.Param
	steps []modulation.Point
}

// setsOutside reports whether a cue sets a key of the automaton, the output or another layer.
func (c cue) setsOutside() bool { return c.Key != nil && c.Key.Table().Role != patch.Named }

// collectAutomation collects what scripts set outside the scene. The automaton works
// ahead of the sound, so those times must be known from the start.
func (c *graph) collectAutomation(named []*node) error {
	isStarted := map[*node]bool{}
	for _, n := range named {
		n.children(func(child *node, _ float64) { isStarted[child] = true })
	}
	for _, n := range named {
		if !slices.ContainsFunc(n.cues, cue.setsOutside) {
			continue
		}
		time, duration := n.shaping.Time.Of(c.Patch), n.shaping.Duration.Of(c.Patch)
		if isStarted[n] || time.Form != modulation.Constant || duration.Form != modulation.Constant {
			return c.blame(c.contents(n), errors.New("a script can set keys outside the scene only if nothing else starts it, and its time and duration are plain numbers"))
		}
		if slices.Contains(c.roots, n) {
			c.addAutomation(n, time.Value, duration.Value)
		}
	}
	return nil
}

func (c *graph) addAutomation(n *node, time, duration float64) {
	rate := float64(c.Rate)
	for _, one := range n.cues {
		seconds := math.Round(one.At*time*rate) / rate
		if !one.setsOutside() || duration > 0 && seconds >= duration {
			continue
		}
		at := slices.IndexFunc(c.automations, func(other automation) bool { return other.key == one.Key })
		if at < 0 {
			at, c.automations = len(c.automations), append(c.automations, automation{key: one.Key})
		}
		c.automations[at].steps = append(c.automations[at].steps, modulation.Point{Seconds: seconds, Value: one.Driver.Value})
	}
	for _, automation := range c.automations {
		slices.SortStableFunc(automation.steps, func(a, b modulation.Point) int { return cmp.Compare(a.Seconds, b.Seconds) })
	}
}

// Automate returns p as the automaton and the other layers are to play it: with
// what the scripts set, save for keys that the player has changed since.
// It may be called beside Mix.
func (l *Layer) Automate(p *patch.Patch) (_ *patch.Patch, err error) {
	for _, automation := range l.automations {
		if p.Has(automation.key.Table()) && p.Same(l.built, automation.key) {
			if p, err = p.Stepped(automation.key, automation.steps); err != nil {
				return nil, err
			}
		}
	}
	return p, nil
}
