package patch

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Change says what happens when a parameter changes while the patch plays.
type Change uint8

// The kinds of change.
const (
	Live    Change = iota // heard at once; a live number also takes a driver
	Stepped               // heard at once, but takes no driver
	Rebuild               // its table's part of the engine is made anew and faded in
	Fixed                 // holds until the program ends
)

// Kind is the control that suits a parameter.
type Kind uint8

// The kinds of parameter.
const (
	NumberKind Kind = iota
	ChoiceKind
	SwitchKind
	TextKind   // anything else that can be typed
	ActionKind // a moment, not a value: never stored
)

// Units that have their own spelling or conversion.
const (
	Seconds      = "s"  // written as a string with a unit: "30ms"
	Milliseconds = "ms" // a time that may also be a bare number
	Hertz        = "Hz"
	Decibels     = "dB"
)

// Param is one row of the parameter table. Decoding, validation, the
// reference, the window's panel and OSC all derive from it.
type Param struct {
	Key      string
	Label    string // for the window, where the key's name would not do
	Help     string // one sentence
	Default  string // as TOML
	Change   Change
	Advanced bool // folded away in the window

	Unit     string
	Min, Max float64
	Slider   [2]float64 // the useful part of the range; zero for all of it
	Log      bool       // the slider moves in equal ratios
	Whole    bool
	Auto     string // a word that may stand for the number, leaving it to the layer
	IsRate   bool   // events a second: also takes a note value, for one in each
	Listed   bool   // also takes a list of numbers, used in turn

	Kind    Kind
	Choices []string
	Allowed string // what it takes, in words; derived for numbers, choices and switches

	// PerPartial says that a list has one value for each partial.
	PerPartial bool
	// curve returns the points that the window draws for the key, or nil for a number's own.
	curve func(*Patch) []float64

	slot   modulation.Slot
	decode func(*Param, *node, origin) (entry, error)
	table  *Table // set only in a named table, whose parameters belong to a patch
}

// Find returns the parameter with a key such as "grid.k". Patch.Find knows named tables too.
func Find(key string) (*Param, error) { return findAmong(params, key) }

func findAmong(known []*Param, key string) (*Param, error) {
	keys := make([]string, len(known))
	for i, param := range known {
		if param.Key == key {
			return param, nil
		}
		keys[i] = param.Key
	}
	return nil, &Error{Key: key, Problem: ErrNoSuchKey.Error() + suggest(key, keys), Cause: ErrNoSuchKey}
}

// FindTable returns the table with a name such as "grid", or nil.
func FindTable(name string) *Table {
	for _, table := range tables {
		if table.Name == name {
			return table
		}
	}
	return nil
}

// Name is the key without its table.
func (p *Param) Name() string { return p.Key[strings.LastIndex(p.Key, ".")+1:] }

// Table is the table that holds the parameter.
func (p *Param) Table() *Table {
	if p.table != nil {
		return p.table
	}
	return FindTable(p.tableName())
}

// Slot identifies the parameter to a modulation.Evaluator.
func (p *Param) Slot() *modulation.Slot { return &p.slot }

// Drivable reports whether the parameter takes a driver in place of a number.
func (p *Param) Drivable() bool { return p.Kind == NumberKind && p.Change == Live }

// IsCurve reports whether the key has a value for each state or each partial.
func (p *Param) IsCurve() bool { return p.PerPartial || p.curve != nil }

// Curve returns those values, or nil if they are all one number or driver.
func (p *Param) Curve(in *Patch) []float64 {
	if p.curve != nil {
		if points := p.curve(in); points != nil {
			return points
		}
	}
	return in.drivers[p.slot.Index].List
}

func (p *Param) tableName() string { return p.Key[:max(strings.LastIndex(p.Key, "."), 0)] }

// Key is a parameter whose values have the Go type T.
type Key[T any] struct{ *Param }

// Of returns the parameter's value in a patch. It is safe on the audio path.
// The value is shared, so callers must not change it.
func (k Key[T]) Of(p *Patch) T { return p.entries[k.slot.Index].(*decoded[T]).value }

// entry is a parameter's value in one patch.
type entry interface{ written() *written }

// written is a value as the user gave it.
type written struct {
	node   *node
	origin origin
	tempo  float64 // at which its note values were read, or 0 if it has none
}

