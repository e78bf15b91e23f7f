package patch

import (
	"math"
	"slices"
	"strconv"
	"time"
)

// Setting gives one key a value. A key that is a table's name takes true or
// false, which adds or removes that layer, or an inline table of its keys.
//
// Value is for what a person has typed. A program has the Set methods of
// [Param], whose values are never parsed.
type Setting struct {
	Key    string
	Value  string // TOML, with quotes optional on strings
	Origin string // what an error calls it

	typed *node // in place of Value
}

// node returns the value, for a decoder to keep and perhaps to rewrite.
func (s Setting) node() (*node, error) {
	if s.typed != nil {
		return s.typed.copy(), nil
	}
	return parseValue(s.Value)
}

// SetNumber takes a number in the parameter's unit, and rounds it if the parameter is whole.
func (p *Param) SetNumber(number float64) Setting {
	return Setting{Key: p.Key, typed: p.numberNode(number)}
}

// SetNumbers takes a list of such numbers.
func (p *Param) SetNumbers(numbers []float64) Setting {
	return Setting{Key: p.Key, typed: p.listNode(numbers)}
}

// SetSwitch takes true or false.
func (p *Param) SetSwitch(on bool) Setting { return Setting{Key: p.Key, typed: switchNode(on)} }

// SetString takes a choice, a file's name or any other text, as it stands.
func (p *Param) SetString(text string) Setting {
	return Setting{Key: p.Key, typed: &node{kind: stringNode, text: text}}
}

// SetTyped takes what a person has typed beside a display in milliseconds: a
// time without a unit is in those, in a list or a range too.
func (p *Param) SetTyped(text string) Setting {
	n, err := parseValue(text)
	if err != nil || p.Kind != NumberKind || p.Unit != Seconds {
		return Setting{Key: p.Key, Value: text}
	}
	n.assumeMilliseconds()
	return Setting{Key: p.Key, typed: n}
}

func (n *node) assumeMilliseconds() {
	if _, isBare := parseNumber(normalise(n.text), "", ""); isBare {
		n.kind, n.text = stringNode, n.text+"ms"
	}
	for _, item := range n.items {
		if n.kind == arrayNode || item.key == "min" || item.key == "max" {
			item.assumeMilliseconds()
		}
	}
}

// SetDefault gives the parameter its default.
func (p *Param) SetDefault() Setting { return Setting{Key: p.Key, Value: p.Default} }

// SetWeights has the parameter drawn at random, by weights that are spread evenly from low to high.
func (p *Param) SetWeights(low, high float64, weights []float64) Setting {
	return p.setRange(low, high, field("weights", weight.listNode(weights)))
}

// SetController has the parameter follow a MIDI controller over the range of its slider.
func (p *Param) SetController(controller int) Setting {
	fields := []*node{field("cc", numberOf(float64(controller)))}
	if p.Log && p.Slider[0] > 0 {
		fields = append(fields, field("curve", &node{kind: stringNode, text: "log"}))
	}
	return p.setRange(p.Slider[0], p.Slider[1], fields...)
}

func (p *Param) setRange(low, high float64, others ...*node) Setting {
	limits := []*node{field("min", p.numberNode(low)), field("max", p.numberNode(high))}
	return Setting{Key: p.Key, typed: &node{kind: tableNode, items: append(limits, others...)}}
}

// SetPresent switches a layer or an effect on or off.
func (t *Table) SetPresent(on bool) Setting { return Setting{Key: t.Name, typed: switchNode(on)} }

// Setting returns the value that the patch gives a key that names no file, for another patch.
func (p *Patch) Setting(param *Param) Setting {
	value := p.written(param).node.copy()
	value.line = 0
	return Setting{Key: param.Key, typed: value}
}

// Number returns a constant's value, a choice's index, or 1 or 0 for a switch.
func (p *Patch) Number(param *Param) float64 {
	switch text := p.written(param).node.text; {
	case param.Kind == NumberKind:
		return p.drivers[param.slot.Index].Value
	case param.Kind == ChoiceKind:
		return float64(slices.Index(param.Choices, text))
	case param.Kind == SwitchKind && text == "true":
		return 1
	}
	return 0
}

func field(key string, n *node) *node {
	n.key = key
	return n
}

func switchNode(on bool) *node { return &node{kind: boolNode, text: strconv.FormatBool(on)} }

// numberNode rounds a time to the nanosecond, as its text does, so that a saved patch has the same value.
func (p *Param) numberNode(value float64) *node {
	if p.Whole {
		value = math.Round(value)
	}
	if p.Unit != Seconds || !(math.Abs(value) < math.MaxInt64/1e9) {
		return numberOf(value)
	}
	return &node{kind: stringNode, text: p.spell(value), value: time.Duration(math.Round(value * 1e9)).Seconds(), typed: true}
}

func (p *Param) listNode(values []float64) *node {
	list := &node{kind: arrayNode}
	for _, value := range values {
		list.items = append(list.items, p.numberNode(value))
	}
	return list
}
