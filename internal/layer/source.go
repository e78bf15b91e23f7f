package layer

import (
	"fmt"
	"path/filepath"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Recording is a file or a preset, ready for grains to read.
type Recording struct {
	Source   *granular.Source
	Channels [][]float32 // shared, so never changed
}

// Recording loads a source that key names. With mono, it averages the channels.
func (s Setup) Recording(key *patch.Param, source patch.Source, mono bool) (Recording, error) {
	sound, err := s.Load(source)
	if err != nil {
		return Recording{}, fmt.Errorf("%s: %w", key.Key, err)
	}
	channels := sound.Channels
	if mono && len(channels) > 1 {
		mixed := make([]float32, len(channels[0]))
		planar.MixDown(mixed, channels, 0)
		channels = [][]float32{mixed}
	}
	made, err := granular.NewSource(channels, float64(sound.Rate))
	if err != nil {
		return Recording{}, fmt.Errorf("%s: %s: %w", key.Key, source.Name, err)
	}
	return Recording{made, channels}, nil
}

// Reads tells of files that the layer is about to read by itself.
func (s Setup) Reads(paths ...string) {
	for _, path := range paths {
		if s.OnFile != nil {
			s.OnFile(path)
		}
	}
}

// SourceName is a source as a Display names it.
func SourceName(source patch.Source) string {
	switch source.Kind {
	case patch.SineSource:
		return "sine"
	case patch.InputSource:
		return "input"
	}
	return filepath.Base(source.Name)
}
