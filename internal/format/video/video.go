// Package video films a grid: as a GIF with no outside tool, or as an MP4 with
// sound through ffmpeg. Memory does not grow with the length.
package video

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/format/palette"
)

// Limits of a Spec. Players slow down a GIF whose pictures last under 20 ms.
const (
	MaxFPS  = 50
	MaxSide = 2160 // pixels
)

// Spec describes a video.
type Spec struct {
	Width, Height int             // of the pictures given, in cells
	Palette       palette.Palette // the colour of each cell value
	FPS           int             // pictures a second
	// Side bounds the video's longer side in pixels; 0 means 720 for MP4 and 360
	// for GIF. Small pictures grow by a whole factor, so cells stay square and sharp.
	Side int

	Rate   int              // of the sound
	Layout *granular.Layout // of the sound that is given; an MP4 has it in mono or stereo
}

// SoundFrame returns the frame of sound at which a picture appears. The first is 0.
func (s Spec) SoundFrame(picture int64) int64 { return picture * int64(s.Rate) / int64(s.FPS) }

// Writer takes pictures and sound, each in order, and either ahead of the other.
type Writer interface {
	// WritePicture appends Width times Height cells, row by row.
	WritePicture(cells []uint8) error
	// WriteSound appends a block with one slice per channel. A GIF ignores it.
	WriteSound(block [][]float32) error
	// Close completes the video and leaves the underlying writer open.
	Close() error
	// Discard abandons the video. After Close it does nothing, so it can be deferred.
	Discard()
}

// New starts a video on w, in the format that the extension of name asks for.
func New(w io.Writer, name string, spec Spec) (Writer, error) {
	switch {
	case spec.Width < 1 || spec.Height < 1:
		return nil, fmt.Errorf("a video cannot show %d by %d cells", spec.Width, spec.Height)
	case spec.FPS < 1 || spec.FPS > MaxFPS:
		return nil, fmt.Errorf("a video has 1 to %d pictures a second, not %d", MaxFPS, spec.FPS)
	case spec.Side < 0 || spec.Side > MaxSide:
		return nil, fmt.Errorf("a video's side has up to %d pixels, not %d", MaxSide, spec.Side)
	}
	switch strings.ToLower(filepath.Ext(name)) {
	case ".gif":
		return newGIF(w, spec), nil
	case ".mp4":
		return newMP4(w, spec)
	}
	return nil, fmt.Errorf("cannot write %s: a video's name ends in .mp4 or .gif", name)
}

// scaler turns cells into pixels by taking the nearest.
type scaler struct {
	spec          Spec
	width, height int
	columns       []int // the cell column of each pixel column
	pixels        []uint8
}

// newScaler rounds both sides up to a multiple of unit.
func newScaler(spec Spec, side, unit int) *scaler {
	longer := max(spec.Width, spec.Height)
	if longer < side {
		side -= side % longer
	}
	fit := func(cells int) int { return (max(1, cells*side/longer) + unit - 1) / unit * unit }
	s := &scaler{spec: spec, width: fit(spec.Width), height: fit(spec.Height)}
	s.pixels = make([]uint8, s.width*s.height)
	for x := range s.width {
		s.columns = append(s.columns, x*spec.Width/s.width)
	}
	return s
}

// scale returns pixels that are valid until the next call.
func (s *scaler) scale(cells []uint8) ([]uint8, error) {
	if len(cells) != s.spec.Width*s.spec.Height {
		return nil, fmt.Errorf("a picture of %d by %d has %d cells", s.spec.Width, s.spec.Height, len(cells))
	}
	for y := range s.height {
		from, to := cells[y*s.spec.Height/s.height*s.spec.Width:], s.pixels[y*s.width:]
		for x, column := range s.columns {
			to[x] = from[column]
		}
	}
	return s.pixels, nil
}
