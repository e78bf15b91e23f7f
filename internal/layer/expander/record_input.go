package expander

import (
	"fmt"
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/follower"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// feedbackBound is the most that feedback adds to a recorded sample.
	feedbackBound = 0.5
	// feedbackLowHertz keeps an offset from building up in the loop.
	feedbackLowHertz = 20
)

// recordInput is what the buffers record: the source in mono, and the grains of one step ago.
type recordInput struct {
	name string
	file []float32 // what is left to feed in; nil for the live input

	heard, returned [stepFrames]float32
	low             follower.Lowpass[float64]
}

func newRecordInput(setup layer.Setup) (*recordInput, error) {
	source := patch.ExpanderSource.Of(setup.Patch)
	in := &recordInput{name: layer.SourceName(source), low: follower.Lowpass[float64]{Coefficient: 2 * math.Pi * feedbackLowHertz / float64(setup.Rate)}}
	if source.IsInput() {
		return in, nil
	}
	var err error
	if in.file, err = loadMono(setup, patch.ExpanderSource.Param, source); err != nil {
		return nil, err
	}
	taper(in.file, 0, 0, int64(len(in.file)), newRamps(setup.Rate).in) // a file may end on a step
	return in, nil
}

// loadMono returns a copy of a sound at the output's rate.
func loadMono(setup layer.Setup, key *patch.Param, source patch.Source) ([]float32, error) {
	recording, err := setup.Recording(key, source, false)
	if err != nil {
		return nil, err
	}
	mono := make([]float32, len(recording.Channels[0]))
	planar.MixDown(mono, recording.Channels, 0)
	sound, err := soundfile.Resample(&soundfile.Sound{Rate: int(recording.Source.Rate()), Channels: [][]float32{mono}}, setup.Rate)
	if err != nil {
		return nil, fmt.Errorf("%s: %s: %w", key.Key, source.Name, err)
	}
	return sound.Channels[0], nil
}

// read returns the source for frames from up to to of the block.
func (in *recordInput) read(now *layer.Now, from, to int) []float32 {
	heard := in.heard[:to-from]
	if in.file == nil {
		planar.MixDown(heard, now.Input, from)
		return heard
	}
	count := copy(heard, in.file)
	clear(heard[count:])
	in.file = in.file[count:]
	return heard
}

// feedBack adds the earlier grains to heard, and returns the silence in which to sum the present ones.
func (in *recordInput) feedBack(heard, amounts []float32, frame int64) []float32 {
	returned := in.returned[frame%stepFrames:][:len(heard)]
	for i, amount := range amounts {
		if amount > 0 {
			high := in.low.Highpass(float64(returned[i]))
			heard[i] += float32(feedbackBound * math.Tanh(float64(amount)*high/feedbackBound))
		}
	}
	clear(returned)
	return returned
}
