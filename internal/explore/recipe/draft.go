package recipe

import (
	"math"
	"slices"
	"strconv"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Draft gathers the settings of one candidate. A choice for a key that does not
// vary is drawn and dropped, so holding one key leaves the others' values alone.
type Draft struct {
	Base   *patch.Patch
	varied []string
	stream modulation.Stream
	draws  uint64

	Settings []patch.Setting
	// Places has, from 0 to 1, where each key outside the recipe fell in its range.
	Places []float64
}

// NewDraft begins a candidate in which the varied keys of base are drawn from a stream.
func NewDraft(base *patch.Patch, varied []string, stream modulation.Stream) *Draft {
	return &Draft{Base: base, varied: varied, stream: stream}
}

// Span is a range of values.
type Span struct{ Low, High float64 }

// Uniform draws from 0 up to 1.
func (d *Draft) Uniform() float64 {
	d.draws++
	return d.stream.At(d.draws)
}

// Within draws from a span in equal ratios.
func (d *Draft) Within(s Span) float64 {
	place := d.Uniform()
	if s.Low == s.High {
		return s.Low
	}
	return s.Low * math.Pow(s.High/s.Low, place)
}

// Pick draws one of some choices.
func Pick[T any](d *Draft, choices ...T) T { return choices[int(d.Uniform()*float64(len(choices)))] }

// Set keeps a setting, and reports whether its key varies.
func (d *Draft) Set(setting patch.Setting) bool {
	if !slices.Contains(d.varied, setting.Key) {
		return false
	}
	setting.Origin = "explore"
	d.Settings = append(d.Settings, setting)
	return true
}

// Number sets a key, and returns the value that the candidate will have.
func (d *Draft) Number(key patch.Number, value float64) float64 {
	if value = tidy(key.Param, value); d.Set(key.SetNumber(value)) {
		return value
	}
	return Typical(key, d.Base)
}

// Moved returns a value of a key that lies some octaves from another, within
// the key's slider. Levels move by 6 dB for an octave.
func Moved(key patch.Number, value, octaves float64) float64 {
	if key.Unit == patch.Decibels {
		value = math.Round(value + 6*octaves)
	} else {
		value *= math.Exp2(octaves)
	}
	return min(max(value, key.Slider[0]), key.Slider[1])
}

// Typical is the middle of the values that a patch gives a key.
func Typical(key patch.Number, p *patch.Patch) float64 {
	low, high := key.Bounds(p)
	return (low + high) / 2
}

// tidy holds a value to its key's range, with no more digits than a person would write.
func tidy(param *patch.Param, value float64) float64 {
	value = min(max(value, param.Min), param.Max)
	if param.Whole {
		return math.Round(value)
	}
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 2, 64), 64) // it parses what it wrote
	return value
}

// DrawOthers draws the varied keys that are not among known from their sliders' ranges.
func (d *Draft) DrawOthers(known []*patch.Param) {
	for _, key := range d.varied {
		param, err := d.Base.Find(key)
		if err != nil || slices.Contains(known, param) {
			continue
		}
		place, low, high := d.Uniform(), param.Slider[0], param.Slider[1]
		switch {
		case param.Kind == patch.ChoiceKind:
			index := int(place * float64(len(param.Choices)))
			d.Set(param.SetString(param.Choices[index]))
			place = float64(index) / float64(len(param.Choices))
		case param.Kind == patch.SwitchKind:
			place = math.Round(place)
			d.Set(param.SetSwitch(place == 1))
		case param.Log && low > 0:
			d.Set(param.SetNumber(tidy(param, low*math.Pow(high/low, place))))
		default:
			d.Set(param.SetNumber(tidy(param, low+place*(high-low))))
		}
		d.Places = append(d.Places, place)
	}
}
