package explore

import (
	"context"
	"math"
	"strconv"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// A found sound is brought to this RMS, or lower if its peak asks for that. Both are in dBFS.
	wantedRMS, highestPeak = -20, -3
	// trialAmplitude is so low, in dB, that the limiter leaves the measured sound alone.
	trialAmplitude = -80
	blockFrames    = 4096
)

// play passes the first frames of a patch to take, block by block.
func play(ctx context.Context, p *patch.Patch, frames int64, options engine.Options, take func([][]float32) error) error {
	options.Frames = frames
	sound, err := engine.New(p, options)
	if err != nil {
		return err
	}
	defer sound.Close()
	buffer := engine.NewBuffer(sound.Layout().Channels(), blockFrames)
	for ; frames > 0 && ctx.Err() == nil; frames -= blockFrames {
		block := buffer.First(int(min(frames, blockFrames)))
		sound.Render(block)
		if err := take(block); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// level measures some seconds of a patch's particles, and returns the
// amplitude at which they are as loud as every other find.
func level(ctx context.Context, p *patch.Patch, seconds float64, options engine.Options) (patch.Setting, error) {
	amplitude := patch.Setting{Key: patch.ParticlesAmplitudes.Param.Key, Value: strconv.Itoa(trialAmplitude), Origin: "explore"}
	alone := []patch.Setting{amplitude, {Key: patch.OutputGain.Param.Key, Value: "0"}}
	for _, table := range p.Tables() {
		if table.Role != patch.Always && table != patch.Particles && p.Has(table) {
			alone = append(alone, patch.Setting{Key: table.Name, Value: "false"})
		}
	}
	trial, err := p.With(alone...)
	if err != nil {
		return amplitude, err
	}
	var peak, energy, samples float64
	err = play(ctx, trial, int64(math.Ceil(seconds*patch.OutputRate.Value(p))), options, func(block [][]float32) error {
		for _, channel := range block {
			rms := measure.RMS(channel)
			peak = max(peak, measure.Peak(channel))
			energy += rms * rms * float64(len(channel))
			samples += float64(len(channel))
		}
		return nil
	})
	gain := min(wantedRMS-measure.Decibels(math.Sqrt(energy/samples)), highestPeak-measure.Decibels(peak))
	amplitude.Value = patch.ParticlesAmplitudes.Format(min(math.Floor(trialAmplitude+gain), 0))
	return amplitude, err
}
