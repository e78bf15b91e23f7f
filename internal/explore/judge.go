package explore

import (
	"context"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Verdict says whether a candidate is lively, or how it fails.
type Verdict string

// The verdicts. They are stored in journals.
const (
	Lively  Verdict = "lively"
	Froze   Verdict = "froze"
	Looped  Verdict = "looped"
	Unison  Verdict = "unison"
	Invalid Verdict = "invalid" // its keys contradict those that do not vary
)

const (
	// screenTicks is the least that a candidate runs.
	screenTicks = 300
	// Ticks are judged in windows of about this time, and every window must pass.
	windowSeconds                 = 3
	shortestWindow, longestWindow = 12, 48 // ticks

	// The least spread, motion and novelty in cents, for a tuning of at least
	// fullRange. A narrower tuning is asked for less in proportion.
	leastSpread, leastMotion, leastNovelty = 150, 40, 25
	fullRange                              = 2400

	// A stand-in has at most this many cells and regions.
	standInSide, standInRegions = 144, 8
)

// judge runs a patch's automaton without a sound, for at least a length and at
// least screenTicks. It stops at the first fault. The movement is the mean of all windows.
func judge(ctx context.Context, p *patch.Patch, length patch.Length, config automaton.Config) (Verdict, recipe.Movement, error) {
	if !p.UsesGrid() {
		return Lively, recipe.Movement{}, ctx.Err()
	}
	config.Lockstep = true
	grid, err := automaton.New(p, config)
	if err != nil {
		return "", recipe.Movement{}, err
	}
	defer grid.Close()
	if recipeFor(p).PlaysFiring {
		return judgeFiring(ctx, grid, length)
	}
	var (
		meter   movementMeter
		total   recipe.Movement
		windows float64
	)
	frequencies := p.StateFrequencies()
	leniency := min((centsOf(slices.Max(frequencies))-centsOf(slices.Min(frequencies)))/fullRange, 1)
	windowTicks := min(max(int(windowSeconds/recipe.Typical(patch.GridTick, p)), shortestWindow), longestWindow)
	for ctx.Err() == nil {
		tick, _ := grid.Next()
		meter.add(tick)
		switch {
		case tick.Motion.Activity == automaton.Frozen || tick.Motion.Activity == automaton.Dead:
			return Froze, recipe.Movement{}, nil
		case tick.Motion.Activity == automaton.Looping || meter.looped:
			return Looped, recipe.Movement{}, nil
		case meter.ticks == windowTicks/4: // every random start is the same grey
			meter.endWindow()
		}
		if meter.heard < windowTicks {
			continue
		}
		window := meter.endWindow()
		if verdict := verdictOf(window, leniency, meter.partials); verdict != Lively {
			return verdict, recipe.Movement{}, nil
		}
		total, windows = sumOf(total, window), windows+1
		if int64(meter.ticks) >= max(length.Ticks, screenTicks) && tick.Seconds >= length.Seconds {
			return Lively, meanOf(total, windows), nil
		}
	}
	return "", recipe.Movement{}, ctx.Err()
}

// judgeFiring is judge for a layer that plays the cells that fire, and not the regions' pitches.
func judgeFiring(ctx context.Context, grid *automaton.Automaton, length patch.Length) (Verdict, recipe.Movement, error) {
	const leastShare = 0.01
	sum := 0.0
	for ticks := int64(1); ctx.Err() == nil; ticks++ {
		tick, _ := grid.Next()
		switch sum += tick.FiringShare; {
		case tick.Motion.Activity == automaton.Looping:
			return Looped, recipe.Movement{}, nil
		case tick.Motion.Activity != automaton.Lively || ticks >= longestWindow && sum < leastShare*float64(ticks):
			return Froze, recipe.Movement{}, nil
		case ticks >= max(length.Ticks, screenTicks) && tick.Seconds >= length.Seconds:
			return Lively, recipe.Movement{Firing: math.Round(1000*sum/float64(ticks)) / 1000}, nil
		}
	}
	return "", recipe.Movement{}, ctx.Err()
}

func verdictOf(m recipe.Movement, leniency float64, partials int) Verdict {
	switch {
	case partials > 1 && m.Spread < leniency*leastSpread:
		return Unison
	case m.Motion < leniency*leastMotion:
		return Froze
	case m.Novelty < leniency*leastNovelty:
		return Looped
	}
	return Lively
}

func sumOf(m, n recipe.Movement) recipe.Movement {
	return recipe.Movement{Centre: m.Centre + n.Centre, Spread: m.Spread + n.Spread, Motion: m.Motion + n.Motion, Novelty: m.Novelty + n.Novelty}
}

// meanOf divides and rounds to a cent, which also hides the last bits in which processors differ.
func meanOf(m recipe.Movement, count float64) recipe.Movement {
	mean := func(sum float64) float64 { return math.Round(sum / count) }
	return recipe.Movement{Centre: mean(m.Centre), Spread: mean(m.Spread), Motion: mean(m.Motion), Novelty: mean(m.Novelty)}
}

// standIn returns p if its grid is cheap to run, and otherwise the same law on
// fewer regions, as near their size as fits.
func standIn(p *patch.Patch) (_ *patch.Patch, err error) {
	if patch.GridWarmup.Int(p) > screenTicks {
		p, err = p.With(patch.GridWarmup.SetNumber(float64(screenTicks)))
	}
	if err != nil || recipe.Cells(p) <= standInSide*standInSide && p.Regions() <= standInRegions*standInRegions {
		return p, err
	}
	settings := []patch.Setting{patch.GridInit.SetDefault()}
	for _, axis := range [][2]patch.Number{{patch.GridWidth, patch.GridCols}, {patch.GridHeight, patch.GridRows}} {
		cells, regions := axis[0].Int(p), axis[1].Int(p)
		fewer := min(regions, standInRegions)
		// Tiny regions grow, since a tiny grid soon loops where the real one would not.
		cells = min(max(cells*fewer/regions, standInSide/2), standInSide, cells)
		settings = append(settings,
			axis[0].SetNumber(float64(cells)),
			axis[1].SetNumber(float64(fewer)))
	}
	losesRegions := max(patch.GridCols.Int(p), patch.GridRows.Int(p)) > standInRegions
	for _, key := range p.PerPartialKeys() {
		if losesRegions {
			settings = append(settings, key.SetNumber(recipe.Typical(key, p)))
		}
	}
	if small, err := p.With(settings...); err == nil || !losesRegions {
		return small, err
	}
	// A driver names one of the regions, so all of them stay.
	return p.With(settings[0],
		patch.GridWidth.SetNumber(float64(min(max(patch.GridCols.Int(p), standInSide), patch.GridWidth.Int(p)))),
		patch.GridHeight.SetNumber(float64(min(max(patch.GridRows.Int(p), standInSide), patch.GridHeight.Int(p)))))
}
