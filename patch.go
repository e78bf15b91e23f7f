package chaosynth

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/engine/take"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
	"github.com/chaosynth/chaosynth/partition"
)

// Patch is a value for every key. It never changes, so goroutines can share it.
type Patch struct {
	fsys     files.System
	name     string
	settings []patch.Setting

	patch    *patch.Patch
	take     *take.Take // or nil
	warnings []string
}

// LoadPatch returns a preset, a TOML file, or the patch in a sound file that
// Chaosynth wrote. A recording brings its performance too. For "" every key has its default.
func LoadPatch(name string) (*Patch, error) { return load(disk.Files, name, nil) }

// LoadPatchFS is LoadPatch with the files of fsys. The patch, and whatever is
// set in it later, can read no others. Sounds must be WAV, AIFF, FLAC or MP3.
func LoadPatchFS(fsys fs.FS, name string) (*Patch, error) { return load(files.Within(fsys), name, nil) }

func load(fsys files.System, name string, settings []patch.Setting) (*Patch, error) {
	p := &Patch{fsys: fsys, name: name, settings: settings}
	fsys = files.NewLog(fsys) // by which WriteFile knows what it must not replace
	var err error
	switch p.take, err = take.Load(fsys, name, settings...); {
	case errors.Is(err, take.ErrLost):
		p.warnings = []string{err.Error()}
	case err != nil:
		return nil, err
	case p.take != nil:
		p.patch, p.warnings = p.take.Patch, p.take.Notices
		return p, nil
	}
	if p.patch, err = patch.Load(fsys, name, settings...); err != nil {
		return nil, err
	}
	return p, nil
}

// With returns a copy in which a key has another value, written as in a patch:
// "0.5", "30ms", "bell.flac" or "{ min = 1, max = 2 }".
func (p *Patch) With(key, value string) (*Patch, error) {
	return p.with(patch.Setting{Key: key, Value: value})
}

func (p *Patch) with(settings ...patch.Setting) (*Patch, error) {
	if len(settings) == 0 {
		return p, nil
	}
	if p.take != nil { // they go on top of each patch in it
		return load(p.fsys, p.name, slices.Concat(p.settings, settings))
	}
	changed, err := p.patch.ReadingFrom(files.NewLog(p.patch.FS())).With(settings...)
	if err != nil {
		return nil, err
	}
	return &Patch{name: p.name, patch: changed, warnings: p.warnings}, nil
}

// Options says how a patch is played. The zero value leaves everything to the patch.
type Options struct {
	// Rate, in frames a second, and Channels replace the patch's unless they are 0.
	Rate, Channels int
	// InputChannels is the width of what [Synth.Feed] takes. Without input, a
	// layer that listens is left out if another sounds, and is an error if none does.
	InputChannels int
	// Workers is how many goroutines make the sound, or 0 for one on each core. It does not change the sound.
	Workers int
	// Realtime is for rendering in a sound card's callback: Render then never
	// waits for another goroutine. A grid of more than 131,072 cells runs
	// 90 ms ahead of the sound, and repeats a tick if it falls behind.
	Realtime bool
}

var errNoPatch = errors.New("there is no patch; LoadPatch returns one")

// fit returns the patch as the options have it played.
func (o Options) fit(p *Patch) (*Patch, error) {
	switch {
	case p == nil || p.patch == nil:
		return nil, errNoPatch
	case o.Workers < 0 || o.Workers > partition.MaxWorkers:
		return nil, fmt.Errorf("Options.Workers is %d; it takes 0 to %d", o.Workers, partition.MaxWorkers)
	case o.InputChannels < 0 || o.InputChannels > granular.MaxChannels:
		return nil, fmt.Errorf("Options.InputChannels is %d; it takes 0 to %d", o.InputChannels, granular.MaxChannels)
	}
	var settings []patch.Setting
	if o.Rate != 0 {
		settings = append(settings, patch.OutputRate.SetNumber(float64(o.Rate)))
	}
	if o.Channels != 0 {
		settings = append(settings, patch.OutputChannels.SetNumber(float64(o.Channels)))
	}
	if o.InputChannels == 0 && p.take == nil {
		for _, table := range p.patch.Unheard() {
			settings = append(settings, table.SetPresent(false))
		}
	}
	return p.with(settings...)
}

// WriteFile renders a patch for its duration to a .wav or .flac file, which
// carries the patch. The file appears only once it is whole, and never replaces
// one that the patch reads. Options.InputChannels and Realtime are ignored.
func WriteFile(ctx context.Context, path string, p *Patch, options Options) error {
	if path == "" || path == "-" {
		return fmt.Errorf("%q is not the name of a file", path)
	}
	options.InputChannels = 0
	fitted, err := options.fit(p)
	if err != nil {
		return err
	}
	job := render.Job{Patch: fitted.patch, Take: fitted.take, Sound: path}
	job.Options.Workers = options.Workers
	_, err = job.Run(ctx)
	return err
}
