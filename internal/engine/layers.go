package engine

import (
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/layer/cloud"
	"github.com/chaosynth/chaosynth/internal/layer/expander"
	"github.com/chaosynth/chaosynth/internal/layer/particles"
	"github.com/chaosynth/chaosynth/internal/layer/reverb"
	"github.com/chaosynth/chaosynth/internal/layer/scene"
	"github.com/chaosynth/chaosynth/internal/layer/stretch"
	"github.com/chaosynth/chaosynth/internal/layer/water"
	"github.com/chaosynth/chaosynth/internal/patch"
)

type constructor struct {
	make      func(layer.Setup) (layer.Layer, error)
	recipe    *recipe.Recipe // for explore, or nil
	automates bool           // the layer is an automator
}

// constructors has one for each layer and effect.
var constructors = map[*patch.Table]constructor{
	patch.Particles: {make: particles.New, recipe: particles.Recipe},
	patch.Water:     {make: water.New, recipe: water.Recipe},
	patch.Stretch:   {make: stretch.New},
	patch.Cloud:     {make: cloud.New},
	patch.Expander:  {make: expander.New},
	patch.Scene:     {make: scene.New, automates: true},
	patch.Reverb:    {make: reverb.New},
}

// RecipeOf returns what a layer lets explore vary, or nil.
func RecipeOf(table *patch.Table) *recipe.Recipe { return constructors[table].recipe }

// An automator is a layer that sets keys of other tables over time. Automate
// returns the patch as those are to play it, and is called off the audio path.
type automator interface {
	Automate(*patch.Patch) (*patch.Patch, error)
}

// newStrips makes a patch's layers, except those for which survivor returns one
// that is running; survivor may be nil. Automators are made first, and the
// others from the automated patch, which is returned.
func (e *Engine) newStrips(p *patch.Patch, survivor func(*patch.Table, *patch.Patch) *strip) (_ *patch.Patch, fresh []*strip, err error) {
	for _, automates := range []bool{true, false} {
		for _, table := range patch.Tables() {
			if c, isLayer := constructors[table]; !isLayer || !p.Has(table) || c.automates != automates {
				continue
			}
			if e.options.Layers != nil && table.Role == patch.Layer && !automates {
				continue
			}
			var s *strip
			if survivor != nil {
				s = survivor(table, p)
			}
			if s == nil {
				if s, err = e.newStrip(table, p); err == nil {
					fresh = append(fresh, s)
				}
			}
			if err == nil {
				p, err = e.ready(s, p)
			}
			if err != nil {
				(&change{strips: fresh}).discard()
				return nil, nil, err
			}
		}
	}
	for _, s := range fresh {
		s.patch = p
	}
	return p, fresh, nil
}

// ready gives a layer the voices that a patch's notes need, and returns the patch with what the layer automates.
func (e *Engine) ready(s *strip, p *patch.Patch) (*patch.Patch, error) {
	if allocator, ok := s.layer.(layer.VoiceAllocator); ok && e.options.Keyed && p.NotesPlay(s.table) {
		if err := allocator.AllocateVoices(p); err != nil {
			return nil, err
		}
	}
	if constructors[s.table].automates {
		return s.layer.(automator).Automate(p)
	}
	return p, nil
}
