package analysis

import (
	"strings"
	"time"
)

// Setting describes one number of [Settings]. The checks, the flags of analyze
// and the window's sliders all derive from it. Times are in milliseconds.
type Setting struct {
	Name, Unit string
	// Usage says what it is, with the word that stands for its value in `backquotes`.
	Usage    string
	Min, Max float64
	// Automatic says that a value of 0, or below a Min of 0, leaves the choice to the analysis.
	Automatic bool

	// One of these points at the field.
	Count  *int
	Number *float64
	Time   *time.Duration

	// Slider is nil unless the window offers the setting.
	Slider *Slider
}

// Slider is a setting's control in the window.
type Slider struct {
	Label, Help string
	Min, Max    float64
	Log, Whole  bool
}

// Table describes the numbers of s, and points at them.
func (s *Settings) Table() []Setting {
	const second, hour = 1000, 3600_000
	return []Setting{
		{Name: "from", Time: &s.From, Max: 24 * hour, Usage: "begin at `TIME`, as in 1.5s"},
		{Name: "to", Time: &s.To, Max: 24 * hour, Usage: "end at `TIME` (default the end)"},
		{Name: "low", Number: &s.Low, Unit: "Hz", Max: 1e6, Usage: "leave out what is below `HZ`"},
		{Name: "high", Number: &s.High, Unit: "Hz", Max: 1e6, Usage: "leave out what is above `HZ`"},
		{Name: "window", Time: &s.Window, Min: 2, Max: second, Automatic: true, Usage: "the `TIME` of one frame (default the best of 3ms to 186ms)"},
		{Name: "peaks", Count: &s.Peaks, Min: 1, Max: MaxPeaks, Usage: "take up to `N` peaks from a frame, 1 to 50",
			Slider: &Slider{Label: "Peaks", Min: 1, Max: MaxPeaks, Whole: true, Help: "The most peaks that are taken from one frame."}},
		{Name: "threshold", Number: &s.Threshold, Unit: "dB", Min: -160, Usage: "the weakest peak, in `DB` from the strongest",
			Slider: &Slider{Label: "Threshold", Min: -100, Whole: true, Help: "The weakest peak, from the strongest in the rectangle."}},
		{Name: "prominence", Number: &s.Prominence, Unit: "dB", Max: 100, Usage: "how many `DB` a track must stand above the noise",
			Slider: &Slider{Label: "Prominence", Max: 40, Whole: true, Help: "How far a track must stand above the noise beside it."}},
		{Name: "sensitivity", Number: &s.Sensitivity, Unit: "semitones", Max: 12, Usage: "how many `SEMITONES` a track may move between frames",
			Slider: &Slider{Label: "Sensitivity", Min: 0.1, Max: 12, Log: true, Help: "How far a track may move from one frame to the next."}},
		{Name: "gap", Time: &s.Gap, Max: 2 * second, Automatic: true, Usage: "the `TIME` for which a track may be mute (default one window)"},
		{Name: "least-length", Time: &s.LeastLength, Max: hour, Automatic: true, Usage: "the `TIME` for which a track must sound (default two windows)"},
		{Name: "attack", Time: &s.Attack, Max: 100, Usage: "the attack `TIME` of the envelope follower"},
		{Name: "decay", Time: &s.Decay, Min: 1, Max: 10 * second, Usage: "its decay `TIME`"},
		{Name: "rise", Number: &s.Rise, Unit: "dB", Min: 1, Max: 100, Usage: "the threshold of a transient: how many `DB` the envelope must climb",
			Slider: &Slider{Label: "Transient rise", Min: 1, Max: 40, Whole: true, Help: "How far the envelope must climb at a transient's onset."}},
		{Name: "transient-length", Time: &s.TransientLength, Unit: "ms", Min: 5, Max: 10 * second, Usage: "the longest `TIME` of a transient",
			Slider: &Slider{Label: "Transient length", Min: 5, Max: 2 * second, Log: true, Whole: true, Help: "The longest transient."}},
	}
}

// Value returns the field's number.
func (s Setting) Value() float64 {
	switch {
	case s.Count != nil:
		return float64(*s.Count)
	case s.Time != nil:
		return float64(*s.Time) / float64(time.Millisecond)
	}
	return *s.Number
}

// Set gives the field a number.
func (s Setting) Set(value float64) {
	switch {
	case s.Count != nil:
		*s.Count = int(value)
	case s.Time != nil:
		*s.Time = milliseconds(value)
	default:
		*s.Number = value
	}
}

func milliseconds(count float64) time.Duration {
	return time.Duration(count * float64(time.Millisecond))
}

func (s Setting) check() error {
	const refusal = "%s: %v is not allowed; it takes %v to %v"
	name, value := strings.ReplaceAll(s.Name, "-", " "), s.Value()
	switch {
	case value >= s.Min && value <= s.Max, s.Automatic && (value == 0 || value < 0 && s.Min == 0):
		return nil
	case s.Time != nil:
		return wrong(refusal, name, *s.Time, milliseconds(s.Min), milliseconds(s.Max))
	}
	return wrong(refusal, name, value, s.Min, s.Max)
}
