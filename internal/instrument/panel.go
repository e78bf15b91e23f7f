package instrument

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

// The span in which the frequency curve is drawn.
const lowestCurveHz, highestCurveHz = 27.5, 14_080

// Sections implements viewer.Panel.
func (in *Instrument) Sections() []viewer.Section {
	p, sections := in.Patch(), slices.Clone(panel())
	for i := range sections {
		sections[i].On = p.Has(patch.FindTable(sections[i].Name))
	}
	return sections
}

// panel is the parameter table as controls, with the top level last.
var panel = sync.OnceValue(func() (sections []viewer.Section) {
	for _, table := range patch.Tables() {
		section := viewer.Section{Name: table.Name, Label: label(cmp.Or(table.Name, "patch")), Help: table.Help, Optional: table.Role != patch.Always}
		for _, param := range table.Params() {
			if param.Change != patch.Fixed {
				section.Parameters = append(section.Parameters, controlFor(param))
			}
		}
		sections = append(sections, section)
	}
	return append(sections[1:], sections[0])
})

func label(name string) string {
	return strings.ToUpper(name[:1]) + strings.ReplaceAll(name[1:], "_", " ")
}

var controlKinds = map[patch.Kind]viewer.Kind{
	patch.NumberKind: viewer.Slider, patch.ChoiceKind: viewer.Choice, patch.SwitchKind: viewer.Switch,
	patch.TextKind: viewer.Text, patch.ActionKind: viewer.Button,
}

func controlFor(param *patch.Param) viewer.Parameter {
	scale := shownPerUnit(param)
	c := viewer.Parameter{
		Key: param.Key, Label: label(param.Name()), Unit: param.Unit, Help: param.Help, Kind: controlKinds[param.Kind],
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
