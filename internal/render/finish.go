package render

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/loudness"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// A sound passes itself to write, block by block.
type sound func(write func([][]float32) error) error

const (
	// loudnessTolerance, in LU, is near enough to stop adding gain for what the limiter takes away.
	loudnessTolerance = 0.05
	loudnessRounds    = 8
)

// finisher does what [render] asks to a whole sound.
type finisher struct {
	Job
	ctx     context.Context
	notices []string
}

func (f *finisher) rate() float64 { return patch.OutputRate.Value(f.Patch) }

// faded returns the sound with the fades of its ends.
func (f *finisher) faded(whole sound) sound {
	in, out, length := patch.RenderFadeIn.Value(f.Patch)*f.rate(), patch.RenderFadeOut.Value(f.Patch)*f.rate(), float64(f.Options.Frames)
	if in+out == 0 {
		return whole
	}
	if in+out > length+1 {
		f.notices = append(f.notices, "the fades are longer than the sound, and were shortened to fit")
		in, out = in*length/(in+out), out*length/(in+out)
	}
	return func(write func([][]float32) error) error {
		first := 0.0
		return whole(func(block [][]float32) error {
			for i := range block[0] {
				frame, progress := first+float64(i), 1.0
				if frame < in {
					progress = frame / in
				} else if left := length - 1 - frame; left < out {
					progress = left / out
				}
				for _, samples := range block {
					samples[i] *= fade.Ease(float32(progress))
				}
			}
			first += float64(len(block[0]))
			return write(block)
		})
	}
}

// spooled runs a sound once into a temporary file, from which it can be read
// again and again. Call remove when that is over, even after an error.
func (f *finisher) spooled(whole sound) (_ sound, remove func(), err error) {
	file, err := os.CreateTemp("", "chaosynth-spool-")
	if err != nil {
		return nil, func() {}, fmt.Errorf("keeping the sound while its loudness is measured: %w", err)
	}
	remove = func() { file.Close(); os.Remove(file.Name()) }
	channels := f.Patch.Layout().Channels()
	wav, err := soundfile.NewWAV(file, soundfile.Spec{Rate: int(f.rate()), Channels: channels, Format: soundfile.F32, Frames: f.Options.Frames})
	if err == nil {
		err = cmp.Or(whole(wav.Write), wav.Close())
	}
	return func(write func([][]float32) error) error {
		reader, err := soundfile.Open(disk.Files, file.Name())
		if err != nil {
			return err
		}
		defer reader.Close()
		for buffer := planar.NewBuffer(channels, blockFrames); ; {
			frames, err := reader.Read(buffer.First(blockFrames))
			if errors.Is(err, io.EOF) {
				return nil
			}
			if err = cmp.Or(err, f.ctx.Err()); err == nil {
				err = write(buffer.First(frames))
			}
			if err != nil {
				return err
			}
		}
	}, remove, err
}

// atLoudness returns a sound that can be run again at render.loudness. Peaks
// that the gain takes past full scale are limited.
func (f *finisher) atLoudness(whole sound) (sound, error) {
	target, gain, layout := patch.RenderLoudness.Value(f.Patch), 0.0, f.Patch.Layout()
	for round := 0; ; round++ {
		meter, peak, result := loudness.NewMeter(int(f.rate()), layout.Channels(), layout.Mask()), float32(0), f.limited(whole, gain)
		if err := result(func(block [][]float32) error {
			meter.Add(block)
			peak = max(peak, planar.PeakOf(block))
			return nil
		}); err != nil {
			return nil, err
		}
		switch lufs := meter.LUFS(); {
		case math.IsInf(lufs, -1) && peak == 0:
			f.notices = append(f.notices, "the sound is silent, so it has no loudness to set")
			return result, nil
		case math.IsInf(lufs, -1): // it lies beneath the meter's gate
			gain -= 20 * math.Log10(float64(peak))
		case math.Abs(lufs-target) <= loudnessTolerance:
			if peak > 0.97 {
				f.notices = append(f.notices, fmt.Sprintf("the limiter holds the peaks at %.0f LUFS; a lower loudness leaves them free", target))
			}
			return result, nil
		default:
			gain += (target - lufs) * (1 + 0.3*float64(min(round, 3))) // the limiter takes a share of each step
		}
		if round == loudnessRounds {
			return nil, fmt.Errorf("the sound's peaks are too high for %g LUFS: limited, it reaches %.1f; ask for less", target, meter.LUFS())
		}
	}
}

// limited returns a sound with a gain in dB, through the output's limiter. A
// loop goes through twice, so that the limiter meets its start as its end leaves it.
func (f *finisher) limited(whole sound, decibels float64) sound {
	return func(write func([][]float32) error) error {
		limiter, gain := engine.NewLimiter(f.Patch), float32(layer.Amplitude(decibels))
		channels, unwanted, wanted := f.Patch.Layout().Channels(), int64(limiter.Latency()), f.Options.Frames
		buffer, view := planar.NewBuffer(channels, layer.MaxBlock), planar.NewBuffer(channels, 0)
		pass := func(block [][]float32) error {
			for from := 0; from < len(block[0]) && wanted > 0; from += layer.MaxBlock {
				part := buffer.First(min(len(block[0])-from, layer.MaxBlock))
				for channel, samples := range part {
					for i := range samples {
						samples[i] = gain * block[channel][from+i]
					}
				}
				limiter.Process(part)
				first := min(unwanted, int64(len(part[0])))
				count := min(int64(len(part[0]))-first, wanted)
				if unwanted, wanted = unwanted-first, wanted-count; count > 0 {
					if err := write(view.View(part, int(first), int(first+count))); err != nil {
						return err
					}
				}
			}
			return nil
		}
		if !patch.RenderLoop.Of(f.Patch) {
			return cmp.Or(whole(pass), pass(planar.Make(channels, limiter.Latency())))
		}
		for unwanted += f.Options.Frames; wanted > 0; {
			if err := whole(pass); err != nil {
				return err
			}
		}
		return nil
	}
}
