package workbench

import (
	"time"

	"github.com/chaosynth/chaosynth/internal/analysis"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
)

// sliders are the settings of an analysis that the window offers, in the order of settingsFor.
var sliders = []viewmodel.Setting{
	{Key: "peaks", Label: "Peaks", Min: 1, Max: analysis.MaxPeaks, Whole: true, Help: "The most peaks that are taken from one frame."},
	{Key: "threshold", Label: "Threshold", Unit: "dB", Min: -100, Whole: true, Help: "The weakest peak, from the strongest in the rectangle."},
	{Key: "prominence", Label: "Prominence", Unit: "dB", Max: 40, Whole: true, Help: "How far a track must stand above the noise beside it."},
	{Key: "sensitivity", Label: "Sensitivity", Unit: "semitones", Min: 0.1, Max: 12, Log: true, Help: "How far a track may move from one frame to the next."},
	{Key: "rise", Label: "Transient rise", Unit: "dB", Min: 1, Max: 40, Whole: true, Help: "How far the envelope must climb at a transient's onset."},
	{Key: "length", Label: "Transient length", Unit: "ms", Min: 5, Max: 2000, Log: true, Whole: true, Help: "The longest transient."},
}

func defaultNumbers() []float64 {
	s := analysis.DefaultSettings()
	return []float64{float64(s.Peaks), s.Threshold, s.Prominence, s.Sensitivity, s.Rise, float64(s.TransientLength.Milliseconds())}
}

// settingsFor leaves the area's times out, since the sound is cut to them first.
func settingsFor(area viewmodel.Area, numbers []float64) analysis.Settings {
	s := analysis.DefaultSettings()
	s.Low, s.High = area.LowHz, area.HighHz
	s.Peaks, s.Threshold, s.Prominence, s.Sensitivity = int(numbers[0]), numbers[1], numbers[2], numbers[3]
	s.Rise, s.TransientLength = numbers[4], time.Duration(numbers[5])*time.Millisecond
	return s
}
