package stretch

import (
	"context"
	"errors"
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// ErrEndless says that a stretch would not end within the longest render.
var ErrEndless = errors.New("the stretch would last for more than 24h")

// Seconds returns how long the layer takes to go through a sound once. It
// runs the transport without the grains, since the factor may follow a ramp,
// the automaton or the sound itself.
func Seconds(ctx context.Context, p *patch.Patch, sound *soundfile.Sound, config automaton.Config) (float64, error) {
	mode := patch.StretchMode.Of(p)
	if mode == patch.FixedSample || mode == patch.VariableRate && patch.StretchFreeze.Of(p) {
		return 0, ErrEndless
	}
	source, err := granular.NewSource(sound.Channels, float64(sound.Rate))
	if err != nil {
		return 0, err
	}
	recording, err := forSpeakers(layer.Recording{Source: source, Channels: sound.Channels}, p.Layout())
	if err != nil {
		return 0, err
	}
	t, steady := newFileTransport(recording), isSteady(p)
	config.Paused = steady || !p.UsesLevels() && !p.Uses(modulation.Histogram)
	grid, err := automaton.New(p, config)
	if err != nil {
		return 0, err
	}
	defer grid.Close()

	now := &layer.Now{Rate: patch.OutputRate.Value(p), Patch: p, Evaluator: modulation.NewEvaluator(uint64(patch.Seed.Value(p)), p.Drivers())}
	for nextTick := int64(0); float64(now.Frame) < patch.MaxSeconds*now.Rate; now.Frame += stepFrames {
		for nextTick <= now.Frame {
			tick, _ := grid.Next()
			now.Evaluator.Levels, now.Evaluator.Filled, now.Evaluator.Shares, nextTick = tick.Levels, tick.Filled, tick.Shares, nextTick+tick.Frames
			if err := ctx.Err(); err != nil {
				return 0, err
			}
		}
		steps, all := t.stepsLeft(moment{now, now.Grain(uint64(now.Frame/stepFrames), now.Frame)})
		switch seconds := (float64(now.Frame) + steps*stepFrames) / now.Rate; {
		case steps > 1 && !steady:
		case !(seconds <= patch.MaxSeconds):
			return 0, ErrEndless
		case all:
			return seconds, nil
		}
	}
	return 0, ErrEndless
}

// stepsLeft takes a step, and returns how many such steps were left: in all, or at least.
func (t *transport) stepsLeft(m moment) (steps float64, all bool) {
	r := t.segmentPlayer
	r.cue(m, false)
	left, all := r.left(m.now.Patch)
	pace := r.source.Rate() / m.now.Rate
	if patch.StretchMode.Of(m.now.Patch) == patch.Continuous {
		tempo := t.tempo(m)
		r.advance(tempo / m.now.Rate)
		return left / (stepFrames * pace * tempo), all
	}
	course := t.throughFile(m)
	return left * course.Factor / (stepFrames * pace * course.Tempo), all
}

// left returns the frames until the sound has been played once. If all is false,
// there are at least that many. A single segment counts once. Segments that move
// by stretch.step count until their start would pass the end of the sound. Any
// others count until their lengths add up to the sound's.
func (r *segmentPlayer) left(p *patch.Patch) (frames float64, all bool) {
	varies := func(key patch.Number) bool { return key.Of(p).Form != modulation.Constant }
	step, rest := patch.StretchStep.Value(p), r.to-r.position
	switch {
	case !patch.StretchLoop.Of(p):
		return rest, true
	case step != 0 && !varies(patch.StretchStep):
		return rest, math.Abs(r.shift+step)*r.source.Rate() > r.frames()-1
	case varies(patch.StretchStart) || varies(patch.StretchSpan) || varies(patch.StretchStep) || varies(patch.StretchGrow) || patch.StretchGrow.Value(p) != 0:
		return r.frames() - r.passed - (r.position - r.from), true
	}
	return rest, true
}

// isSteady reports whether the head keeps one pace.
func isSteady(p *patch.Patch) bool {
	for _, key := range []patch.Number{patch.StretchFactor, patch.StretchOff, patch.StretchOn, patch.StretchSpeed} {
		if key.Of(p).Form != modulation.Constant {
			return false
		}
	}
	return patch.StretchThreshold.IsAuto(p) && !patch.StretchFollow.Of(p) &&
		patch.StretchFreezePeak.IsAuto(p) && patch.StretchFreezeEvery.IsAuto(p)
}
