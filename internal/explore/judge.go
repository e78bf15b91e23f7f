package explore

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/chaosynth/chaosynth/internal/automaton"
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
func judge(ctx context.Context, p *patch.Patch, length patch.Length, config automaton.Config) (Verdict, Movement, error) {
	if !p.UsesGrid() {
		return Lively, Movement{}, ctx.Err()
	}
	config.Lockstep = true
	grid, err := automaton.New(p, config)
	if err != nil {
		return "", Movement{}, err
	}
	defer grid.Close()
	var (
		ear     listener
		total   Movement
		windows float64
	)
	frequencies := p.StateFrequencies()
	leniency := min((centsOf(slices.Max(frequencies))-centsOf(slices.Min(frequencies)))/fullRange, 1)
	windowTicks := min(max(int(windowSeconds/typical(patch.GridTick, p)), shortestWindow), longestWindow)
	for ctx.Err() == nil {
		tick, _ := grid.Next()
		ear.hear(tick)
		switch {
		case tick.Motion.Activity == automaton.Frozen || tick.Motion.Activity == automaton.Dead:
			return Froze, Movement{}, nil
		case tick.Motion.Activity == automaton.Looping || ear.looped:
			return Looped, Movement{}, nil
		case ear.ticks == windowTicks/4: // every random start is the same grey
			ear.endWindow()
		}
		if ear.heard < windowTicks {
			continue
		}
		window := ear.endWindow()
		if verdict := window.verdict(leniency, ear.partials); verdict != Lively {
			return verdict, Movement{}, nil
		}
		total, windows = total.plus(window), windows+1
		if int64(ear.ticks) >= max(length.Ticks, screenTicks) && tick.Seconds >= length.Seconds {
			return Lively, total.over(windows), nil
		}
	}
	return "", Movement{}, ctx.Err()
}

func (m Movement) verdict(leniency float64, partials int) Verdict {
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

func (m Movement) plus(n Movement) Movement {
	return Movement{m.Centre + n.Centre, m.Spread + n.Spread, m.Motion + n.Motion, m.Novelty + n.Novelty}
}

// over divides and rounds to a cent, which also hides the last bits in which processors differ.
func (m Movement) over(count float64) Movement {
	mean := func(sum float64) float64 { return math.Round(sum / count) }
	return Movement{mean(m.Centre), mean(m.Spread), mean(m.Motion), mean(m.Novelty)}
}

// largeGrid is the most cells that get a warm-up, and that are rendered side by side.
const largeGrid = 1 << 22

func cellsOf(p *patch.Patch) int { return patch.GridWidth.Int(p) * patch.GridHeight.Int(p) }

// standIn returns p if its grid is cheap to run, and otherwise the same law on
// fewer regions, as near their size as fits.
func standIn(p *patch.Patch) (_ *patch.Patch, err error) {
	if patch.GridWarmup.Int(p) > screenTicks {
		p, err = p.With(patch.Setting{Key: patch.GridWarmup.Param.Key, Value: strconv.Itoa(screenTicks)})
	}
	if err != nil || cellsOf(p) <= standInSide*standInSide && p.Regions() <= standInRegions*standInRegions {
		return p, err
	}
	settings := []patch.Setting{{Key: patch.GridInit.Key, Value: patch.GridInit.Default}}
	for _, axis := range [][2]patch.Number{{patch.GridWidth, patch.GridCols}, {patch.GridHeight, patch.GridRows}} {
		cells, regions := axis[0].Int(p), axis[1].Int(p)
		fewer := min(regions, standInRegions)
		// Tiny regions grow, since a tiny grid soon loops where the real one would not.
		cells = min(max(cells*fewer/regions, standInSide/2), standInSide, cells)
		settings = append(settings,
			patch.Setting{Key: axis[0].Param.Key, Value: strconv.Itoa(cells)},
			patch.Setting{Key: axis[1].Param.Key, Value: strconv.Itoa(fewer)})
	}
	losesRegions := max(patch.GridCols.Int(p), patch.GridRows.Int(p)) > standInRegions
	for _, key := range perPartial {
		if losesRegions && p.Has(patch.Particles) && key.Of(p).List != nil {
			settings = append(settings, patch.Setting{Key: key.Param.Key, Value: key.Format(typical(key, p))})
		}
	}
	if small, err := p.With(settings...); err == nil || !losesRegions {
		return small, err
	}
	// A driver names one of the regions, so all of them stay.
	return p.With(settings[0],
		patch.Setting{Key: patch.GridWidth.Param.Key, Value: strconv.Itoa(min(max(patch.GridCols.Int(p), standInSide), patch.GridWidth.Int(p)))},
		patch.Setting{Key: patch.GridHeight.Param.Key, Value: strconv.Itoa(min(max(patch.GridRows.Int(p), standInSide), patch.GridHeight.Int(p)))})
}
