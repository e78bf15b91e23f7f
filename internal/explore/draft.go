package explore

import (
	"math"
	"slices"
	"strconv"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// draft gathers the settings of one candidate. A choice for a key that does not
// vary is drawn and dropped, so holding one key leaves the others' values alone.
type draft struct {
	base   *patch.Patch
	varied []string
	stream modulation.Stream
	draws  uint64

	settings []patch.Setting
	// places has, from 0 to 1, where each key outside the recipe fell in its range.
	places []float64
}

// span is a range of values.
type span struct{ low, high float64 }

// uniform draws from 0 up to 1.
func (d *draft) uniform() float64 {
	d.draws++
	return d.stream.At(d.draws)
}

// within draws from a span in equal ratios.
func (d *draft) within(s span) float64 {
	place := d.uniform()
	if s.low == s.high {
		return s.low
	}
	return s.low * math.Pow(s.high/s.low, place)
}

func pick[T any](d *draft, choices ...T) T { return choices[int(d.uniform()*float64(len(choices)))] }

// set gives a key a TOML value, and reports whether the key varies.
func (d *draft) set(param *patch.Param, value string) bool {
	if !slices.Contains(d.varied, param.Key) {
		return false
	}
	d.settings = append(d.settings, patch.Setting{Key: param.Key, Value: value, Origin: "explore"})
	return true
}

// number sets a key, and returns the value that the candidate will have.
func (d *draft) number(key patch.Number, value float64) float64 {
	if value = tidy(key.Param, value); d.set(key.Param, key.Format(value)) {
		return value
	}
	return typical(key, d.base)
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

// others draws the varied keys that the recipe does not know from their sliders' ranges.
func (d *draft) others() {
	for _, key := range d.varied {
		param, err := d.base.Find(key)
		if err != nil || slices.Contains(recipeKeys, param) {
			continue
		}
		place, low, high := d.uniform(), param.Slider[0], param.Slider[1]
		switch {
		case param.Kind == patch.ChoiceKind:
			index := int(place * float64(len(param.Choices)))
			d.set(param, patch.Quote(param.Choices[index]))
			place = float64(index) / float64(len(param.Choices))
		case param.Kind == patch.SwitchKind:
			place = math.Round(place)
			d.set(param, strconv.FormatBool(place == 1))
		case param.Log && low > 0:
			d.set(param, param.Format(tidy(param, low*math.Pow(high/low, place))))
		default:
			d.set(param, param.Format(tidy(param, low+place*(high-low))))
		}
		d.places = append(d.places, place)
	}
}
