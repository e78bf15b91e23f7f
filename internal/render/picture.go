package render

import (
	"image"
	"io"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/plot"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// snapshotSide is the most cells across a snapshot in the picture.
const snapshotSide = 256

func (j Job) pictureOutput(w io.Writer) (output, error) {
	rate := patch.OutputRate.Int(j.Patch)
	spectrogram := plot.NewSpectrogram(rate, j.Options.Frames)
	interval := float64(j.Options.Frames) / float64(rate) / (plot.MaxSnapshots - 1)
	var snapshots []plot.Snapshot
	out := output{
		block: func(block [][]float32) error {
			spectrogram.Add(block)
			return nil
		},
		finish: func() error { return plot.WritePicture(w, j.Title, spectrogram, snapshots) },
	}
	if j.Patch.UsesGrid() {
		out.grid = func(grid *chaos.Grid, tick *automaton.Tick, frame int64) {
			seconds := float64(frame) / float64(rate)
			due := len(snapshots) < plot.MaxSnapshots-1 && seconds >= interval*float64(len(snapshots))
			if !due && !tick.Last {
				return
			}
			whole := automaton.CellsOf(grid)
			var picture automaton.Picture
			picture.Sample(whole, whole.Covers, image.Pt(snapshotSide, snapshotSide))
			snapshots = append(snapshots, plot.Snapshot{
				Tick: tick.Index, Seconds: seconds, States: tick.States,
				Width: picture.Size.X, Height: picture.Size.Y, Cells: picture.States,
			})
		}
	}
	return out, nil
}
