package patch

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/internal/patch/tuning"
)

// NoScale is the word that takes the scale out of a tuning and leaves its range.
const NoScale = "no scale"

// tonality is a tuning as a musician says it: "D minor", "F#3 dorian", "D" or "minor".
// What it leaves out is "", and stays as it was.
type tonality struct{ root, octave, scale string }

var rootAndScale = regexp.MustCompile(`^([a-g][#♯b♭]?)(-?\d)?(?: (.+)|(m))?$`)

func parseTonality(text string) (t tonality, ok bool) {
	t.scale = strings.NewReplacer(" sharp", "#", "-sharp", "#", " flat", "b", "-flat", "b").Replace(normalise(text))
	if parts := rootAndScale.FindStringSubmatch(t.scale); parts != nil {
		if t = (tonality{parts[1], parts[2], parts[3]}); parts[4] != "" {
			t.scale = "minor"
		}
		if t.scale == "" {
			return t, t.octave == "" // with an octave it is one frequency
		}
	}
	return t, t.scale == NoScale || tuning.Named(t.scale) != nil
}

// expandTonality rewrites a tonality as { from, to, scale }. The range keeps
// its width, and its start moves to the root in the same octave.
func (p *Patch) expandTonality(n *node) {
	t, ok := parseTonality(n.text)
	if !ok || n.kind != stringNode {
		return
	}
	from, to := p.tuningRange()
	root := from
	if t.root != "" {
		root, _ = tuning.ParseNote(t.root + cmp.Or(t.octave, strconv.Itoa(tuning.NearestKey(from)/12-1))) // the pattern admits only notes
	}
	word := func(key, text string) *node { return &node{kind: stringNode, key: key, line: n.line, text: text} }
	items := []*node{word("from", tuning.NoteName(root)), word("to", tuning.NoteName(root*to/from))}
	switch before := p.written(TuningKey).node.field("scale"); {
	case t.scale == "" && before != nil:
		items = append(items, before.copy())
	case t.scale != "" && t.scale != NoScale:
		items = append(items, word("scale", tuning.Named(t.scale).Name()))
	}
	*n = node{kind: tableNode, key: n.key, line: n.line, items: items}
}

// tuningRange returns the ends of the tuning in Hz, at least an octave apart.
func (p *Patch) tuningRange() (from, to float64) {
	t := ParticlesFrequencies.Of(p)
	if from, to = t.From, t.To; to == 0 {
		frequencies := p.StateFrequencies()
		from, to = slices.Min(frequencies), slices.Max(frequencies)
	}
	if math.Abs(math.Log2(to/from)) < 1 {
		to = 2 * from
	}
	return from, to
}

// Tonality returns the tuning's root among tuning.PitchClasses, and the name
// of its scale: NoScale if it has none, and "" for a list or a scale without a name.
func (p *Patch) Tonality() (root, scale string) {
	from, _ := p.tuningRange()
	t := ParticlesFrequencies.Of(p)
	if scale = t.Scale.Name(); t.Scale == nil && t.List == nil {
		scale = NoScale
	}
	return tuning.PitchClasses[tuning.NearestKey(from)%12], scale
}

// setTuning gives the states their frequencies. A named scale switches
// particles.snap on, since the mean of its notes is not one of them, unless
// the same file or command line has set that key.
func (p *Patch) setTuning(n *node, from origin) error {
	p.expandTonality(n)
	if err := p.setKey(TuningKey.Key, n, from); err != nil {
		return err
	}
	scale, snap := n.field("scale"), p.written(ParticlesSnap.Param).origin
	if scale == nil || scale.kind != stringNode || !snap.isDefault && snap.name == from.name {
		return nil
	}
	return p.store(ParticlesSnap.Param, switchNode(true), from)
}

// NamesNoFile reports whether text is a value that the parameter can take without opening a file.
func (p *Param) NamesNoFile(text string) bool {
	_, isTonality := parseTonality(text)
	_, isPitch := pitch.quantity(stringOf(text))
	switch p {
	case TuningKey, WaterFrequencies.Param:
		return isTonality || isPitch
	case MIDIScale.Param:
		return tuning.Named(text) != nil
	}
	return p.Kind != TextKind || p.Unit == Seconds
}
