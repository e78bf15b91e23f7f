package explore

import (
	"context"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// fittedFinds is how many of the best finds are fitted to the recording, and fitSteps how many settings each tries.
	fittedFinds, fitSteps = 2, 250
	// Each step moves a few keys, by up to so many octaves at first and at last.
	keysInStep, firstReach, lastReach = 3, 1.2, 0.2
)

// fit brings the best finds whose layer allows it nearer to the recording. Each
// makes random changes to its keys, and keeps those that help.
func (s *Search) fit(ctx context.Context, run Run, finds []find) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(run.workers())
	left := fittedFinds
	for i := range finds {
		f := &finds[i]
		keys := slices.DeleteFunc(slices.Clone(recipeFor(f.patch).FitKeys), func(key patch.Number) bool { return !s.varies(key.Param) })
		if s.Like != nil && len(keys) > 0 && left > 0 {
			left--
			group.Go(func() error { return s.fitOne(ctx, f, keys, run.alone()) })
		}
	}
	return group.Wait()
}

func (s *Search) fitOne(ctx context.Context, f *find, keys []patch.Number, options engine.Options) error {
	small, err := standIn(f.patch)
	if err != nil {
		return err
	}
	stream, varied := modulation.NewStream(uint64(patch.Seed.Value(f.patch)), "fit"), s.allVaried()
	for step := range fitSteps {
		d, reach := recipe.NewDraft(small, varied, stream.Branch(uint64(step))), firstReach*math.Pow(lastReach/firstReach, float64(step)/fitSteps)
		for range keysInStep {
			key := recipe.Pick(d, keys...)
			d.Number(key, recipe.Moved(key, key.Value(small), reach*(2*d.Uniform()-1)))
		}
		moved, err := small.With(d.Settings...)
		if err != nil {
			return err
		}
		distance, err := s.Like.distanceTo(ctx, moved, options)
		if err != nil {
			return err
		}
		if distance < f.distance {
			small, f.distance = moved, distance
			if f.patch, err = f.patch.With(d.Settings...); err != nil {
				return err
			}
		}
	}
	f.character = recipeFor(f.patch).Describe(f.patch, f.character.Movement)
	return nil
}
