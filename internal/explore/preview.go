package explore

import (
	"bytes"
	"context"
	"image"
	"math"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/plot"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
)

const (
	previewSeconds = 8
	// levelSeconds is the most of a find that is measured to set its level.
	levelSeconds = 60
	// pictureCells is the side of the corner of the grid that is shown. Shrinking
	// a large grid would turn its waves into noise.
	pictureCells = 240
)

// preview is the start of a find.
type preview struct {
	seconds     float64
	wav         []byte
	cells       automaton.Picture // at its end
	spectrogram *image.Paletted
}

// polish sets the level and the description of a find, where those vary, and
// returns its length in seconds.
func (s *Search) polish(ctx context.Context, f *find, options engine.Options) (float64, error) {
	frames, err := automaton.Frames(f.patch, options.Config)
	if err != nil {
		return 0, err
	}
	seconds := float64(frames) / patch.OutputRate.Value(f.patch)
	var settings []patch.Setting
	if s.varies(patch.Description.Param) {
		settings = append(settings, patch.Description.SetString(f.character.Sentence()))
	}
	if s.varies(recipeFor(f.patch).Level.Param) {
		amplitude, err := measureLevel(ctx, f.patch, min(seconds, levelSeconds), options)
		if err != nil {
			return 0, err
		}
		settings = append(settings, amplitude)
	}
	f.patch, err = f.patch.With(settings...)
	return seconds, err
}

// newPreview renders a patch of the given length, or its first previewSeconds, for a file in dir.
func newPreview(ctx context.Context, dir string, p *patch.Patch, seconds float64, options engine.Options) (_ *preview, err error) {
	if seconds > previewSeconds {
		seconds = previewSeconds
		if p, err = p.With(patch.SetDuration(seconds)); err != nil {
			return nil, err
		}
	}
	rate := patch.OutputRate.Int(p)
	frames := int64(math.Round(seconds * float64(rate)))
	var file bytes.Buffer
	wav, err := soundfile.NewWAV(&file, render.Spec(dir, p, frames))
	if err != nil {
		return nil, err
	}
	view := &preview{seconds: seconds}
	options.Watch = func(grid *chaos.Grid, tick *automaton.Tick) {
		if tick.Last || tick.Seconds+float64(tick.Frames)/float64(rate) >= seconds {
			view.cells.Sample(automaton.CellsOf(grid), image.Rect(0, 0, pictureCells, pictureCells), image.Pt(pictureCells, pictureCells))
		}
	}
	spectrogram, mono := plot.NewSpectrogram(rate, frames), planar.NewBuffer(1, blockFrames)
	err = play(ctx, p, frames, options, func(block [][]float32) error {
		mix := mono.First(len(block[0])) // one channel is analysed in half the time of two
		planar.MixDown(mix[0], block, 0)
		spectrogram.Add(mix)
		return wav.Write(block)
	})
	if err == nil {
		err = wav.Close()
	}
	view.wav, view.spectrogram = file.Bytes(), spectrogram.Image()
	return view, err
}
