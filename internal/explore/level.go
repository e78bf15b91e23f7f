package explore

import (
	"context"
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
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

// play passes the first frames of a patch to each, block by block.
func play(ctx context.Context, p *patch.Patch, frames int64, options engine.Options, each func([][]float32) error) error {
	options.Frames = frames
	sound, err := engine.New(p, options)
	if err != nil {
		return err
	}
	defer sound.Close()
	buffer := planar.NewBuffer(sound.Layout().Channels(), blockFrames)
	for ; frames > 0 && ctx.Err() == nil; frames -= blockFrames {
		block := buffer.First(int(min(frames, blockFrames)))
		sound.Render(block)
		if err := each(block); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// measureLevel renders some seconds of the layer whose recipe a patch follows,
// and returns the level at which that is as loud as every other find.
func measureLevel(ctx context.Context, p *patch.Patch, seconds float64, options engine.Options) (patch.Setting, error) {
	key := recipeFor(p).Level
	alone := []patch.Setting{key.SetNumber(trialAmplitude), patch.OutputGain.SetNumber(0)}
	for _, table := range p.Tables() {
		if table.Role != patch.Always && table != key.Table() && p.Has(table) {
			alone = append(alone, table.SetPresent(false))
		}
	}
	trial, err := p.With(alone...)
	if err != nil {
		return patch.Setting{}, err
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
	return key.SetNumber(min(math.Floor(trialAmplitude+gain), 0)), err
}
