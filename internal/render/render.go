// Package render runs a patch from start to end into a sound file, and into
// the tables and pictures that can go with it.
package render

import (
	"context"
	"io"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/take"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Job is one render.
type Job struct {
	Patch *patch.Patch
	Title string // for pictures

	// Options has the workers, kernel, input and cache of sounds. Run sets the length and hooks.
	Options engine.Options

	// Take, unless nil, is replayed, and Patch is then its Patch.
	Take *take.Take
	// MorphTo, unless nil, is reached after MorphSeconds, or for 0 at the end.
	MorphTo      *patch.Patch
	MorphSeconds float64

	// Paths of the outputs; "" leaves one out and "-" is Stdout.
	Sound, Partials, Grid, Picture, Csound, Video, Notes string
	Stdout                                               io.Writer

	// Progress, unless nil, is told how many of all frames are done.
	Progress func(done, all int64)
}

// Result is what a finished job has to tell.
type Result struct {
	Frames  int64
	Notices []string
}

// An output follows a render. Every field may be nil.
type output struct {
	// grid runs on the automaton's goroutine, and particle on the engine's.
	// Frames count from the start of the file, and are negative in a take's lead.
	grid     func(grid *chaos.Grid, tick *automaton.Tick, frame int64)
	particle func(*automaton.Tick, additive.Particle)
	// block runs on the writing goroutine.
	block func([][]float32) error
	// finish runs once the others have returned for the last time.
	finish func() error
	// discard runs last, whether or not the job succeeded.
	discard func()
}

// Run renders. The files are put in place together, once all are whole; after
// an error or a cancellation there are none.
func (j Job) Run(ctx context.Context) (Result, error) {
	if err := j.checkNames(); err != nil {
		return Result{}, err
	}
	frames, err := automaton.Frames(j.Patch, j.Options.Config)
	if err != nil {
		return Result{}, err
	}
	j.Options.Frames = frames
	targets := targets{stdout: j.Stdout, inputs: j.inputs}
	if j.MorphTo != nil {
		j.Options.Lockstep = true
	}
	defer targets.discard()
	outputs, err := j.open(&targets)
	for _, out := range outputs {
		if out.discard != nil {
			defer out.discard()
		}
	}
	if err != nil {
		return Result{}, err
	}
	outputs = append(outputs, targets.guard())
	notices, err := j.play(ctx, outputs)
	if err != nil {
		return Result{}, err
	}
	for _, out := range outputs {
		if out.finish != nil {
			if err := out.finish(); err != nil {
				return Result{}, err
			}
		}
	}
	return Result{Frames: frames, Notices: append(notices, j.layoutNotices()...)}, targets.commit()
}

// inputs lists what no output may replace: the files that have been opened so far,
// if the patch was loaded through a [files.Log], and those that are only named.
func (j Job) inputs() []string {
	inputs := j.Patch.Files()
	if j.MorphTo != nil {
		inputs = append(inputs, j.MorphTo.Files()...)
	}
	if j.Take != nil {
		inputs = append(inputs, j.Take.Files...)
	}
	return append(inputs, files.Opened(j.Patch.FS())...)
}

func (j Job) open(targets *targets) ([]output, error) {
	var outputs []output
	for _, kind := range []struct {
		path string
		open func(io.Writer) (output, error)
	}{
		{j.Sound, j.soundOutput}, {j.Partials, j.partialsOutput}, {j.Grid, gridOutput},
		{j.Picture, j.pictureOutput}, {j.Csound, j.csoundOutput}, {j.Notes, j.notesOutput}, {j.Video, j.videoOutput},
	} {
		if kind.path == "" {
			continue
		}
		w, err := targets.create(kind.path)
		if err != nil {
			return outputs, err
		}
		out, err := kind.open(w)
		if err != nil {
			return outputs, err
		}
		outputs = append(outputs, out)
	}
	return outputs, nil
}
