package explore

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// recipeFor returns that of the patch's last layer that has one, or else the default layer's.
func recipeFor(p *patch.Patch) *recipe.Recipe {
	for _, table := range slices.Backward(p.Layers()) {
		if r := engine.RecipeOf(table); r != nil {
			return r
		}
	}
	return engine.RecipeOf(patch.DefaultLayer)
}

// recipeKeys are the keys that a patch's recipe chooses together.
func recipeKeys(p *patch.Patch) []*patch.Param {
	return slices.Concat(recipe.GridKeys, recipeFor(p).Keys)
}

// drawCandidate chooses the varied keys of base from a stream.
func drawCandidate(base *patch.Patch, varied []string, stream modulation.Stream) *recipe.Draft {
	d := recipe.NewDraft(base, varied, stream)
	recipeFor(base).Draw(d)
	d.DrawOthers(recipeKeys(base))
	return d
}

// Varied returns the keys that a search of base changes. A name is a key, a key
// without its table, or a table; no names stand for the usual keys. Keys that
// the held settings give stay as they are, unless they are named one by one.
func Varied(base *patch.Patch, names []string, held []patch.Setting) ([]string, error) {
	usual := usualKeys(base, held)
	chosen := usual
	if len(names) > 0 {
		chosen = nil
	}
	for _, name := range names {
		named, err := keysNamed(base, strings.TrimSpace(name), usual)
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, named...)
	}
	var keys []string
	for _, param := range chosen {
		list := tiedTo(base, param, chosen)
		if list == nil {
			keys = append(keys, param.Key)
		} else if slices.Contains(names, param.Key) || slices.Contains(names, param.Name()) {
			return nil, fmt.Errorf("%s cannot vary, since the list in %s depends on it", param.Key, list.Key)
		}
	}
	if len(keys) == 0 && !base.UsesGrid() {
		return nil, fmt.Errorf("%w, so name the keys to vary; `chaosynth params` lists them", errNoAutomaton)
	}
	if len(keys) == 0 {
		return nil, errors.New("no key is left to vary; name some, as in --vary grid.k,grid.tick")
	}
	slices.Sort(keys)
	return slices.Compact(keys), nil
}

func usualKeys(base *patch.Patch, held []patch.Setting) []*patch.Param {
	return slices.DeleteFunc(recipeKeys(base), func(param *patch.Param) bool {
		isHeld := slices.ContainsFunc(held, func(s patch.Setting) bool { return s.Key == param.Key })
		keepsHistogram := param == base.HistogramKey()
		// A driver that names a region needs it to exist, and a picture to start from is there to be heard.
		keepsRegions := (param == patch.GridCols.Param || param == patch.GridRows.Param) && base.Uses(modulation.Region)
		keepsStart := param == patch.GridWarmup.Param && patch.GridInit.Of(base) != nil
		return isHeld || keepsHistogram || keepsRegions || keepsStart || !base.UsesGrid() || !base.Has(param.Table())
	})
}

func keysNamed(base *patch.Patch, name string, usual []*patch.Param) ([]*patch.Param, error) {
	if table := base.FindTable(name); table != nil && name != "" {
		own := slices.DeleteFunc(slices.Clone(usual), func(param *patch.Param) bool { return param.Table() != table })
		if len(own) == 0 {
			return nil, fmt.Errorf("name the keys of [%s] one by one; `chaosynth params` lists them", name)
		}
		return own, nil
	}
	param, err := base.Find(name)
	for _, table := range base.Tables() {
		if err != nil && base.Has(table) {
			if short, missing := base.Find(table.Name + "." + name); missing == nil {
				param, err = short, nil
			}
		}
	}
	switch {
	case err != nil:
		return nil, err
	case !base.Has(param.Table()):
		return nil, fmt.Errorf("%s cannot vary, since the patch has no [%s]", param.Key, param.Table().Name)
	case param.Change == patch.Fixed, !slices.Contains(recipeKeys(base), param) && (param.Kind == patch.TextKind || param.Kind == patch.ActionKind):
		return nil, fmt.Errorf("%s cannot vary; numbers, choices and switches that shape the sound can", param.Key)
	}
	return []*patch.Param{param}, nil
}

// tiedTo returns a key that stays and holds a list whose length param decides, or nil.
func tiedTo(base *patch.Patch, param *patch.Param, varied []*patch.Param) *patch.Param {
	for _, list := range base.ListsCountedBy(param) {
		if !slices.Contains(varied, list) {
			return list
		}
	}
	return nil
}
