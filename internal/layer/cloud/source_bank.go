package cloud

import (
	"fmt"
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// sineHertz is the sine source at speed 1, which a grain's speed takes to its frequency.
const sineHertz = 440

// sourceBank holds the sources and envelopes that grains choose from.
type sourceBank struct {
	sources     []source
	contours    []granular.Contour
	inputBuffer *inputBuffer // nil unless a source is the input
	name        string
	bins        int // of the outline, for each source
}

type source struct {
	kind    patch.SourceKind
	samples *granular.Source
	outline []float32
	file    [][]float32 // of a recording
}

func newSourceBank(setup layer.Setup) (*sourceBank, error) {
	named := patch.CloudSource.Of(setup.Patch)
	s := &sourceBank{name: layer.SourceName(named[0]), bins: max(layer.OutlineBins/len(named), 1)}
	if len(named) > 1 {
		s.name = fmt.Sprintf("%s and %d more", s.name, len(named)-1)
	}
	opened := map[patch.Source]source{}
	for _, name := range named {
		if _, ok := opened[name]; !ok {
			made, err := s.open(setup, name)
			if err != nil {
				return nil, err
			}
			opened[name] = made
		}
		s.sources = append(s.sources, opened[name])
	}
	for _, envelope := range patch.CloudEnvelope.Of(setup.Patch) {
		if envelope.File != "" {
			var err error
			if envelope.Contour.Table, err = readEnvelope(setup, envelope.File); err != nil {
				return nil, err
			}
		}
		s.contours = append(s.contours, envelope.Contour)
	}
	return s, nil
}

func (s *sourceBank) open(setup layer.Setup, name patch.Source) (made source, err error) {
	switch name.Kind {
	case patch.SineSource:
		outline := make([]float32, s.bins)
		for i := range outline {
			outline[i] = float32(math.Abs(math.Sin(2 * math.Pi * (float64(i) + 0.5) / float64(s.bins))))
		}
		return source{name.Kind, granular.Sine(sineHertz), outline, nil}, nil
	case patch.InputSource:
		if s.inputBuffer, err = newInputBuffer(setup, s.bins); err != nil {
			return made, err
		}
		return source{kind: name.Kind, samples: s.inputBuffer.ring.Source()}, nil
	}
	recording, err := setup.Recording(patch.CloudSource.Param, name, patch.CloudMono.Of(setup.Patch))
	if err != nil {
		return made, err
	}
	return source{name.Kind, recording.Source, layer.Outline(recording.Channels, s.bins), recording.Channels}, nil
}

// readEnvelope takes a sound file's samples as gains, scaled to peak at 1.
func readEnvelope(setup layer.Setup, path string) (*granular.Table, error) {
	recording, err := setup.Recording(patch.CloudEnvelope.Param, patch.Source{Name: path}, true)
	if err != nil {
		return nil, err
	}
	peak := planar.PeakOf(recording.Channels)
	if peak == 0 {
		return nil, fmt.Errorf("%s: %s is silent, so it is no envelope", patch.CloudEnvelope.Key, path)
	}
	gains := make([]float32, len(recording.Channels[0]))
	for i, sample := range recording.Channels[0] {
		gains[i] = sample / peak
	}
	table, err := granular.NewTable(gains)
	if err != nil {
		return nil, fmt.Errorf("%s: %s: %w", patch.CloudEnvelope.Key, path, err)
	}
	return table, nil
}

// setSource points a grain, whose speed and length are drawn, at a source. A grain
// that would run off it is moved, and shortened if it must be. hertz is the sine's frequency.
func (s *sourceBank) setSource(g *granular.Grain, index int, hertz float64, d draws, v *voice) {
	chosen, pool := &s.sources[index], v.pool
	g.Source, g.Channel, g.Loop, g.Position = chosen.samples, 0, false, d.of(patch.CloudPosition)
	switch chosen.kind {
	case patch.SineSource:
		g.Speed *= hertz / sineHertz
	case patch.InputSource:
		s.inputBuffer.setPosition(g, d, pool.Reach(g), &v.aligner)
	default:
		if g.Source.Channels() > 1 {
			g.Channel = granular.EachChannel
		}
		frames := float64(g.Source.Frames())
		g.Position *= frames
		if g.Loop = patch.CloudLoop.Of(d.now.Patch); !g.Loop {
			reach := pool.Reach(g) // the envelope hides what interpolation reads past the ends
			pool.Confine(g, -reach, frames+reach)
		}
	}
}

// display lays the sources side by side.
func (s *sourceBank) display(display *layer.Display) {
	display.Source = s.name
	if only := &s.sources[0]; len(s.sources) == 1 && only.file != nil {
		display.File, display.FileSeconds = only.file, float64(only.samples.Frames())/only.samples.Rate()
	}
	for i, source := range s.sources[:min(len(s.sources), layer.OutlineBins)] {
		if source.kind != patch.InputSource {
			display.Outline = append(display.Outline, source.outline...)
			continue
		}
		display.Outline = s.inputBuffer.trail.AppendTo(display.Outline)
		if len(display.Heads) == 0 {
			head := layer.Head{Position: s.fraction(i, float64(s.inputBuffer.newest)), Writes: !s.inputBuffer.frozen}
			display.Heads = append(display.Heads, head)
		}
	}
}

// fraction is where a source's position lies in the whole outline.
func (s *sourceBank) fraction(index int, position float64) float32 {
	switch source := s.sources[index]; source.kind {
	case patch.SineSource:
		position = 0.5
	case patch.InputSource:
		position = (position - s.inputBuffer.oldest(s.inputBuffer.newest)) / float64(s.inputBuffer.frames)
	default:
		position /= float64(source.samples.Frames())
	}
	return float32((float64(index) + min(max(position, 0), 1)) / float64(len(s.sources)))
}
