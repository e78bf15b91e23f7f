package instrument

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/internal/layer/particles"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/viewer"
)

// Value implements viewer.Panel.
func (in *Instrument) Value(key string, value *viewer.Value) {
	*value = viewer.Value{Points: value.Points[:0], Weights: value.Weights[:0], Recent: value.Recent[:0]}
	p := in.Patch()
	param, err := p.Find(key)
	if err != nil {
		return
	}
	value.Text, value.IsDefault = p.Text(param), p.Same(patch.Default(), param)
	switch {
	case param == patch.ParticlesFrequencies.Param:
		value.Points = append(value.Points, p.StateFrequencies()...)
	case param.Kind == patch.NumberKind:
		in.describeNumber(p, param, value)
	case param.Kind == patch.ChoiceKind:
		value.Number = float64(slices.Index(param.Choices, strings.Trim(value.Text, `"`)))
	case param.Kind == patch.SwitchKind && value.Text == "true":
		value.Number = 1
	}
}

func (in *Instrument) describeNumber(p *patch.Patch, param *patch.Param, value *viewer.Value) {
	driver, scale := p.Drivers()[param.Slot().Index], shownPerUnit(param)
	value.Number = scale * driver.Value
	if driver.Form != modulation.Constant {
		low, high := driver.Bounds()
		if driver.Form == modulation.Computed {
			low, high = param.Slider[0], param.Slider[1]
		}
		value.Low, value.High = scale*low, scale*high
		value.Number = (value.Low + value.High) / 2
		value.Driven = driver.Form != modulation.Listed || !isPerPartial(param)
	}
	if value.Driven {
		value.Recent = in.traces.Latest(param.Slot().Index, value.Recent)
		for i := range value.Recent {
			value.Recent[i] *= scale
			value.Number = value.Recent[i]
		}
	}
	if len(driver.Distributions) > 0 {
		weights := driver.Distributions[0].Weights
		heaviest := slices.Max(weights)
		for _, weight := range weights {
			value.Weights = append(value.Weights, weight/heaviest)
		}
	}
	switch {
	case !isPerPartial(param):
	case driver.Form == modulation.Listed:
		value.Points = append(value.Points, driver.List...)
	case param == patch.ParticlesPan.Param && patch.ParticlesPan.IsAuto(p):
		value.Points = append(value.Points, particles.Places(p)...)
	default:
		for range p.Partials() {
			value.Points = append(value.Points, value.Number)
		}
	}
}

// set gives a key the TOML value that spell returns.
func (in *Instrument) set(key string, spell func(*patch.Param) string) error {
	param, err := in.Patch().Find(key)
	if err != nil {
		return err
	}
	return in.edit(patch.Setting{Key: key, Value: spell(param)})
}

// unshown converts a number from the window, dropping the digits that only a mouse would give.
func unshown(param *patch.Param, number float64) float64 {
	if param.Whole {
		return math.Round(number)
	}
	return rounded(number / shownPerUnit(param))
}

func rounded(number float64) float64 {
	const digits = 6
	number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', digits, 64), 64) // it was just written
	return number
}

// SetNumber implements viewer.Panel.
func (in *Instrument) SetNumber(key string, number float64) error {
	return in.set(key, func(param *patch.Param) string { return param.Format(unshown(param, number)) })
}

// SetText implements viewer.Panel. A time without a unit is in milliseconds, as the window shows it.
func (in *Instrument) SetText(key, text string) error {
	return in.set(key, func(param *patch.Param) string {
		if _, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && shownPerUnit(param) != 1 {
			return text + "ms"
		}
		return text
	})
}

// SetCurve implements viewer.Panel.
func (in *Instrument) SetCurve(key string, points []float64) error {
	return in.set(key, func(param *patch.Param) string {
		values := make([]float64, len(points))
		for i, point := range points {
			values[i] = unshown(param, point)
		}
		return param.FormatList(values)
	})
}

// SetDistribution implements viewer.Panel.
func (in *Instrument) SetDistribution(key string, low, high float64, weights []float64) error {
	spelt := make([]string, len(weights))
	for i, weight := range weights {
		spelt[i] = strconv.FormatFloat(math.Round(1e4*weight)/1e4, 'f', -1, 64)
	}
	return in.set(key, func(param *patch.Param) string {
		return fmt.Sprintf("{ min = %s, max = %s, weights = [%s] }",
			param.Format(unshown(param, low)), param.Format(unshown(param, high)), strings.Join(spelt, ", "))
	})
}

// Reset implements viewer.Panel.
func (in *Instrument) Reset(key string) error {
	return in.set(key, func(param *patch.Param) string { return param.Default })
}

// Press implements viewer.Panel.
func (in *Instrument) Press(key string) error {
	param, err := in.Patch().Find(key)
	switch {
	case err != nil:
		return err
	case param.Kind != patch.ActionKind:
		return fmt.Errorf("%s is not an action", key)
	case !in.Patch().Has(param.Table()):
		return fmt.Errorf("%s needs [%s], which is off", key, param.Table().Name)
	}
	if param.Name() != "stop" {
		in.StartAgain()
	}
	return in.engine.Perform(param)
}

// SetSection implements viewer.Panel.
func (in *Instrument) SetSection(name string, on bool) error {
	table := patch.FindTable(name)
	if table == nil || table.Role == patch.Always {
		return fmt.Errorf("%q is not a layer or an effect", name)
	}
	p := in.Patch()
	isOtherLayer := func(t *patch.Table) bool { return t != table && t.Role == patch.Layer && p.Has(t) }
	if !on && !slices.ContainsFunc(patch.Tables(), isOtherLayer) {
		return errors.New("a patch needs a layer: switch another on first")
	}
	return in.edit(patch.Setting{Key: name, Value: strconv.FormatBool(on)})
}