type decoded[T any] struct {
	source written
	value  T
}

func (d *decoded[T]) written() *written { return &d.source }

// declare adds a row to the parameter table. A decoder may rewrite its node,
// which is what a saved patch will say.
func declare[T any](row Param, decode func(*Param, *node, origin) (T, error)) Key[T] {
	param := &row
	param.slot = modulation.Slot{Index: len(params), Salt: modulation.NewStream(0, row.Key), Min: row.Min, Max: row.Max, Whole: row.Whole}
	param.decode = func(param *Param, n *node, from origin) (entry, error) {
		value, err := decode(param, n, from)
		return &decoded[T]{written{node: n, origin: from}, value}, err
	}
	if strings.HasSuffix(param.tableName(), anyName) {
		patterns = append(patterns, param)
	} else {
		params = append(params, param)
	}
	return Key[T]{param}
}

// refuse reports a value that the parameter does not take.
func (p *Param) refuse(n *node) error {
	if slip := cmp.Or(p.tempoSlip(n), p.slip(n)); slip != "" {
		return n.wrong("%s is not allowed (%s); it takes %s", n.brief(), slip, p.Allowed)
	}
	return n.wrong("%s is not allowed; it takes %s", n.brief(), p.Allowed)
}

// choice declares a parameter whose values are the indexes of its Choices.
func choice[T ~uint8 | ~int](row Param) Key[T] {
	row.Kind, row.Allowed = ChoiceKind, strings.Join(row.Choices, ", ")
	return declare(row, func(param *Param, n *node, _ origin) (T, error) {
		index, err := n.oneOf(param.Choices...)
		return T(index), err
	})
}

// oneOf returns the index of the node's string among choices.
func (n *node) oneOf(choices ...string) (int, error) {
	index := slices.Index(choices, normalise(n.text))
	if index < 0 {
		return 0, n.wrong("%s is not allowed%s; it takes %s", n.brief(), suggest(n.text, choices), strings.Join(choices, ", "))
	}
	*n = node{kind: stringNode, key: n.key, line: n.line, text: choices[index]}
	return index, nil
}

// toggle declares a parameter that is true or false.
func toggle(row Param) Key[bool] {
	row.Kind, row.Allowed = SwitchKind, "true or false"
	return declare(row, func(_ *Param, n *node, _ origin) (bool, error) { return n.boolean() })
}

// switchWords are what people type for a switch.
var switchWords = map[string]bool{"true": true, "on": true, "yes": true, "1": true, "false": false, "off": false, "no": false, "0": false}

// isSwitch reports whether the node says true or false, and rewrites it as that.
func (n *node) isSwitch() bool {
	on, ok := switchWords[normalise(n.text)]
	if ok {
		*n = node{kind: boolNode, key: n.key, line: n.line, text: strconv.FormatBool(on)}
	}
	return ok
}

func (n *node) boolean() (bool, error) {
	if !n.isSwitch() {
		return false, n.wrong("%s is not allowed; it takes true or false", n.brief())
	}
	return n.text == "true", nil
}

// text declares a parameter that holds free text.
func text(row Param) Key[string] {
	row.Kind, row.Allowed = TextKind, "text"
	return declare(row, func(param *Param, n *node, _ origin) (string, error) {
		if n.kind == arrayNode || n.kind == tableNode {
			return "", param.refuse(n)
		}
		n.kind = stringNode
		return n.text, nil
	})
}

// action declares something that a player sets off: a button in the window and
// an OSC address, but not a key of a stored patch.
func action(key, help string) *Param {
	row := Param{Key: key, Help: help, Kind: ActionKind, Default: "false", Allowed: "no value"}
	return declare(row, func(_ *Param, n *node, from origin) (struct{}, error) {
		if from.isDefault {
			return struct{}{}, nil
		}
		return struct{}{}, n.wrong("this is an action for a player, and a patch cannot hold it")
	}).Param
}

// Slots is the most parameters that a patch can have.
func Slots() int { return len(params) + maxNamedTables*namedStride }

func (c Change) String() string {
	if names := []string{"live", "stepped", "rebuild", "fixed"}; int(c) < len(names) {
		return names[c]
	}
	return fmt.Sprintf("change(%d)", uint8(c))
}
