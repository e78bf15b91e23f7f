package expander

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// ramps are the paper's times, in frames.
type ramps struct {
	lead int64 // 1 ms: how far playing stays behind recording
	in   int64 // 10 ms: the start of a recording, and the silencing of what played before
	out  int64 // 100 ms: the end
}

func newRamps(rate int) ramps {
	frames := func(seconds float64) int64 { return int64(math.Round(seconds * float64(rate))) }
	return ramps{lead: frames(0.001), in: frames(0.01), out: frames(0.1)}
}

// taper ramps the ends of a sound of length frames, of which samples is the part from position at on.
func taper(samples []float32, at, in, length, out int64) {
	for i := range samples {
		position := at + int64(i)
		if position < in {
			samples[i] *= fade.Ease(float32(position) / float32(in))
		}
		if left := length - position; left < out {
			samples[i] *= fade.Ease(float32(max(left, 0)) / float32(out))
		}
	}
}

// buffer is a stationary recording, or a sound file in its place.
type buffer struct {
	source   *granular.Source
	recorder *granular.Recorder // nil for a file
	name     string             // of the file

	length, written int64 // frames
	rampIn, rampOut int64
	span            [][]float32

	peaks []float32 // the outline
}

const outlineBins = layer.OutlineBins / 2

func newBuffer(setup layer.Setup, key patch.Key[*patch.Source], seconds float64) (*buffer, error) {
	rate, file := float64(setup.Rate), key.Of(setup.Patch)
	if file == nil {
		recorder, err := granular.NewBuffer(1, int(math.Ceil(seconds*rate)), rate)
		if err != nil {
			return nil, err
		}
		return &buffer{source: recorder.Source(), recorder: recorder, span: [][]float32{make([]float32, stepFrames)}, peaks: make([]float32, outlineBins)}, nil
	}
	samples, err := loadMono(setup, key.Param, *file)
	if err != nil {
		return nil, err
	}
	length, ramps := int64(len(samples)), newRamps(setup.Rate)
	taper(samples, 0, ramps.in, length, ramps.in)
	b := &buffer{name: layer.SourceName(*file), length: length, written: length, peaks: layer.Outline([][]float32{samples}, outlineBins)}
	b.source, err = granular.NewSource([][]float32{samples}, rate)
	return b, err
}

// begin starts a recording, unless the buffer holds a file.
func (b *buffer) begin(length, rampIn, rampOut int64) {
	if b.recorder != nil {
		b.recorder.Clear()
		clear(b.peaks)
		b.length, b.written, b.rampIn, b.rampOut = length, 0, rampIn, rampOut
	}
}

// cutShort ends a recording early, and without a step.
func (b *buffer) cutShort() {
	if b.length-b.written > b.rampOut {
		b.length, b.rampOut = b.written+b.rampIn, b.rampIn
	}
}

func (b *buffer) isFull() bool { return b.written >= b.length }

func (b *buffer) record(heard []float32) {
	if b.isFull() {
		return
	}
	samples := b.span[0][:min(int64(len(heard)), b.length-b.written)]
	copy(samples, heard)
	taper(samples, b.written, b.rampIn, b.length, b.rampOut)
	peak := &b.peaks[b.written*outlineBins/b.length]
	*peak = planar.Raise(*peak, samples)
	b.written += int64(b.recorder.Write(b.span, 0, len(samples)))
}
