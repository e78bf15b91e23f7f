package patch

import (
	"math"
	"slices"
	"strconv"

	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// WaveNames is indexed by modulation.Wave.
var WaveNames = []string{"sine", "triangle", "saw", "square", "wander"}

// SetDriver gives a key a driver of want's Form, which is Uniform, LFO, Region or
// Input, with want's Hertz and Wave or its Index. A region is filled. The key keeps its
// min and max as they are written; one that has none goes from low to high.
func (p *Patch) SetDriver(param *Param, want modulation.Driver, low, high float64) Setting {
	written, present := p.Setting(param).typed, p.drivers[param.slot.Index]
	driver := param.setRange(low, high, param.curveFor(low, high)...)
	if present.Min != nil {
		driver.typed.items = slices.DeleteFunc(slices.Clone(written.items), func(n *node) bool { return !slices.Contains(rangeKeys, n.key) })
	}
	add := func(key string, n *node) { driver.typed.items = append(driver.typed.items, field(key, n)) }
	switch want.Form {
	case modulation.LFO:
		if present.Form == modulation.LFO && present.Hertz == want.Hertz {
			add("lfo", written.field("lfo")) // which may be a period or a note's length
		} else {
			add("lfo", stringOf(strconv.FormatFloat(want.Hertz, 'f', -1, 64)+Hertz))
		}
		if want.Wave != modulation.Sine {
			add("wave", stringOf(WaveNames[want.Wave]))
		}
	case modulation.Region:
		add("grid", numberOf(float64(want.Index)))
		add("fill", switchNode(true))
	case modulation.Input:
		add("input", stringOf("level"))
	}
	return driver
}

// SetRamp gives a key a ramp that ends at a time. One that it has keeps its shape; a new one goes from low to high.
func (p *Patch) SetRamp(param *Param, seconds, low, high float64) Setting {
	points := p.drivers[param.slot.Index].Points
	ramp := p.Setting(param)
	if len(points) < 2 || points[len(points)-1].Seconds == 0 {
		points = []modulation.Point{{Value: low}, {Seconds: seconds, Value: high}}
		ramp.typed = &node{kind: tableNode, items: append([]*node{{kind: arrayNode, key: "ramp"}}, param.curveFor(low, high)...)}
	}
	pairs, ratio := ramp.typed.field("ramp"), seconds/points[len(points)-1].Seconds
	pairs.items = nil
	for _, point := range points {
		pairs.items = append(pairs.items, &node{kind: arrayNode, items: []*node{moment.numberNode(point.Seconds * ratio), param.numberNode(point.Value)}})
	}
	return ramp
}

// curveFor has a driver move as the parameter's slider does.
func (p *Param) curveFor(low, high float64) []*node {
	if p.Log && low > 0 && high > 0 {
		return []*node{field("curve", stringOf("log"))}
	}
	return nil
}

// SetBounds moves and scales a key's driver or list, so that its least value becomes
// low and its greatest high. With low above high, that turns it upside down.
func (p *Patch) SetBounds(param *Param, low, high float64) (Setting, error) {
	driver, moved := p.drivers[param.slot.Index], p.Setting(param)
	least, greatest := driver.Bounds()
	if math.IsInf(least, 0) {
		return Setting{}, &Error{Key: param.Key, Problem: "it is computed from another key, and has no range to move"}
	}
	if least == greatest && driver.Min != nil {
		*moved.typed.field("min"), *moved.typed.field("max") = *field("min", param.numberNode(low)), *field("max", param.numberNode(high))
		return moved, nil
	}
	byRatio := param.Log && min(least, low, high) > 0
	param.mapValues(moved.typed, driver, func(value float64) float64 {
		switch {
		case value == least:
			return low
		case value == greatest:
			return high
		case byRatio:
			value = low * math.Pow(high/low, math.Log(value/least)/math.Log(greatest/least))
		default:
			value = low + (high-low)*(value-least)/(greatest-least)
		}
		const digits = 6
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
		return value
	})
	if low*high <= 0 { // where no log curve can go
		moved.typed.remove("curve")
	}
	return moved, nil
}

// mapValues replaces each of a driver's values in the node that it was read from.
func (p *Param) mapValues(n *node, d *modulation.Driver, convert func(float64) float64) {
	replace := func(n *node, value float64) { *n = *field(n.key, p.numberNode(convert(value))) }
	switch d.Form {
	case modulation.Constant:
		replace(n, d.Value)
	case modulation.Listed:
		for i, value := range d.List {
			replace(n.items[i], value)
		}
	case modulation.Ramp:
		for i, point := range d.Points {
			replace(n.field("ramp").items[i].items[1], point.Value)
		}
	default:
		p.mapValues(n.field("min"), d.Min, convert)
		p.mapValues(n.field("max"), d.Max, convert)
	}
}
