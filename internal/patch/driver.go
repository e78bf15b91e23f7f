package patch

import (
	"errors"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/partition"
)

// driverForm is one way to write a driver, known by its leading key.
type driverForm struct {
	key    string
	others []string // the keys that may stand beside it
	decode func(d *modulation.Driver, value, table *node) error
}

var rangeKeys = []string{"min", "max", "curve"}

var rangedForms = []driverForm{
	{"weights", []string{"steps"}, decodeWeights},
	{"lfo", []string{"wave"}, decodeLFO},
	{"map", []string{"growth"}, decodeMap},
	{"grid", []string{"fill"}, decodeGridDriver},
	{"cc", nil, decodeController},
	{"input", nil, decodeInputDriver},
}

var (
	moment = part(Seconds, 0, MaxSeconds)
	weight = part("", 0, 1e12)
)

// driver reads a constant or a driver that is nested in depth others.
func (p *Param) driver(n *node, depth int) (*modulation.Driver, error) {
	if n.kind != tableNode {
		value, err := p.scalar(n)
		return &modulation.Driver{Value: value}, err
	}
	if depth == modulation.MaxDepth {
		return nil, n.wrong("drivers nest at most %d deep", modulation.MaxDepth)
	}
	d := &modulation.Driver{Form: modulation.Uniform}
	var err error
	switch {
	case n.field("ramp") != nil:
		err = p.decodeRamp(d, n)
	case n.field("of") != nil:
		err = p.decodeComputed(d, n)
	default:
		err = p.decodeRange(d, n, depth)
	}
	if err != nil {
		return nil, err
	}
	return d, decodeCurve(d, n.field("curve"))
}

func (p *Param) decodeRange(d *modulation.Driver, n *node, depth int) error {
	if err := decodeRangedForm(d, n); err != nil {
		return err
	}
	if n.field("min") == nil || n.field("max") == nil {
		return n.wrong("%s needs both min and max, each %s", n.brief(), p.span())
	}
	var err error
	if d.Min, err = p.driver(n.field("min"), depth+1); err != nil {
		return err
	}
	d.Max, err = p.driver(n.field("max"), depth+1)
	return err
}

func decodeRangedForm(d *modulation.Driver, n *node) error {
	leading := []string{"ramp", "of"}
	for _, form := range rangedForms {
		leading = append(leading, form.key)
		if value := n.field(form.key); value != nil {
			if err := n.only(slices.Concat(rangeKeys, []string{form.key}, form.others)...); err != nil {
				return err
			}
			return form.decode(d, value, n)
		}
	}
	return n.only(slices.Concat(rangeKeys, leading)...)
}

func decodeCurve(d *modulation.Driver, curve *node) error {
	if curve == nil {
		return nil
	}
	index, err := curve.oneOf("linear", "log")
	d.Log = index == 1
	if low, high := d.Bounds(); d.Log && low <= 0 && high >= 0 {
		return curve.wrong("a log curve cannot reach or cross 0")
	}
	return err
}

// breakpoints reads [[time, value], ...], handing each value to add.
func breakpoints(n *node, example string, add func(seconds float64, value *node) error) error {
	if n.kind != arrayNode || len(n.items) == 0 {
		return n.wrong("%s is not allowed; it takes pairs, as in %s", n.brief(), example)
	}
	latest := 0.0
	for _, pair := range n.items {
		if pair.kind != arrayNode || len(pair.items) != 2 {
			return pair.wrong("%s is not a pair of a time and a value, as in %s", pair.brief(), example)
		}
		seconds, err := moment.scalar(pair.items[0])
		if err != nil {
			return err
		}
		if seconds < latest {
			return pair.wrong("%s comes before the time to its left; times must not go back", pair.items[0])
		}
		if err := add(seconds, pair.items[1]); err != nil {
			return err
		}
		latest = seconds
	}
	return nil
}

func (p *Param) decodeRamp(d *modulation.Driver, n *node) error {
	if err := n.only("ramp", "curve"); err != nil {
		return err
	}
	d.Form = modulation.Ramp
	return breakpoints(n.field("ramp"), `[["0s", 1], ["10s", 100]]`, func(seconds float64, n *node) error {
		value, err := p.scalar(n)
		d.Points = append(d.Points, modulation.Point{Seconds: seconds, Value: value})
		return err
	})
}

func (p *Param) decodeComputed(d *modulation.Driver, n *node) error {
	if err := n.only("of", "times", "power", "plus"); err != nil {
		return err
	}
	of := n.field("of")
	name := strings.TrimPrefix(of.text, p.tableName()+".")
	other, err := findAmong(p.Table().Params(), p.tableName()+"."+name)
	if err != nil || !other.Drivable() {
		return of.wrong("of = %s is not allowed; it takes a live number of [%s]", of.brief(), p.tableName())
	}
	d.Form, d.Other = modulation.Computed, other.slot
	term := part(p.Unit, -1e9, 1e9)
	var errs [3]error
	d.Times, errs[0] = term.optional(n, "times", 1)
	d.Plus, errs[1] = term.optional(n, "plus", 0)
	d.Power, errs[2] = part("", -8, 8).optional(n, "power", 1)
	return errors.Join(errs[:]...)
}

