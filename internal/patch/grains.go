package patch

import (
	"cmp"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Envelope is a grain's outline: a Contour, or else the sound file that holds one.
type Envelope struct {
	Contour granular.Contour
	File    string
}

// decodeEnvelopes reads one envelope or a list of them.
func decodeEnvelopes(param *Param, n *node, from origin) ([]Envelope, error) {
	items := []*node{n}
	if n.kind == arrayNode && len(n.items) > 0 && !isBreakpoints(n) {
		items = n.items
	}
	list := make([]Envelope, len(items))
	for i, item := range items {
		var err error
		switch {
		case isBreakpoints(item):
			list[i].Contour.Table, err = decodeOutline(item)
		case item.kind == stringNode:
			list[i], err = decodeNamedEnvelope(param, item, from)
		default:
			err = param.refuse(item)
		}
		if err != nil {
			return nil, err
		}
	}
	return list, nil
}

func isBreakpoints(n *node) bool {
	return n.kind == arrayNode && len(n.items) > 0 && len(n.items[0].items) > 0 && n.items[0].items[0].kind == numberNode
}

func decodeNamedEnvelope(param *Param, n *node, from origin) (Envelope, error) {
	if shape := slices.Index(envelopeNames, strings.ToLower(n.text)); shape >= 0 {
		return Envelope{Contour: granular.Contour{Shape: granular.Shape(shape)}}, nil
	}
	path, err := from.path(n)
	if err != nil {
		return Envelope{}, n.wrong("%v%s; it takes %s", err, suggest(n.text, envelopeNames), param.Allowed)
	}
	return Envelope{File: path}, nil
}

func decodeOutline(n *node) (*granular.Table, error) {
	points := make([]granular.Breakpoint, len(n.items))
	for i, pair := range n.items {
		if pair.kind != arrayNode || len(pair.items) != 2 {
			return nil, pair.wrong("%s is not a pair of a place and a gain, as in [0.5, 1]", pair.brief())
		}
		place, badPlace := part("", 0, 1e9).scalar(pair.items[0])
		gain, badGain := part("", -1, 1).scalar(pair.items[1])
		if err := cmp.Or(badPlace, badGain); err != nil {
			return nil, err
		}
		points[i] = granular.Breakpoint{Time: place, Gain: gain}
	}
	return granular.NewBreakpointTable(points)
}

// ListedGrain is one grain that a patch spells out.
type ListedGrain struct {
	Seconds float64
	Values  []GrainValue
}

// GrainValue is a constant that stands in for a key's driver.
type GrainValue struct {
	Key    Number
	Driver *modulation.Driver
}

// decodeListedGrains returns the grains in order of time.
func decodeListedGrains(param *Param, n *node, _ origin) ([]ListedGrain, error) {
	if n.kind != arrayNode {
		return nil, param.refuse(n)
	}
	names := []string{"at"}
	for _, key := range grainKeys {
		names = append(names, key.Name())
	}
	grains := make([]ListedGrain, len(n.items))
	for i, item := range n.items {
		if item.field("at") == nil {
			return nil, param.refuse(item)
		}
		err := item.only(names...)
		if err == nil {
			grains[i], err = decodeListedGrain(item)
		}
		if err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(grains, func(a, b ListedGrain) int { return cmp.Compare(a.Seconds, b.Seconds) })
	return grains, nil
}

func decodeListedGrain(n *node) (grain ListedGrain, err error) {
	for _, key := range grainKeys {
		if field := n.field(key.Name()); field != nil {
			value, err := key.scalar(field)
			if err != nil {
				return grain, err
			}
			grain.Values = append(grain.Values, GrainValue{key, &modulation.Driver{Value: value}})
		}
	}
	grain.Seconds, err = moment.scalar(n.field("at"))
	return grain, err
}
