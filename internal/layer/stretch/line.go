package stretch

import (
	"fmt"
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const maxLineSamples = 1 << 28

// delayLine is the memory that live input, or a file in real time, streams
// through. It is written once a step, and a grain reads only what was there
// when it started, so none can cross the write point, even into a freeze.
type delayLine struct {
	ring        *granular.Recorder
	frames      float64 // how far back grains may start
	peaks       *peaks
	trail       *layer.Trail // of the peaks, for the window
	trailFrames int
	feed        *granular.Pool // plays the file, at the output's rate

	// Each of these holds one step.
	incoming [][]float32
	wet      [][]float32
	wetPart  [][]float32 // a view of wet

	primed    bool // it has something to hold
	gate, dry fade.Line
	feedback  *feedback
}

// part is frames from up to to of a block, which begin inStep frames into a step.
type part struct{ from, to, inStep int }

func newDelayLine(setup layer.Setup, channels int) (*delayLine, error) {
	rate, outputs := float64(setup.Rate), setup.Layout.Channels()
	l := &delayLine{
		frames:   math.Ceil(patch.StretchBuffer.Value(setup.Patch) * rate),
		incoming: planar.Make(channels, stepFrames), wet: planar.Make(outputs, stepFrames), wetPart: make([][]float32, outputs),
	}
	l.feedback = newFeedback(channels, rate, l.frames)
	// The oldest frames must outlast the longest grain that starts on them.
	capacity := int(l.frames+1.5*patch.MaxStretchLength*rate) + 2*stepFrames
	if capacity*channels > maxLineSamples {
		return nil, setup.Patch.Blame(patch.StretchBuffer.Param, fmt.Errorf("%d channels of that length at %d Hz need over 1 GiB; shorten it", channels, setup.Rate))
	}
	stepsInBin := int(l.frames)/(stepFrames*layer.OutlineBins) + 1
	bins := min(int(l.frames)/(stepFrames*stepsInBin)+1, layer.OutlineBins)
	l.peaks, l.trail, l.trailFrames = newPeaks(capacity), layer.NewTrail(bins*stepsInBin, bins), bins*stepsInBin*stepFrames
	var err error
	if l.ring, err = granular.NewRing(channels, capacity, rate); err != nil {
		return nil, err
	}
	l.feed, err = granular.NewPool(granular.PoolConfig{Rate: rate, Channels: channels, Limit: 1024, Kernel: setup.Kernel})
	return l, err
}

// record writes the step that has just been played, and begins the next. It
// fades out into a freeze and in after one, so that the join does not click.
func (l *delayLine) record(m moment, routing *routing, frozen bool) {
	if frozen {
		l.gate.Toward(0)
	} else {
		l.gate.Toward(1)
	}
	if !l.gate.IsAt(0) {
		l.feedback.add(l.incoming, l.wet, routing, m.draw(patch.StretchFeedback))
		l.applyGate()
		peak := peakOf(l.incoming, 0, stepFrames)
		l.peaks.add(peak)
		l.trail.Add([]float32{peak})
		l.ring.Write(l.incoming, 0, stepFrames)
	}
	planar.Clear(l.incoming)
	planar.Clear(l.wet)
	if m.has(patch.StretchDry) {
		l.dry.Toward(float32(layer.Amplitude(m.draw(patch.StretchDry))))
	} else {
		l.dry.Toward(0)
	}
}

// applyGate fades incoming where the gate opens or closes.
func (l *delayLine) applyGate() {
	if l.gate.IsAt(1) {
		return
	}
	for _, samples := range l.incoming {
		for i := range samples {
			samples[i] *= l.gate.At(i, stepFrames)
		}
	}
}

// feedFrom fills incoming from the segment player. It is played as triangular grains that
// overlap by half: they sum to the sound itself, and crossfade where it jumps.
func (l *delayLine) feedFrom(r *segmentPlayer, tempo, gain float64) {
	g := granular.Grain{
		Source: r.source, Channel: granular.EachChannel, Onset: float64(l.feed.Now()), Length: 2 * stepFrames,
		Position: r.position, Speed: tempo, Interpolation: granular.BandLimited,
	}
	for c := range l.incoming {
		g.Gains[c] = float32(gain)
	}
	if l.feed.Confine(&g, math.Inf(-1), r.frames()); !r.over {
		l.feed.Start(&g)
	}
	l.feed.Render(l.incoming)
}

// play renders one part of a step by a method, and adds it and the dry
// sound to out. input is nil unless the line records it.
func (l *delayLine) play(method method, routing *routing, out, input [][]float32, p part) {
	end := p.inStep + p.to - p.from
	for c, samples := range input {
		folded := l.incoming[c%len(l.incoming)][p.inStep:end]
		share := 1 / float32((len(input)-c%len(l.incoming)+len(l.incoming)-1)/len(l.incoming))
		for i, sample := range samples[p.from:p.to] {
			if sample-sample == 0 { // false for NaN and infinities
				folded[i] += share * sample
			}
		}
	}
	for c, samples := range l.wet {
		l.wetPart[c] = samples[p.inStep:end]
	}
	method.render(l.wetPart)
	for output, samples := range out {
		samples = samples[p.from:p.to]
		for i, sample := range l.wetPart[output] {
			samples[i] += sample
		}
		for channel, dry := range l.incoming {
			if gain := routing.sends[channel][output]; gain != 0 && !l.dry.IsAt(0) {
				for i := range samples {
					samples[i] += gain * l.dry.At(p.inStep+i, stepFrames) * dry[p.inStep+i]
				}
			}
		}
	}
}
