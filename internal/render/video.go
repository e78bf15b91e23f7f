package render

import (
	"image"
	"io"
	"math"
	"sync"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/palette"
	"github.com/chaosynth/chaosynth/internal/format/video"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	filmSide = 720 // the most cells across that are sampled
	gifFPS   = 25
)

// film feeds a video from two goroutines: pictures from the automaton's, sound from the writer's.
type film struct {
	mu      sync.Mutex
	writer  video.Writer
	spec    video.Spec
	err     error
	frames  int64 // of the whole sound
	written int64 // pictures
	picture automaton.Picture
}

func (j Job) videoOutput(w io.Writer) (output, error) {
	colours, _ := palette.Named(palette.Water)
	layout := j.Patch.Layout()
	size := automaton.Shrink(image.Pt(patch.GridWidth.Int(j.Patch), patch.GridHeight.Int(j.Patch)), image.Pt(filmSide, filmSide))
	f := &film{frames: j.Options.Frames, spec: video.Spec{
		Width: size.X, Height: size.Y, Palette: palette.ForStates(colours, patch.GridStates.Int(j.Patch)), FPS: video.MaxFPS,
		Rate: patch.OutputRate.Int(j.Patch), Channels: layout.Channels(), Mask: layout.Mask(),
	}}
	if extension(j.Video) == ".gif" {
		f.spec.FPS = gifFPS
	}
	var err error
	if f.writer, err = video.New(w, j.Video, f.spec); err != nil {
		return output{}, err
	}
	return output{grid: f.watch, block: f.hear, finish: f.finish, discard: f.writer.Discard}, nil
}

// watch writes the grid once for each picture that appears during its tick.
func (f *film) watch(grid *chaos.Grid, tick *automaton.Tick) {
	f.mu.Lock()
	defer f.mu.Unlock()
	end := min(int64(math.Round(tick.Seconds*float64(f.spec.Rate)))+tick.Frames, f.frames)
	for first := f.written; f.err == nil && f.spec.SoundFrame(f.written) < end; f.written++ {
		if f.written == first {
			f.picture.Sample(automaton.CellsOf(grid), image.Rectangle{}, image.Pt(filmSide, filmSide))
		}
		f.err = f.writer.WritePicture(f.picture.States)
	}
}

func (f *film) hear(block [][]float32) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.err != nil {
		return f.err
	}
	return f.writer.WriteSound(block)
}

func (f *film) finish() error {
	if f.err != nil {
		return f.err
	}
	return f.writer.Close()
}
