package patch

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Number is a numeric parameter. A live one is read by drawing from a
// modulation.Evaluator, any other with Value or Int.
type Number struct{ Key[*modulation.Driver] }

// Value returns the constant that the patch gives.
func (n Number) Value(p *Patch) float64 { return n.Of(p).Value }

// Int is Value for a whole number.
func (n Number) Int(p *Patch) int { return int(n.Of(p).Value) }

// IsAuto reports whether the patch gives the parameter's Auto word.
func (n Number) IsAuto(p *Patch) bool { return n.Of(p) == automatic }

// Bounds returns the least and greatest value that the patch can give.
func (n Number) Bounds(p *Patch) (low, high float64) {
	low, high = n.Of(p).Bounds()
	return max(low, n.Min), min(high, n.Max)
}

// automatic stands for an Auto word, and draws as 0.
var automatic = &modulation.Driver{}

func number(row Param) Number {
	row.Kind = NumberKind
	row.Allowed = row.span()
	if row.Auto != "" {
		row.Allowed = fmt.Sprintf("%q, or %s", row.Auto, row.Allowed)
	}
	if row.Listed {
		row.Allowed += ", or a list of them"
	}
	if row.Slider == [2]float64{} {
		row.Slider = [2]float64{row.Min, row.Max}
	}
	return Number{declare(row, decodeNumber)}
}

func decodeNumber(param *Param, n *node, _ origin) (*modulation.Driver, error) {
	switch {
	case n.kind == stringNode && param.Auto != "" && strings.EqualFold(n.text, param.Auto):
		return automatic, nil
	case n.kind == arrayNode && param.Listed:
		list, err := param.scalars(n)
		return &modulation.Driver{Form: modulation.Listed, List: list}, err
	case n.kind == tableNode && !param.Drivable():
		return nil, n.wrong("only live keys take a driver; it takes %s", param.Allowed)
	}
	return param.driver(n, 0)
}

// span describes the range in words.
func (p *Param) span() string {
	span := p.spell(p.Min) + " to " + p.spell(p.Max)
	switch {
	case p.Unit == Seconds:
		return "a time with its unit, " + span
	case p.Whole:
		span = "a whole number, " + span
	}
	return strings.TrimSpace(span + " " + p.Unit)
}

// spell writes a value exactly, and a time with its unit.
func (p *Param) spell(value float64) string {
	digits := func(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
	if p.Unit != Seconds {
		return digits(value)
	}
	nanoseconds := math.Round(value * 1e9)
	switch size := math.Abs(value); {
	case size >= 3600 && math.Mod(size, 3600) == 0:
		return digits(value/3600) + "h"
	case size >= 1 || size == 0:
		return digits(nanoseconds/1e9) + "s"
	}
	return digits(nanoseconds/1e6) + "ms"
}

// Format writes a number of the parameter's unit as TOML.
func (p *Param) Format(value float64) string { return p.numberNode(value).String() }

// FormatList writes such numbers as a TOML list.
func (p *Param) FormatList(values []float64) string { return p.listNode(values).String() }

// scalar reads one number in the parameter's unit and range.
func (p *Param) scalar(n *node) (float64, error) {
	value, ok := p.quantity(n)
	if !ok || !(value >= p.Min && value <= p.Max) || p.Whole && value != math.Trunc(value) {
		return 0, p.refuse(n)
	}
	return value, nil
}

func (p *Param) scalars(n *node) ([]float64, error) {
	if n.kind != arrayNode || len(n.items) == 0 {
		return nil, n.wrong("%s is not allowed; it takes a list that is not empty, each %s", n.brief(), p.span())
	}
	values := make([]float64, len(n.items))
	for i, item := range n.items {
		var err error
		if values[i], err = p.scalar(item); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// part describes a number inside a larger value, such as a ramp's times.
func part(unit string, low, high float64) *Param {
	param := &Param{Unit: unit, Min: low, Max: high}
	param.Allowed = param.span()
	return param
}

func wholePart(low, high float64) *Param {
	param := &Param{Min: low, Max: high, Whole: true}
	param.Allowed = param.span()
	return param
}

// optional reads a table's field, or returns fallback if it is absent.
func (p *Param) optional(table *node, key string, fallback float64) (float64, error) {
	if n := table.field(key); n != nil {
		return p.scalar(n)
	}
	return fallback, nil
}

// numbers declares a parameter that holds a list of numbers, which may be empty.
func numbers(row Param) Key[[]float64] {
	row.Kind, row.Allowed = TextKind, "a list, each "+row.span()
	return declare(row, func(param *Param, n *node, _ origin) ([]float64, error) {
		switch {
		case n.kind != arrayNode:
			value, err := param.scalar(n)
			return []float64{value}, err
		case len(n.items) == 0:
			return nil, nil
		}
		return param.scalars(n)
	})
}
