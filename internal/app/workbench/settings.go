package workbench

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/analysis"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
)

// offered returns the settings that have a slider, which point into s.
func offered(s *analysis.Settings) []analysis.Setting {
	return slices.DeleteFunc(s.Table(), func(setting analysis.Setting) bool { return setting.Slider == nil })
}

var sliders, defaultNumbers = func() (sliders []viewmodel.Setting, numbers []float64) {
	for _, setting := range offered(new(analysis.DefaultSettings())) {
		s := setting.Slider
		sliders = append(sliders, viewmodel.Setting{
			Key: setting.Name, Label: s.Label, Unit: setting.Unit, Help: s.Help, Min: s.Min, Max: s.Max, Log: s.Log, Whole: s.Whole,
		})
		numbers = append(numbers, setting.Value())
	}
	return sliders, numbers
}()

// settingsFor leaves the area's times out, since the sound is cut to them first.
func settingsFor(area viewmodel.Area, numbers []float64) analysis.Settings {
	s := analysis.DefaultSettings()
	s.Low, s.High = area.LowHz, area.HighHz
	for i, setting := range offered(&s) {
		setting.Set(numbers[i])
	}
	return s
}
