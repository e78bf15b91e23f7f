// Package panel gives the window the parameter table as controls, and turns their movements into edits.
package panel

import (
	"fmt"
	"strings"
	"sync"

	"github.com/chaosynth/chaosynth/internal/app/editor"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/viewer"
)

// The span in which the frequency curve is drawn.
const lowestCurveHz, highestCurveHz = 27.5, 14_080

// Panel implements viewer.Panel.
type Panel struct {
	editor *editor.Editor
	traces modulation.Traces
}

// New returns the panel of an editor whose engine leaves what it draws in traces.
func New(ed *editor.Editor, traces modulation.Traces) *Panel { return &Panel{ed, traces} }

// Sections implements viewer.Panel. A scene's named tables follow it, and the top level comes last.
func (pn *Panel) Sections() (sections []viewer.Section) {
	p := pn.editor.Patch()
	for i, table := range patch.Tables() {
		section := fixedSections()[i]
		section.On = p.Has(table)
		if len(section.Parameters) > 0 {
			sections = append(sections, section)
		}
		for _, named := range p.NamedTables() {
			if section.On && named.Rank == table.Rank {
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
		Name: table.Name, Label: label(tableLabels[table], table.Name), Help: table.Help,
		Optional: table.Role == patch.Layer || table.Role == patch.Effect, On: true,
	}
	for _, param := range table.Params() {
		if param.Change != patch.Fixed {
			section.Parameters = append(section.Parameters, controlFor(param))
		}
	}
	return section
}

// tableLabels has those that a name does not give well.
var tableLabels = map[*patch.Table]string{patch.Top: "Patch", patch.MIDI: "MIDI"}

var spacer = strings.NewReplacer("_", " ", ".", " ")

// label returns the given one, or else one made of a name.
func label(given, name string) string {
	if given != "" {
		return given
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
		Key: param.Key, Label: label(param.Label, param.Name()), Unit: param.Unit, Help: param.Help, Kind: controlKinds[param.Kind],
		Min: scale * param.Slider[0], Max: scale * param.Slider[1], Log: param.Log && param.Slider[0] > 0, Whole: param.Whole,
		Default: param.Default, Drivable: param.Drivable(), Advanced: param.Advanced, Menus: menusFor(param),
	}
	if c.Drivable {
		c.Example = fmt.Sprintf(`{ min = %s, max = %s, lfo = "0.2Hz" }`, param.Format(param.Slider[0]), param.Format(param.Slider[1]))
	}
	switch {
	case param.IsCurve() && param.Kind != patch.NumberKind: // a tuning
		c.Kind, c.Min, c.Max, c.Log = viewer.Curve, lowestCurveHz, highestCurveHz, true
	case param.IsCurve():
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

// shownPerUnit converts a parameter's unit to the window's, which has times in milliseconds.
func shownPerUnit(param *patch.Param) float64 {
	if param.Kind == patch.NumberKind && param.Unit == patch.Seconds {
		return 1000
	}
	return 1
}