func decodeWeights(d *modulation.Driver, value, table *node) (err error) {
	d.Form = modulation.Weighted
	if steps := table.field("steps"); steps != nil {
		if d.Steps, err = steps.boolean(); err != nil {
			return err
		}
	}
	add := func(seconds float64, n *node) error {
		weights, err := weight.scalars(n)
		if err != nil {
			return err
		}
		distribution, err := modulation.NewDistribution(seconds, weights)
		d.Distributions = append(d.Distributions, distribution)
		return err
	}
	if len(value.items) > 0 && value.items[0].kind == arrayNode {
		return breakpoints(value, `[["0s", [1, 0]], ["10s", [0, 1]]]`, add)
	}
	return add(0, value)
}

func decodeLFO(d *modulation.Driver, value, table *node) (err error) {
	d.Form = modulation.LFO
	if period, isTime := moment.quantity(value); isTime && period >= 0.001 {
		d.Hertz = 1 / period
	} else if d.Hertz, err = part(Hertz, 0, 1000).scalar(value); err != nil {
		return err
	}
	if wave := table.field("wave"); wave != nil {
		index, err := wave.oneOf(WaveNames...)
		d.Wave = modulation.Wave(index)
		return err
	}
	return nil
}

func decodeMap(d *modulation.Driver, value, table *node) error {
	index, err := value.oneOf("logistic", "gingerbread")
	if err != nil {
		return err
	}
	d.Form = modulation.Logistic + modulation.Form(index)
	d.Growth, err = part("", 1, 4).optional(table, "growth", 3.99)
	return err
}

func decodeGridDriver(d *modulation.Driver, value, table *node) (err error) {
	if fill := table.field("fill"); fill != nil {
		if d.Fill, err = fill.boolean(); err != nil {
			return err
		}
		if d.Fill && strings.EqualFold(strings.TrimSpace(value.text), "histogram") {
			return fill.wrong("fill goes with a region or \"each\"; the histogram is not a level")
		}
	}
	if value.kind == stringNode {
		index, err := value.oneOf("each", "histogram")
		d.Form = []modulation.Form{modulation.EachRegion, modulation.Histogram}[index]
		return err
	}
	region, err := wholePart(0, partition.MaxRegions-1).scalar(value)
	d.Form, d.Index = modulation.Region, int(region)
	return err
}

func decodeController(d *modulation.Driver, value, _ *node) error {
	controller, err := wholePart(0, 127).scalar(value)
	d.Form, d.Index = modulation.Controller, int(controller)
	return err
}

func decodeInputDriver(d *modulation.Driver, value, _ *node) error {
	d.Form = modulation.Input
	_, err := value.oneOf("level")
	return err
}

// checkDrivers refuses regions that the grid lacks and values computed from themselves.
func (p *Patch) checkDrivers() (err error) {
	p.walkDrivers(func(param *Param, d *modulation.Driver) {
		switch {
		case err != nil:
		case d.Form == modulation.Region && d.Index >= p.Regions():
			err = p.wrong(param, "there is no region %d; it takes 0 to %d", d.Index, p.Regions()-1)
		case d.Form == modulation.Computed:
			if circle := p.circle([]int{param.slot.Index}, d.Other.Index); circle != nil {
				err = p.wrong(param, "these keys are computed from each other in a circle: %s", strings.Join(circle, ", "))
			}
		}
	})
	return err
}

// circle follows computed drivers from the end of a path of slots through
// next, and returns the keys of the first circle that it meets.
func (p *Patch) circle(path []int, next int) (keys []string) {
	if start := slices.Index(path, next); start >= 0 {
		for _, slot := range path[start:] {
			keys = append(keys, p.paramAt(slot).Key)
		}
		return keys
	}
	p.drivers[next].Walk(func(d *modulation.Driver) {
		if keys == nil && d.Form == modulation.Computed {
			keys = p.circle(append(path, next), d.Other.Index)
		}
	})
	return keys
}

// walkDrivers visits every driver, nested ones too, of the tables in force.
func (p *Patch) walkDrivers(visit func(*Param, *modulation.Driver)) {
	for slot, driver := range p.drivers {
		if driver != nil && p.Plays(p.paramAt(slot).Table()) {
			driver.Walk(func(d *modulation.Driver) { visit(p.paramAt(slot), d) })
		}
	}
}

// Uses reports whether any parameter in force has a driver of one of these forms.
func (p *Patch) Uses(forms ...modulation.Form) (found bool) {
	p.walkDrivers(func(_ *Param, d *modulation.Driver) { found = found || slices.Contains(forms, d.Form) })
	return found
}
