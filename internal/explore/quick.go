package explore

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// ErrNothingLively says that every candidate was dull.
var ErrNothingLively = errors.New("found nothing lively")

const (
	// These bound the time of Jump and Relative, which count work and not the
	// clock, so that a seed always gives the same sound.
	quickTries   = 64
	quickTicks   = 800  // for one candidate
	quickBudget  = 8000 // ticks for all of them
	quickSeconds = 2    // of sound, to set the level

	// swapChance is how often a jump changes the only layer of a patch for another.
	swapChance = 0.3
)

// Jump returns settings that turn p into a new lively sound, at a sensible
// level and on a grid of the same size. Each seed gives another. The sound is
// judged from a fresh grid, so restart or reseed after applying them.
func Jump(p *patch.Patch, seed uint64) ([]patch.Setting, error) {
	if !p.UsesGrid() {
		return nil, errNoAutomaton
	}
	stream := modulation.NewStream(seed, "jump")
	var swap []patch.Setting
	if others := otherLayers(p); len(others) > 0 && stream.At(0) < swapChance {
		swap = swapFor(p, others[int(stream.At(1)*float64(len(others)))])
	}
	p, err := p.With(swap...)
	if err != nil {
		return nil, err
	}
	varied, err := Varied(p, nil, nil)
	if err != nil {
		return nil, err
	}
	found, err := firstLively(p, func(try uint64) *recipe.Draft { return drawCandidate(p, varied, stream.Branch(try)) })
	if err != nil {
		return nil, err
	}
	measured, level := []patch.Setting{patch.Description.SetString(found.character.Sentence())}, recipeFor(p).Level
	if p.Has(level.Table()) {
		setting, err := measureLevel(context.Background(), found.standIn, quickSeconds, engine.Options{Config: automaton.Config{Workers: 1}})
		if err != nil {
			return nil, err
		}
		measured = append(measured, setting)
	}
	isGuess := func(s patch.Setting) bool { return s.Key == level.Param.Key }
	return slices.Concat(swap, slices.DeleteFunc(found.settings, isGuess), measured), nil
}

// Relative returns settings that turn p into a lively sound near it: the law,
// the tick and the pitch move a little, and keys with drivers stay. Each seed
// gives another. It reaches further while it finds only dull ones, and in the end
// takes the one that lasts longest, since a sound may be meant to settle.
func Relative(p *patch.Patch, seed uint64) ([]patch.Setting, error) {
	if !p.UsesGrid() {
		return nil, errNoAutomaton
	}
	var varied []string
	for _, key := range append([]patch.Number{patch.GridR1, patch.GridR2, patch.GridK, patch.GridTick}, recipeFor(p).NearKeys...) {
		if key.Of(p).Form == modulation.Constant && p.Has(key.Table()) {
			varied = append(varied, key.Param.Key)
		}
	}
	if len(varied) == 0 {
		return nil, errors.New("every key that a relative would change has a driver")
	}
	stream := modulation.NewStream(seed, "relative")
	found, err := firstLively(p, func(try uint64) *recipe.Draft {
		d := recipe.NewDraft(p, varied, stream.Branch(try))
		nudge(d, 0.4+3*float64(try)/quickTries)
		return d
	})
	if found.settings != nil {
		return found.settings, nil
	}
	return nil, err
}

var errNoAutomaton = errors.New("the automaton plays no part in this patch")

// nudge moves the law by up to reach, in octaves of each value.
func nudge(d *recipe.Draft, reach float64) {
	factor := func(octaves float64) float64 { return math.Exp2(octaves * (2*d.Uniform() - 1)) }
	d.Number(patch.GridR1, recipe.Typical(patch.GridR1, d.Base)*factor(reach))
	d.Number(patch.GridR2, recipe.Typical(patch.GridR2, d.Base)*factor(reach))
	k := min(recipe.Typical(patch.GridK, d.Base), patch.GridStates.Value(d.Base)) // any more acts alike
	d.Number(patch.GridK, (k+1)*factor(reach)-1)
	d.Number(patch.GridTick, recipe.Typical(patch.GridTick, d.Base)*factor(0.35))
	recipeFor(d.Base).DrawNear(d)
}

// quickFind is a candidate that ran on its stand-in.
type quickFind struct {
	settings  []patch.Setting
	standIn   *patch.Patch
	character recipe.Character
}

// firstLively returns the first draft that is lively or else, with
// ErrNothingLively, the one that lasted longest.
func firstLively(base *patch.Patch, draw func(try uint64) *recipe.Draft) (quickFind, error) {
	var (
		best           quickFind
		spent, longest int
	)
	for try := uint64(0); try < quickTries && spent < quickBudget; try++ {
		settings := draw(try).Settings
		p, err := base.With(settings...)
		if err != nil {
			continue
		}
		small, err := standIn(p)
		if err != nil {
			return quickFind{}, err
		}
		ticks := 0
		config := automaton.Config{Workers: 1, Watch: func(*chaos.Grid, *automaton.Tick) { ticks++ }}
		verdict, movement, err := judge(context.Background(), small, patch.Length{Ticks: quickTicks}, config)
		if err != nil || verdict == Lively {
			return quickFind{settings, small, recipeFor(p).Describe(p, movement)}, err
		}
		if spent += ticks + patch.GridWarmup.Int(small); ticks > longest {
			best.settings, longest = settings, ticks
		}
	}
	return best, ErrNothingLively
}
