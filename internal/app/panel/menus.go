package panel

import (
	"cmp"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/tuning"
	"github.com/chaosynth/chaosynth/viewer"
)

// menusFor gives the tuning of the states its root and scale.
func menusFor(param *patch.Param) []viewer.Menu {
	if param != patch.TuningKey {
		return nil
	}
	return []viewer.Menu{
		{Help: "The root: the note on which the frequencies begin.", Choices: tuning.PitchClasses},
		{Help: "The scale that the frequencies keep to.", Choices: append([]string{patch.NoScale}, tuning.ScaleNames()...)},
	}
}

// chosenIn returns the present choice of each of those menus.
func chosenIn(p *patch.Patch, param *patch.Param) []string {
	if param != patch.TuningKey {
		return nil
	}
	root, scale := p.Tonality()
	return []string{root, cmp.Or(scale, "custom")}
}
