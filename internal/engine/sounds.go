package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// PresetSeconds is how much of a preset is rendered to serve as a source.
	PresetSeconds = 8
	// patchSeconds is the longest patch file that is rendered to serve as one.
	patchSeconds = 300
	// cachedSamples bounds the cache. A sound that is playing outlives its entry.
	cachedSamples = 1 << 27
)

// Sounds loads the sources of layers, and keeps the latest so that rebuilding
// a layer does not read its file again.
type Sounds struct {
	*soundCache
	within []patch.Source // the patches that are being rendered to serve as sources, the outermost first
}

type soundCache struct {
	warn   func(string)
	mu     sync.Mutex
	cached []cachedSound // the newest last
	told   []string
}

type cachedSound struct {
	version sourceVersion
	sound   *soundfile.Sound
}

// sourceVersion tells a source from what it was before its file changed.
type sourceVersion struct {
	source         patch.Source
	modified, size int64
}

func versionOf(fsys files.System, source patch.Source) sourceVersion {
	version := sourceVersion{source: source}
	if source.Kind == patch.FileSource || source.Kind == patch.PatchSource {
		if info, err := fsys.Stat(source.Name); err == nil && info.Mode().IsRegular() {
			version.modified, version.size = info.ModTime().UnixNano(), info.Size()
		}
	}
	return version
}

// NewSounds returns an empty cache that tells warn, unless it is nil, of flaws in the files.
func NewSounds(warn func(string)) *Sounds { return &Sounds{soundCache: &soundCache{warn: warn}} }

// warnOnce passes on the notices that are new.
func (s *Sounds) warnOnce(notices []string) {
	for _, notice := range notices {
		s.mu.Lock()
		isNew := !slices.Contains(s.told, notice)
		if isNew {
			s.told = append(s.told, notice)
		}
		s.mu.Unlock()
		if isNew && s.warn != nil {
			s.warn(notice)
		}
	}
}

// Add makes a sound that is already read, such as standard input, the content of a source.
func (s *Sounds) Add(fsys files.System, source patch.Source, sound *soundfile.Sound) {
	s.add(versionOf(fsys, source), sound)
}

func (s *Sounds) add(version sourceVersion, sound *soundfile.Sound) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cached = append(s.cached, cachedSound{version, sound})
	for total, i := 0, len(s.cached)-1; i > 0; i-- {
		if total += len(s.cached[i].sound.Channels) * s.cached[i].sound.Frames(); total > cachedSamples {
			s.cached = slices.Delete(s.cached, 0, i)
			return
		}
	}
}

func (s *Sounds) find(version sourceVersion) *soundfile.Sound {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, cached := range slices.Backward(s.cached) {
		if cached.version == version {
			return cached.sound
		}
	}
	return nil
}

// Load returns the sound of a file, or renders that of a preset or a patch with config's workers and kernel.
func (s *Sounds) Load(ctx context.Context, fsys files.System, source patch.Source, config automaton.Config) (sound *soundfile.Sound, err error) {
	version := versionOf(fsys, source) // before reading, since the file may still be growing
	if sound = s.find(version); sound != nil {
		return sound, nil
	}
	switch source.Kind {
	case patch.FileSource:
		sound, err = soundfile.ReadContext(ctx, fsys, source.Name)
	case patch.PresetSource, patch.PatchSource:
		sound, err = s.render(ctx, fsys, source, config)
	default:
		err = errors.New("this layer cannot use that kind of source")
	}
	if err != nil {
		return nil, err
	}
	for _, warning := range sound.Warnings {
		if s.warn != nil {
			s.warn(warning)
		}
	}
	s.add(version, sound)
	return sound, nil
}

func (s *Sounds) render(ctx context.Context, fsys files.System, source patch.Source, config automaton.Config) (*soundfile.Sound, error) {
	if slices.Contains(s.within, source) {
		return nil, fmt.Errorf("%s contains itself", source.Name)
	}
	p, seconds, err := loadSourcePatch(fsys, source)
	if err != nil {
		return nil, err
	}
	return RenderSound(ctx, p, seconds, Options{
		Config: automaton.Config{Workers: config.Workers, Kernel: config.Kernel},
		Sounds: &Sounds{s.soundCache, append(slices.Clip(s.within), source)},
	})
}

// loadSourcePatch also returns how much of the patch serves: the start of a preset, or a file's whole duration.
func loadSourcePatch(fsys files.System, source patch.Source) (p *patch.Patch, seconds float64, err error) {
	if source.Kind == patch.PresetSource {
		p, err = patch.LoadPreset(fsys, source.Name)
		return p, PresetSeconds, err
	}
	if p, err = patch.Load(fsys, source.Name); err != nil {
		return nil, 0, err
	}
	length := patch.Duration.Of(p)
	shortest, longest := patch.GridTick.Bounds(p)
	if seconds = length.Seconds + float64(length.Ticks)*(shortest+longest)/2; seconds > patchSeconds {
		err = fmt.Errorf("%s lasts %.0fs, and a patch within a patch can last %ds; shorten its duration", source.Name, seconds, patchSeconds)
	}
	return p, seconds, err
}

// RenderSound returns the start of a patch's sound, at its own rate. It sets options.Frames.
func RenderSound(ctx context.Context, p *patch.Patch, seconds float64, options Options) (*soundfile.Sound, error) {
	frames := max(int(math.Round(seconds*patch.OutputRate.Value(p))), 1)
	options.Frames = int64(frames)
	e, err := New(p, options)
	if err != nil {
		return nil, err
	}
	defer e.Close()
	const piece = 4 * layer.MaxBlock // frames between looks at ctx
	sound, view := planar.Make(e.layout.Channels(), frames), planar.NewBuffer(e.layout.Channels(), 0)
	for from := 0; from < frames; from += piece {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		e.Render(view.View(sound, from, min(from+piece, frames)))
	}
	return &soundfile.Sound{Rate: e.rate, Channels: sound}, nil
}
