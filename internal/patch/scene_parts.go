package patch

import (
	"cmp"
	"errors"
	"slices"
)

const allowedPart = `the name of a template, loop, bag, timeline or script, a template's file, a sound file, a patch or "preset:NAME"`

// Part is something that a scene can start: a named table or, if Label is "", a source.
type Part struct {
	Label  string
	Source Source
}

// String is the part as a patch names it.
func (p Part) String() string {
	if p.Label == "" && p.Source.Kind == PresetSource {
		return "preset:" + p.Source.Name
	}
	return cmp.Or(p.Label, p.Source.Name)
}

// ParsePart reads the name of one of the patch's tables, or of a file relative to dir.
func (p *Patch) ParsePart(name, dir string) (Part, error) {
	part, _, err := p.FindPart(name, dir)
	return part, err
}

// FindPart is ParsePart with a notice, which is "" unless another file stands in for the one named.
func (p *Patch) FindPart(name, dir string) (part Part, notice string, err error) {
	n := &node{kind: stringNode, text: name}
	if part, err = decodePart(n, origin{fsys: p.fsys, dir: dir}); n.file != nil {
		notice = n.file.notice
	}
	if err == nil && part.Source.Name == "" && p.Labelled(part.Label) == nil {
		err = errors.New(p.unknownLabel(name))
	}
	return part, notice, err
}

// decodePart takes a bare word for a label. The empty string is no part.
func decodePart(n *node, from origin) (Part, error) {
	if n.kind == stringNode && (n.text == "" || bareKey.MatchString(n.text)) {
		return Part{Label: n.text}, nil
	}
	source, err := decodeSource(&Param{Allowed: allowedPart}, n, from)
	return Part{Source: source}, err
}

func decodeOptionalSource(param *Param, n *node, from origin) (Source, error) {
	if n.kind == stringNode && n.text == "" {
		return Source{}, nil
	}
	return decodeSource(param, n, from)
}

// decodeRoots returns nil for "auto".
func decodeRoots(_ *Param, n *node, from origin) ([]Part, error) {
	if n.kind == stringNode && n.text == "auto" {
		return nil, nil
	}
	parts := []Part{}
	for _, item := range n.listed() {
		part, err := requiredPart(item, item, from)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return parts, nil
}

// listed takes a lone value for a list of one.
func (n *node) listed() []*node {
	if n.kind == arrayNode {
		return n.items
	}
	return []*node{n}
}

func requiredPart(n, within *node, from origin) (Part, error) {
	if n == nil || n.kind == stringNode && n.text == "" {
		return Part{}, within.wrong("%s needs a template: %s", within.brief(), allowedPart)
	}
	return decodePart(n, from)
}

// Cue is an event of a timeline.
type Cue struct {
	At       float64 // seconds
	Part     Part
	Gain     float64 // dB
	Pan      float64
	Time     float64 // a factor
	Pitch    float64 // semitones
	Duration float64 // seconds; 0 is to its own end
}

var cueMoment = part(Seconds, 0, 30*MaxSeconds)

// node has the cue's keys, but for those that have their defaults.
func (c Cue) node() *node {
	n := &node{kind: tableNode, items: []*node{field("at", cueMoment.numberNode(c.At)), {kind: stringNode, key: "template", text: c.Part.String()}}}
	add := func(key Number, value, usual float64) {
		if value != usual {
			n.items = append(n.items, field(key.Name(), key.numberNode(value)))
		}
	}
	keys := TimelineShaping
	add(keys.Gain, c.Gain, 0)
	add(keys.Pan, c.Pan, 0)
	add(keys.Time, c.Time, 1)
	add(keys.Pitch, c.Pitch, 0)
	add(keys.Duration, c.Duration, 0)
	return n
}

// String writes the cue as TOML.
func (c Cue) String() string { return c.node().String() }

// CueSetting gives the timeline with a label these events, and makes it if it is new.
func CueSetting(label string, cues []Cue) Setting {
	events := &node{kind: arrayNode, key: "events"}
	for _, cue := range cues {
		events.items = append(events.items, cue.node())
	}
	return Setting{Key: "timeline." + label, typed: &node{kind: tableNode, items: []*node{events}}}
}

func decodeCues(param *Param, n *node, from origin) ([]Cue, error) {
	cues, keys := make([]Cue, len(n.listed())), param.Table().Family.Params()
	number := func(table *node, name string, fallback float64) (float64, error) {
		return keys[slices.IndexFunc(keys, func(key *Param) bool { return key.Name() == name })].optional(table, name, fallback)
	}
	for i, item := range n.listed() {
		if item.kind != tableNode {
			return nil, param.refuse(item)
		}
		var errs [8]error
		c := &cues[i]
		errs[0] = item.only("at", "template", "gain", "pan", "time", "pitch", "duration")
		c.Part, errs[1] = requiredPart(item.field("template"), item, from)
		c.At, errs[2] = cueMoment.optional(item, "at", 0)
		c.Gain, errs[3] = number(item, "gain", 0)
		c.Pan, errs[4] = number(item, "pan", 0)
		c.Time, errs[5] = number(item, "time", 1)
		c.Pitch, errs[6] = number(item, "pitch", 0)
		c.Duration, errs[7] = number(item, "duration", 0)
		if err := cmp.Or(errs[:]...); err != nil {
			return nil, err
		}
	}
	return cues, nil
}

// Choice is one thing in a bag.
type Choice struct {
	Part       Part
	Likelihood float64
	Randomness float64 // octaves by which time and pitch stray to each side
	Once       bool
}

func decodeChoices(_ *Param, n *node, from origin) ([]Choice, error) {
	choices := make([]Choice, len(n.listed()))
	for i, item := range n.listed() {
		var errs [5]error
		c, name := &choices[i], item
		if item.kind == tableNode {
			name, errs[0] = item.field("template"), item.only("template", "likelihood", "randomness", "once")
		}
		c.Part, errs[1] = requiredPart(name, item, from)
		c.Likelihood, errs[2] = weight.optional(item, "likelihood", 1)
		c.Randomness, errs[3] = part("octaves", 0, 6).optional(item, "randomness", 0)
		if once := item.field("once"); once != nil {
			c.Once, errs[4] = once.boolean()
		}
		if err := cmp.Or(errs[:]...); err != nil {
			return nil, err
		}
	}
	return choices, nil
}

// Nearest returns the entry of a pitch or time table that is nearest to value, or value if it has none.
func Nearest(table []float64, value float64) float64 {
	nearest := value
	for i, entry := range table {
		if i == 0 || max(entry-value, value-entry) < max(nearest-value, value-nearest) {
			nearest = entry
		}
	}
	return nearest
}

// Cues returns a timeline's events in order, moved to its time table.
func (p *Patch) Cues(timeline *Table) []Cue {
	cues, times := slices.Clone(TimelineEvents.In(timeline).Of(p)), TimelineTimes.In(timeline).Of(p)
	for i := range cues {
		cues[i].At = Nearest(times, cues[i].At)
	}
	slices.SortStableFunc(cues, func(a, b Cue) int { return cmp.Compare(a.At, b.At) })
	return cues
}
