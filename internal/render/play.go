package render

import (
	"cmp"
	"context"
	"slices"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
)

// play renders the whole sound into the outputs, and returns what the user should know of it.
func (j Job) play(ctx context.Context, outputs []output) (notices []string, err error) {
	lead, length := int64(0), j.Options.Frames
	if j.Take != nil {
		lead, notices = j.Take.Lead(), j.Take.Notices
	}
	sound, err := j.start(j.hooked(outputs, lead))
	if err != nil {
		return nil, err
	}
	defer sound.Close()

	done := int64(0)
	advance := func(frames int64) {
		if done += frames; j.Progress != nil {
			j.Progress(done, lead+length)
		}
	}
	for done < lead {
		frames := min(lead-done, blockFrames)
		if err := sound.Skip(ctx, frames); err != nil {
			return nil, err
		}
		advance(frames)
	}
	err = stream(ctx, sound, j.Options, func(block [][]float32) error {
		for _, out := range outputs {
			if out.block != nil {
				if err := out.block(block); err != nil {
					return err
				}
			}
		}
		advance(int64(len(block[0])))
		return nil
	})
	return slices.Concat(notices, sound.Report()), err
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
		if steps, err = e.Morph(j.MorphTo, cmp.Or(j.MorphSeconds*float64(e.Rate()), float64(options.Frames))); err != nil {
			e.Close()
			return nil, err
		}
	}
	return engine.NewSequencer(e, steps), nil
}
