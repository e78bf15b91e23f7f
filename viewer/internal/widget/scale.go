package widget

import (
	"math"
	"strconv"
)

// A Scale maps numbers to positions from 0 to 1 along a control.
type Scale struct {
	Min, Max   float64
	Log, Whole bool
}

func (s Scale) logarithmic() bool { return s.Log && s.Min > 0 }

// Position places a number. One beyond the scale goes to its end.
func (s Scale) Position(number float64) float64 {
	if s.logarithmic() {
		return clampUnit(math.Log(number/s.Min) / math.Log(s.Max/s.Min))
	}
	return clampUnit((number - s.Min) / (s.Max - s.Min))
}

// Number returns the number at a position, rounded to about a thousandth of
// the scale so that it reads well in the panel and in a saved patch.
func (s Scale) Number(position float64) float64 {
	if position <= 0 || s.Max <= s.Min {
		return s.Min
	}
	if position >= 1 {
		return s.Max
	}
	number := s.Min + position*(s.Max-s.Min)
	magnitude := (s.Max - s.Min) / 2
	if s.logarithmic() {
		number = s.Min * math.Pow(s.Max/s.Min, position)
		magnitude = number
	}
	decimals := 2 - math.Floor(math.Log10(magnitude))
	if s.Whole {
		decimals = 0
	}
	return min(max(roundTo(number, decimals), s.Min), s.Max)
}

// roundTo divides or multiplies by an exact power of ten, so that the result
// prints without a tail of digits. It never returns a negative zero.
func roundTo(number, decimals float64) float64 {
	power := math.Pow(10, math.Abs(decimals))
	if decimals < 0 {
		return math.Round(number/power)*power + 0
	}
	return math.Round(number*power)/power + 0
}

// clampUnit confines x to 0..1, and takes NaN as 0.
func clampUnit(x float64) float64 {
	if x > 0 {
		return min(x, 1)
	}
	return 0
}

// Format writes a number to four significant digits, or to the unit if it has more.
func Format(number float64) string {
	if number == 0 {
		return "0"
	}
	if size := math.Abs(number); size < 1e-6 || size > 1e12 || math.IsNaN(size) {
		return strconv.FormatFloat(number, 'g', 3, 64)
	}
	decimals := max(3-math.Floor(math.Log10(math.Abs(number))), 0)
	return strconv.FormatFloat(roundTo(number, decimals), 'f', -1, 64)
}
