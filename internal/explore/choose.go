package explore

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// mostContenders bounds the time and memory of choosing. Of more lively
	// candidates, the best stay.
	mostContenders = 50_000
	// tunefulNovelty, in cents, lies between a pattern and noise. Without a
	// recording, the best candidates are those nearest to it.
	tunefulNovelty = 300
	// sameSound is the distance between traits under which a find that is like
	// the recording is passed over, while there are others, as a copy of an earlier one.
	sameSound = 0.6
	// lateFailures is how many contenders may fail at full size and length, for each find wanted.
	lateFailures = 40
	// otherLayer is the distance between sounds of different layers.
	otherLayer = 8
	// placeWeight is the distance between the ends of a key that the recipe does not know.
	placeWeight = 3
)

// contender is a lively candidate.
type contender struct {
	trial
	recipe  *recipe.Recipe
	traits  []float64
	appeal  float64
	nearest float64 // the distance to the most similar find so far
}

func (c *contender) distance(other *contender) float64 {
	if c.recipe != other.recipe {
		return otherLayer
	}
	return floats.Distance(c.traits, other.traits, 2)
}

// find is a candidate that stays lively at its own size for its whole duration.
type find struct {
	patch     *patch.Patch
	character recipe.Character
	distance  float64 // from the recording
}

// choose picks up to Count finds, one at a time, so a larger count only adds to
// them. It also returns how many contenders failed at full size and length.
func (s *Search) choose(ctx context.Context, run Run, trials []trial) (finds []find, failed int, err error) {
	contenders := s.contenders(trials)
	for len(finds) < s.Count && len(contenders) > 0 && failed < lateFailures*s.Count {
		index := s.next(contenders)
		next := contenders[index]
		contenders = slices.Delete(contenders, index, index+1)
		p, _ := s.candidate(next.Number)
		verdict, movement, err := judge(ctx, p, patch.Duration.Of(p), run.Options.Config)
		if err != nil {
			return nil, 0, err
		}
		if verdict != Lively {
			failed++
			continue
		}
		finds = append(finds, find{p, recipeFor(p).Describe(p, movement), next.Distance})
		run.tell("checking", len(finds), s.Count)
		for i := range contenders {
			other := &contenders[i]
			other.nearest = min(other.nearest, other.distance(&next))
		}
		contenders = slices.DeleteFunc(contenders, func(c contender) bool { return c.nearest == 0 })
	}
	return finds, failed, nil
}

// contenders returns the lively candidates, the best first.
func (s *Search) contenders(trials []trial) []contender {
	lively := slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return t.Verdict != Lively })
	oddness := func(t trial) float64 { return math.Abs(t.Movement.Novelty - tunefulNovelty) }
	slices.SortStableFunc(lively, func(a, b trial) int {
		return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(oddness(a), oddness(b)))
	})
	var contenders []contender
	for _, t := range lively[:min(len(lively), mostContenders)] {
		if p, d := s.candidate(t.Number); p != nil {
			floats.Scale(placeWeight, d.Places)
			c := recipeFor(p).Describe(p, t.Movement)
			contenders = append(contenders, contender{t, recipeFor(p), append(c.Traits, d.Places...), c.Appeal, math.MaxFloat32})
		}
	}
	return contenders
}

// next returns the index of the contender that is furthest from every find,
// weighted by its appeal, or, with a recording, of the best that is no copy of one.
func (s *Search) next(contenders []contender) (best int) {
	if s.Like != nil {
		return max(slices.IndexFunc(contenders, func(c contender) bool { return c.nearest >= sameSound }), 0)
	}
	for i := range contenders {
		if contenders[i].nearest*contenders[i].appeal > contenders[best].nearest*contenders[best].appeal {
			best = i
		}
	}
	return best
}
