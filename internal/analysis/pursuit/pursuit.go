// Package pursuit decomposes a sound into Gabor grains by Mallat and Zhang's
// matching pursuit, and describes the grains by their distributions.
//
// The dictionary has lengths an octave apart, onsets a quarter of a length
// apart, and any frequency and phase. Each length and onset is a place. After
// a grain is taken, the places that it overlaps are not measured again until
// they come to the top of the queue, or the best has fallen to a half.
package pursuit

import (
	"cmp"
	"container/heap"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/format/template"
)

// The lengths of the dictionary, in seconds.
const shortest, longest = 0.0015, 0.19

// Goal says when to stop: at whichever is reached first.
type Goal struct {
	Decibels float64 // of the sound over what is left
	Grains   int
}

// Result is a decomposition.
type Result struct {
	Grains   *template.Template // by onset
	Decibels float64            // of the sound over what is left
}

// place is a length and an onset, with the energy that a grain there last promised.
type place struct {
	scale   *scale
	onset   int
	promise float64
}

type queue []place

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].promise > q[j].promise }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }

// A queue keeps its size, so heap has no use for Push and Pop.
func (queue) Push(any) {}
func (queue) Pop() any { return nil }

// Decompose takes grains from samples, the strongest first. progress, unless
// nil, is told the share that is done.
func Decompose(ctx context.Context, samples []float32, rate int, goal Goal, progress func(done float64)) (Result, error) {
	rest, whole := make([]float64, len(samples)), 0.0
	for i, sample := range samples {
		rest[i] = float64(sample)
		whole += rest[i] * rest[i]
	}
	places := newPlaces(len(rest), float64(rate))
	if whole == 0 || len(places) == 0 {
		return Result{}, errors.New("the sound is silent, or shorter than the shortest grain")
	}
	r := Result{Grains: &template.Template{Kind: template.Grains}}
	for left, stale := whole, math.Inf(1); r.Decibels < goal.Decibels && len(r.Grains.Grains) < goal.Grains; {
		if err := ctx.Err(); err != nil {
			return r, err
		}
		if places[0].promise < stale {
			if stale = places.measure(ctx, rest) / 2; stale < whole*1e-14 {
				break
			}
			continue
		}
		top := &places[0]
		expected, cycles := top.promise, 0.0
		if top.promise, cycles = top.scale.best(rest[top.onset:]); top.promise >= 0.9*expected {
			grain, energy := top.scale.take(rest[top.onset:], cycles, float64(rate))
			grain.Onset, left = float64(top.onset)/float64(rate), left-energy
			r.Grains.Grains, r.Decibels = append(r.Grains.Grains, grain), 10*math.Log10(whole/max(left, whole*1e-15))
			if progress != nil {
				progress(min(max(r.Decibels/goal.Decibels, float64(len(r.Grains.Grains))/float64(goal.Grains)), 1))
			}
		}
		heap.Fix(&places, 0)
	}
	slices.SortStableFunc(r.Grains.Grains, func(a, b template.Grain) int { return cmp.Compare(a.Onset, b.Onset) })
	return r, nil
}

func newPlaces(frames int, rate float64) (places queue) {
	for length := 1 << int(max(math.Round(math.Log2(shortest*rate)), 4)); length <= min(frames, int(longest*rate)); length *= 2 {
		s := newScale(length)
		for onset := 0; onset+length <= frames; onset += length / 4 {
			places = append(places, place{scale: s, onset: onset})
		}
	}
	return places
}

// measure renews every promise, and returns the best.
func (q queue) measure(ctx context.Context, rest []float64) float64 {
	for i := 0; i < len(q) && ctx.Err() == nil; i++ {
		q[i].promise, _ = q[i].scale.best(rest[q[i].onset:])
	}
	heap.Init(&q)
	return q[0].promise
}
