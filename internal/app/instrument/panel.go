package instrument

import (
	"strings"
	"sync"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

// The span in which the frequency curve is drawn.
const lowestCurveHz, highestCurveHz = 27.5, 14_080

// Sections implements viewer.Panel. A scene's named tables follow it, and the top level comes last.
func (in *Instrument) Sections() (sections []viewer.Section) {
	p := in.Patch()
	for i, table := range patch.Tables() {
		section := fixedSections()[i]
		section.On = p.Has(table)
		sections = append(sections, section)
		if table == patch.Scene && section.On {
			for _, named := range p.NamedTables() {
				sections = append(sections, sectionFor(named))
			}
		}
	}
	return append(sections[1:], sections[0])
}

var fixedSections = sync.OnceValue(func() (sections []viewer.Section) {
	for _, table := range patch.Tables() {
		sections = append(sections, sectionFor(table))
	}
	return sections
})

func sectionFor(table *patch.Table) viewer.Section {
	section := viewer.Section{
		Name: table.Name, Label: label(table.Name, table.Name), Help: table.Help,
		Optional: table.Role == patch.Layer || table.Role == patch.Effect, On: true,
	}
	for _, param := range table.Params() {
		if param.Change != patch.Fixed {
			section.Parameters = append(section.Parameters, controlFor(param))
		}
	}
	return section
}

// labels has those that a name does not give well.
var labels = map[string]string{
	"": "Patch", "midi": "MIDI", "grid.reseed": "Auto-reseed", "grid.cols": "Columns", "grid.init": "Starting cells",
	"grid.r1": "Resistance r1", "grid.r2": "Resistance r2", "grid.k": "Capacitance k",
}

var spacer = strings.NewReplacer("_", " ", ".", " ")

func label(key, name string) string {
	if special, ok := labels[key]; ok {
		return special
	}
	return strings.ToUpper(name[:1]) + spacer.Replace(name[1:])
}

var controlKinds = map[patch.Kind]viewer.Kind{
	patch.NumberKind: viewer.Slider, patch.ChoiceKind: viewer.Choice, patch.SwitchKind: viewer.Switch,
	patch.TextKind: viewer.Text, patch.ActionKind: viewer.Button,
}

func controlFor(param *patch.Param) viewer.Parameter {
	scale := shownPerUnit(param)
	c := viewer.Parameter{
		Key: param.Key, Label: label(param.Key, param.Name()), Unit: param.Unit, Help: param.Help, Kind: controlKinds[param.Kind],
		Min: scale * param.Slider[0], Max: scale * param.Slider[1], Log: param.Log && param.Slider[0] > 0, Whole: param.Whole,
		Default: param.Default, Drivable: param.Drivable(), Advanced: param.Advanced,
	}
	switch {
	case param == patch.ParticlesFrequencies.Param:
		c.Kind, c.Min, c.Max, c.Log = viewer.Curve, lowestCurveHz, highestCurveHz, true
	case isPerPartial(param):
		c.Kind = viewer.Curve
	case param.Kind == patch.ChoiceKind:
		c.Choices = param.Choices
	case param.Kind == patch.ActionKind:
		c.Default = ""
	case scale != 1:
		c.Unit = "ms"
	}
	return c
}

func isPerPartial(param *patch.Param) bool { return param.Listed && param.Table() == patch.Particles }

// shownPerUnit converts a parameter's unit to the window's, which has times in milliseconds.
func shownPerUnit(param *patch.Param) float64 {
	if param.Kind == patch.NumberKind && param.Unit == patch.Seconds {
		return 1000
	}
	return 1
}
