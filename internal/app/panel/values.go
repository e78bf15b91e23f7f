package panel

import (
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/viewer"
)

// Value implements viewer.Panel.
func (pn *Panel) Value(key string, value *viewer.Value) {
	*value = viewer.Value{Points: value.Points[:0], Weights: value.Weights[:0], Recent: value.Recent[:0]}
	p := pn.editor.Patch()
	param, err := p.Find(key)
	if err != nil {
		return
	}
	value.Text, value.IsDefault = p.Text(param), p.Same(patch.Default(), param)
	value.NoEffect = p.NoEffect(param)
	value.NoteValue, value.Chosen = p.NoteValue(param), chosenIn(p, param)
	if param.Kind == patch.NumberKind {
		pn.describeNumber(p, param, value)
	} else if !param.IsCurve() {
		value.Number = p.Number(param)
	}
	if param.IsCurve() {
		if value.Points = append(value.Points, param.Curve(p)...); len(value.Points) == 0 {
			value.Points = append(value.Points, slices.Repeat([]float64{value.Number}, p.Partials())...)
		}
	}
}

func (pn *Panel) describeNumber(p *patch.Patch, param *patch.Param, value *viewer.Value) {
	driver, scale := p.Drivers()[param.Slot().Index], shownPerUnit(param)
	value.Number = scale * driver.Value
	if driver.Form != modulation.Constant {
		low, high := driver.Bounds()
		if driver.Form == modulation.Computed {
			low, high = param.Slider[0], param.Slider[1]
		}
		value.Low, value.High = scale*low, scale*high
		value.Number = (value.Low + value.High) / 2
		value.Driven = driver.Form != modulation.Listed || !param.IsCurve()
	}
	if value.Driven {
		value.Recent = pn.traces.Latest(param.Slot().Index, value.Recent)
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
}

// set gives a key the setting that build returns.
func (pn *Panel) set(key string, build func(*patch.Param) patch.Setting) error {
	param, err := pn.editor.Patch().Find(key)
	if err != nil {
		return err
	}
	return pn.editor.Edit(build(param))
}

// fromWindow converts a number to the parameter's unit, dropping the digits that only a mouse would give.
func fromWindow(param *patch.Param, number float64) float64 {
	const digits = 6
	if param.Whole || number == 0 {
		return math.Round(number)
	}
	number /= shownPerUnit(param)
	decimals := digits - 1 - int(math.Floor(math.Log10(math.Abs(number))))
	if decimals < 0 {
		return math.Round(number)
	}
	return math.Round(number*math.Pow10(decimals)) / math.Pow10(decimals)
}

// SetNumber implements viewer.Panel.
func (pn *Panel) SetNumber(key string, number float64) error {
	return pn.set(key, func(param *patch.Param) patch.Setting { return param.SetNumber(fromWindow(param, number)) })
}

// SetText implements viewer.Panel. A time without a unit is in milliseconds, as the window shows it.
func (pn *Panel) SetText(key, text string) error {
	return pn.set(key, func(param *patch.Param) patch.Setting { return param.SetTyped(text) })
}

// SetCurve implements viewer.Panel.
func (pn *Panel) SetCurve(key string, points []float64) error {
	return pn.set(key, func(param *patch.Param) patch.Setting {
		values := make([]float64, len(points))
		for i, point := range points {
			values[i] = fromWindow(param, point)
		}
		return param.SetNumbers(values)
	})
}

// SetDistribution implements viewer.Panel.
func (pn *Panel) SetDistribution(key string, low, high float64, weights []float64) error {
	rounded := make([]float64, len(weights))
	for i, weight := range weights {
		rounded[i] = math.Round(1e4*weight) / 1e4
	}
	return pn.set(key, func(param *patch.Param) patch.Setting {
		return param.SetWeights(fromWindow(param, low), fromWindow(param, high), rounded)
	})
}

// Reset implements viewer.Panel.
func (pn *Panel) Reset(key string) error { return pn.set(key, (*patch.Param).SetDefault) }

// Press implements viewer.Panel.
func (pn *Panel) Press(key string) error { return pn.editor.Press(key) }

// SetSection implements viewer.Panel.
func (pn *Panel) SetSection(name string, on bool) error { return pn.editor.SetPresent(name, on) }

// EndGesture implements viewer.Panel.
func (pn *Panel) EndGesture() { pn.editor.EndGesture() }
