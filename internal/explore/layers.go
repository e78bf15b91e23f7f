package explore

import (
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Alternative is a layer that some candidates play in place of the base patch's.
type Alternative struct {
	Layer  string   `json:"layer"`
	Varied []string `json:"varied"`
}

// otherLayers lists the layers with a recipe that could take the place of a patch's only layer.
func otherLayers(p *patch.Patch) []*patch.Table {
	own := p.Layers()
	return slices.DeleteFunc(slices.Clone(patch.Tables()), func(table *patch.Table) bool {
		return len(own) > 1 || engine.RecipeOf(own[0]) == nil || table == own[0] || engine.RecipeOf(table) == nil
	})
}

// swapFor returns the settings that put a layer in the place of a patch's only one.
func swapFor(p *patch.Patch, table *patch.Table) []patch.Setting {
	return []patch.Setting{table.SetPresent(true), p.Layers()[0].SetPresent(false)}
}

// Alternatives returns those for a search in which the user has chosen no layer, by a patch or by held settings.
func Alternatives(base *patch.Patch, held []patch.Setting) (alternatives []Alternative, err error) {
	if slices.ContainsFunc(held, func(s patch.Setting) bool {
		name, _, _ := strings.Cut(s.Key, ".")
		table := patch.FindTable(name)
		return table != nil && table.Role == patch.Layer
	}) {
		return nil, nil
	}
	for _, table := range otherLayers(base) {
		other, err := base.With(swapFor(base, table)...)
		if err != nil {
			return nil, err
		}
		varied, err := Varied(other, nil, held)
		if err != nil {
			return nil, err
		}
		alternatives = append(alternatives, Alternative{table.Name, varied})
	}
	return alternatives, nil
}

// alternativeEvery is how many candidates there are for each one that plays another layer.
const alternativeEvery = 4

// baseFor returns the patch that a candidate is drawn on, and its keys that vary.
func (s *Search) baseFor(number int) (*patch.Patch, []string) {
	if len(s.Alternatives) > 0 && number%alternativeEvery == alternativeEvery-1 {
		a := s.Alternatives[number/alternativeEvery%len(s.Alternatives)]
		if table := patch.FindTable(a.Layer); table != nil {
			if other, err := s.Base.With(swapFor(s.Base, table)...); err == nil {
				return other, a.Varied
			}
		}
	}
	return s.Base, s.Varied
}

func (s *Search) allVaried() []string {
	varied := slices.Clone(s.Varied)
	for _, a := range s.Alternatives {
		varied = append(varied, a.Varied...)
	}
	return varied
}

func (s *Search) varies(key *patch.Param) bool { return slices.Contains(s.allVaried(), key.Key) }
