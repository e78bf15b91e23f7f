package render

import (
	"image"
	"io"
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
	states  int     // of the palette
	cells   []uint8 // the picture at the video's size
}

func (j Job) videoOutput(w io.Writer) (output, error) {
	colours, _ := palette.Named(palette.Water)
	size := automaton.Shrink(image.Pt(patch.GridWidth.Int(j.Patch), patch.GridHeight.Int(j.Patch)), image.Pt(filmSide, filmSide))
	f := &film{frames: j.Options.Frames, states: patch.GridStates.Int(j.Patch), cells: make([]uint8, size.X*size.Y), spec: video.Spec{
		Width: size.X, Height: size.Y, Palette: palette.ForStates(colours, patch.GridStates.Int(j.Patch)), FPS: video.MaxFPS,
		Rate: patch.OutputRate.Int(j.Patch), Layout: j.Patch.Layout(),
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

// watch ends the tick before, and keeps this one's grid if a picture falls within it.
func (f *film) watch(grid *chaos.Grid, tick *automaton.Tick, frame int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.writeUntil(min(frame, f.frames))
	if f.spec.SoundFrame(f.written) >= frame+tick.Frames {
		return
	}
	p := &f.picture
	p.Sample(automaton.CellsOf(grid), image.Rectangle{}, image.Pt(filmSide, filmSide))
	if p.Size == image.Pt(f.spec.Width, f.spec.Height) && tick.States == f.states {
		copy(f.cells, p.States)
		return
	}
	// A player or a morph has changed the grid, and the video keeps its size and palette.
	for i := range f.cells {
		x, y := i%f.spec.Width*p.Size.X/f.spec.Width, i/f.spec.Width*p.Size.Y/f.spec.Height
		f.cells[i] = uint8(int(p.States[y*p.Stride+x]) * (f.states - 1) / (tick.States - 1))
	}
}

// writeUntil writes the kept grid once for each picture that appears before a frame.
func (f *film) writeUntil(frame int64) {
	for ; f.err == nil && f.spec.SoundFrame(f.written) < frame; f.written++ {
		f.err = f.writer.WritePicture(f.cells)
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
	f.writeUntil(f.frames)
	if f.err != nil {
		return f.err
	}
	return f.writer.Close()
}
