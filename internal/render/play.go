package render

import (
	"cmp"
	"context"
	"slices"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// play renders the whole sound into the outputs, and returns what the user should know of it.
func (j Job) play(ctx context.Context, outputs []output) (notices []string, err error) {
	f := &finisher{Job: j, ctx: ctx}
	whole := f.synthesised(outputs, j.Options.Frames, false)
	loops, levels := patch.RenderLoop.Of(j.Patch), !patch.RenderLoudness.IsAuto(j.Patch)
	if loops {
		plan, err := f.planLoop()
		if err != nil {
			return nil, err
		}
		dry := j.Take == nil && j.MorphTo == nil // or the effects may change on the way
		if whole, err = f.looped(f.synthesised(outputs, int64(plan.frames()), dry), plan, dry); err != nil {
			return nil, err
		}
	} else if whole = f.faded(whole); levels {
		var remove func()
		whole, remove, err = f.spooled(whole)
		defer remove()
	}
	switch {
	case err != nil:
	case levels:
		whole, err = f.atLoudness(whole)
	case loops: // its end has been added to its start
		whole = f.limited(whole, 0)
	}
	if err != nil {
		return nil, err
	}
	peak := float32(0)
	err = whole(func(block [][]float32) error {
		if peak < silentPeak {
			peak = planar.PeakOf(block)
		}
		for _, out := range outputs {
			if out.block != nil {
				if err := out.block(block); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if peak < silentPeak {
		f.notices = append(f.notices, "the sound is silent: "+cmp.Or(f.Patch.WhySilent(), "nothing in it passes -100 dBFS"))
	}
	return f.notices, err
}

// silentPeak is -100 dBFS.
const silentPeak = 1e-5

// synthesised returns the engine's first frames, or with dry those of its layers alone. It can be run once.
func (f *finisher) synthesised(outputs []output, frames int64, dry bool) sound {
	return func(write func([][]float32) error) error {
		lead := int64(0)
		if f.Take != nil {
			lead, f.notices = f.Take.Lead(), append(f.notices, f.Take.Notices...)
		}
		options := f.hooked(outputs, lead)
		if options.Dry = dry; frames != f.Options.Frames {
			options.Frames = 0 // it must not fade out
		}
		e, err := f.start(options)
		if err != nil {
			return err
		}
		defer e.Close()

		done := int64(0)
		advance := func(count int64) {
			if done += count; f.Progress != nil {
				f.Progress(done, lead+frames)
			}
		}
		for done < lead {
			count := min(lead-done, blockFrames)
			if err := e.Skip(f.ctx, count); err != nil {
				return err
			}
			advance(count)
		}
		options.Frames = frames
		err = stream(f.ctx, e, options, func(block [][]float32) error {
			advance(int64(len(block[0])))
			return write(block)
		})
		f.notices = append(f.notices, e.Report()...)
		return err
	}
}

// hooked returns the engine's options, with the hooks that feed the outputs. The file begins after lead frames.
func (j Job) hooked(outputs []output, lead int64) engine.Options {
	options, length := j.Options, j.Options.Frames
	watched := slices.ContainsFunc(outputs, func(out output) bool { return out.grid != nil })
	options.Paused = !watched && !j.Patch.UsesGrid() && j.MorphTo == nil
	options.OnGrid = func(grid *chaos.Grid, tick *automaton.Tick, frame int64) {
		for _, out := range outputs {
			if out.grid != nil {
				out.grid(grid, tick, frame-lead)
			}
		}
	}
	options.OnParticle = func(tick *automaton.Tick, particle additive.Particle) {
		particle.Onset -= lead
		for _, out := range outputs {
			if out.particle != nil && particle.Onset >= 0 && particle.Onset < length {
				out.particle(tick, particle)
			}
		}
	}
	return options
}

// start returns the engine, with the events of the take or the morph.
func (j Job) start(options engine.Options) (*engine.Sequencer, error) {
	if j.Take != nil {
		return j.Take.Replay(options)
	}
	e, err := engine.New(j.Patch, options)
	if err != nil {
		return nil, err
	}
	var steps engine.Sequence
	if j.MorphTo != nil {
		if steps, err = e.Morph(j.MorphTo, cmp.Or(j.MorphSeconds*float64(e.Rate()), float64(j.Options.Frames))); err != nil {
			e.Close()
			return nil, err
		}
	}
	return engine.NewSequencer(e, steps), nil
}
