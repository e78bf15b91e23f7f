package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// PresetSeconds is how much of a preset is rendered to serve as a source.
	PresetSeconds = 8
	// patchSeconds is the longest patch file that is rendered to serve as one.
	patchSeconds = 300
	// keptSamples bounds the cache. A sound that is playing outlives its entry.
	keptSamples = 1 << 27
)

// Sounds loads the sources of layers, and keeps the latest so that rebuilding
// a layer does not read its file again.
type Sounds struct {
	*soundCache
	within []patch.Source // the patches that are being rendered to serve as sources, the outermost first
}

type soundCache struct {
	warn func(string)
	mu   sync.Mutex
	kept []keptSound // the newest last
}

type keptSound struct {
	source  patch.Source
	changed time.Time
	sound   *soundfile.Sound
}

// NewSounds returns an empty cache that tells warn, unless it is nil, of flaws in the files.
func NewSounds(warn func(string)) *Sounds { return &Sounds{soundCache: &soundCache{warn: warn}} }

// Add makes a sound that is already read, such as standard input, the content of a source.
func (s *Sounds) Add(source patch.Source, sound *soundfile.Sound) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.kept = append(s.kept, keptSound{source, changedAt(source), sound})
	for total, i := 0, len(s.kept)-1; i > 0; i-- {
		if total += len(s.kept[i].sound.Channels) * len(s.kept[i].sound.Channels[0]); total > keptSamples {
			s.kept = slices.Delete(s.kept, 0, i)
			return
		}
	}
}

func changedAt(source patch.Source) time.Time {
	if info, err := os.Stat(source.Name); err == nil && (source.Kind == patch.FileSource || source.Kind == patch.PatchSource) {
		return info.ModTime()
	}
	return time.Time{}
}

func (s *Sounds) find(source patch.Source) *soundfile.Sound {
	s.mu.Lock()
	defer s.mu.Unlock()
	changed := changedAt(source)
	for _, kept := range slices.Backward(s.kept) {
		if kept.source == source && kept.changed.Equal(changed) {
			return kept.sound
		}
	}
	return nil
}

func (s *Sounds) load(source patch.Source, user *Engine) (sound *soundfile.Sound, err error) {
	if sound = s.find(source); sound != nil {
		return sound, nil
	}
	switch source.Kind {
	case patch.FileSource:
		sound, err = soundfile.Read(source.Name)
	case patch.PresetSource:
		sound, err = s.renderPreset(source, user)
	case patch.PatchSource:
		sound, err = s.renderPatch(source, user)
	default:
		err = errors.New("this layer cannot use that kind of source")
	}
	if err != nil {
		return nil, err
	}
	s.keep(source, sound)
	return sound, nil
}

// ReadAhead reads a sound file, named by its absolute path, so that a layer will not have to.
func (s *Sounds) ReadAhead(ctx context.Context, path string) error {
	source := patch.Source{Kind: patch.FileSource, Name: filepath.Clean(path)}
	if s.find(source) != nil {
		return nil
	}
	sound, err := soundfile.ReadContext(ctx, source.Name)
	if err == nil {
		s.keep(source, sound)
	}
	return err
}

func (s *Sounds) keep(source patch.Source, sound *soundfile.Sound) {
	for _, warning := range sound.Warnings {
		if s.warn != nil {
			s.warn(warning)
		}
	}
	s.Add(source, sound)
}

// renderPreset renders the start of a preset as it stands, at its own rate.
func (s *Sounds) renderPreset(source patch.Source, user *Engine) (*soundfile.Sound, error) {
	p, err := patch.LoadPreset(source.Name)
	if err != nil {
		return nil, err
	}
	return s.render(source, p, PresetSeconds, user)
}

// renderPatch renders a patch file for its duration, at its own rate.
func (s *Sounds) renderPatch(source patch.Source, user *Engine) (*soundfile.Sound, error) {
	p, err := patch.Load(source.Name)
	if err != nil {
		return nil, err
	}
	length := patch.Duration.Of(p)
	shortest, longest := patch.GridTick.Bounds(p)
	seconds := length.Seconds + float64(length.Ticks)*(shortest+longest)/2
	if seconds > patchSeconds {
		return nil, fmt.Errorf("%s lasts %.0fs, and a patch within a patch can last %ds; shorten its duration", source.Name, seconds, patchSeconds)
	}
	return s.render(source, p, seconds, user)
}

func (s *Sounds) render(source patch.Source, p *patch.Patch, seconds float64, user *Engine) (*soundfile.Sound, error) {
	if slices.Contains(s.within, source) {
		return nil, fmt.Errorf("%s contains itself", source.Name)
	}
	return RenderSound(context.Background(), p, seconds, Options{
		Config: automaton.Config{Workers: user.options.Workers, Kernel: user.options.Kernel},
		Sounds: &Sounds{s.soundCache, append(slices.Clip(s.within), source)},
	})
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
	sound := NewBuffer(e.layout.Channels(), frames)
	for from := 0; from < frames; from += piece {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		e.Render(sound.View(sound.samples, from, min(from+piece, frames)))
	}
	return &soundfile.Sound{Rate: e.rate, Channels: sound.samples}, nil
}
