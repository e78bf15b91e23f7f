package render

import (
	"bufio"
	"io"
	"path/filepath"
	"strconv"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/csound"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Spec describes the sound file of a patch, which it carries, in the folder dir.
func Spec(dir string, p *patch.Patch, frames int64) soundfile.Spec {
	layout := p.Layout()
	return soundfile.Spec{
		Rate: patch.OutputRate.Int(p), Channels: layout.Channels(), Mask: layout.Mask(), Format: patch.OutputFormat.Of(p),
		Frames: frames, Seed: uint64(patch.Seed.Value(p)), Patch: p.Carried(dir),
	}
}

func (j Job) soundOutput(w io.Writer) (output, error) {
	var (
		file soundfile.Writer
		err  error
	)
	dir := filepath.Dir(j.Sound) // for standard output, the working directory
	spec := Spec(dir, j.Patch, j.Options.Frames)
	spec.Loop = patch.RenderLoop.Of(j.Patch)
	if j.Take != nil {
		if spec.Take, err = j.Take.Text(dir); err != nil {
			return output{}, err
		}
	}
	if extension(j.Sound) == ".flac" {
		file, err = soundfile.NewFLAC(w, spec)
	} else {
		file, err = soundfile.NewWAV(w, spec)
	}
	if err != nil {
		return output{}, err
	}
	return output{block: file.Write, finish: file.Close}, nil
}

// partialsOutput writes a row for each partial of each particle: its time in
// seconds, its frequency in Hz, and its amplitude with 1 as full scale.
func (j Job) partialsOutput(w io.Writer) (output, error) {
	table := bufio.NewWriterSize(w, 1<<16) // it keeps its first error for Flush
	_, _ = table.WriteString("tick,region,time,frequency,amplitude\n")
	rate := patch.OutputRate.Value(j.Patch)
	var row []byte
	return output{finish: table.Flush, particle: func(tick *automaton.Tick, particle additive.Particle) {
		for region, partial := range particle.Partials {
			row = append(strconv.AppendInt(row[:0], tick.Index, 10), ',')
			row = append(strconv.AppendInt(row, int64(region), 10), ',')
			row = append(strconv.AppendFloat(row, float64(particle.Onset)/rate, 'f', 6, 64), ',')
			row = append(strconv.AppendFloat(row, partial.Frequency, 'f', 4, 64), ',')
			row = append(strconv.AppendFloat(row, partial.Amplitude, 'f', 8, 64), '\n')
			_, _ = table.Write(row)
		}
	}}, nil
}

func gridOutput(w io.Writer) (output, error) {
	var last *chaos.Grid
	return output{
		grid:   func(grid *chaos.Grid, _ *automaton.Tick, _ int64) { last = grid }, // it stops at the last tick
		finish: func() error { return last.WritePGM(w) },
	}, nil
}

func (j Job) csoundOutput(w io.Writer) (output, error) {
	rate, layout := patch.OutputRate.Value(j.Patch), j.Patch.Layout()
	score := csound.NewScore(w, int(rate), layout.Channels())
	seconds := func(frames int) float64 { return float64(frames) / rate }
	gains, previous := make([]float32, layout.Channels()), make([]float64, j.Patch.Partials())
	gain := layer.Amplitude(patch.OutputGain.Value(j.Patch)) // 1 if it is driven
	return output{
		particle: func(_ *automaton.Tick, particle additive.Particle) {
			attack, release := particle.Envelope.Ramps(particle.Length)
			note := csound.Note{
				Start: float64(particle.Onset) / rate, Length: seconds(particle.Length), Glide: seconds(particle.Glide),
				Shape: particle.Envelope.Shape, Attack: seconds(attack), Release: seconds(release), Gains: gains,
			}
			for i, partial := range particle.Partials {
				layout.Pan(gains, partial.Pan)
				note.From, note.Frequency, note.Amplitude = previous[i], partial.Frequency, partial.Amplitude*gain
				score.Add(note)
				previous[i] = partial.Frequency
			}
		},
		finish: func() error { return score.Close(float64(j.Options.Frames) / rate) },
	}, nil
}
