// Package reverb is the [reverb] effect: one feedback delay network that every
// speaker feeds, and that gives each a tail of its own.
package reverb

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/follower"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// easeSeconds is the time constant with which the room follows its keys, in equal ratios.
const easeSeconds = 0.03

// Effect reverberates the mix.
type Effect struct {
	network *network
	ports   []port
	lines   bundle

	room        room
	lowcut      float32 // the coefficient of a one-pole filter
	drive       fade.Line
	dry, wet    layer.Smoother
	dries, wets []float32
	begun       bool
	opening     float64 // of the input, from 0 to 1
}

// port is a channel's way into and out of the network.
type port struct {
	channel  int
	gain     float32 // of its tail
	predelay line
	low      follower.Lowpass[float32] // what the low cut takes away
}

// New makes the effect for a patch.
func New(setup layer.Setup) (layer.Layer, error) {
	rate := float64(setup.Rate)
	e := &Effect{
		network: newNetwork(rate, patch.ReverbSize.Max), lines: newBundle(),
		dry:   layer.Smoother{Key: patch.ReverbMix, Convert: func(mix float64) float64 { return math.Sqrt(1 - mix) }},
		wet:   layer.Smoother{Key: patch.ReverbMix, Convert: math.Sqrt},
		dries: make([]float32, layer.MaxBlock), wets: make([]float32, layer.MaxBlock),
	}
	for channel, share := range powerShares(setup.Layout) {
		if share > 0 {
			gain := float32(math.Sqrt(order * share))
			e.ports = append(e.ports, port{channel: channel, gain: gain, predelay: newLine(patch.ReverbPredelay.Max * rate)})
		}
	}
	return e, nil
}

// powerShares is each channel's part of a sound that comes from everywhere.
func powerShares(layout *granular.Layout) []float64 {
	speakers := len(layout.Speakers())
	if speakers == 0 { // AmbiX: under SN3D, each direction has a third of the power of W
		return []float64{1.0 / 2, 1.0 / 6, 1.0 / 6, 1.0 / 6}
	}
	var gains [granular.MaxChannels]float32
	layout.Place(gains[:], 0, 0) // leaves out the low-frequency channel
	shares := make([]float64, layout.Channels())
	for channel := range shares {
		shares[channel] = float64(gains[channel] * gains[channel])
	}
	return shares
}

// Mix implements layer.Layer.
func (e *Effect) Mix(out [][]float32, now *layer.Now) {
	frames := len(out[0])
	e.dry.Fill(e.dries[:frames], now)
	e.wet.Fill(e.wets[:frames], now)
	for from := 0; from < frames; {
		frame := now.Frame + int64(from)
		to := min(frames, from+stepFrames-int(frame%stepFrames))
		if frame%stepFrames == 0 || !e.begun {
			e.step(now, frame)
		}
		e.feed(out, from, to, frame)
		e.network.process(&e.lines, frame)
		dries, wets := e.dries[from:to], e.wets[from:to]
		for i, port := range e.ports {
			samples := out[port.channel][from:to]
			for j, tail := range e.lines[i] {
				samples[j] = dries[j]*samples[j] + wets[j]*port.gain*tail
			}
		}
		from = to
	}
}

// step draws the keys, and moves the room towards them.
func (e *Effect) step(now *layer.Now, frame int64) {
	grain, pace := now.Grain(uint64(frame/stepFrames), frame), min(stepFrames/(easeSeconds*now.Rate), 1)
	ease := func(value *float64, key patch.Number) {
		if goal := now.Draw(key, grain); !e.begun || math.Abs(goal-*value) <= 1e-4*goal {
			*value = goal
		} else {
			*value *= math.Pow(goal / *value, pace)
		}
	}
	ease(&e.room.decay, patch.ReverbDecay)
	ease(&e.room.damping, patch.ReverbDamping)
	ease(&e.room.size, patch.ReverbSize)
	e.room.motion = now.Draw(patch.ReverbMotion, grain)
	e.network.step(e.room, frame)
	// Switched on in the middle of a sound, the network would ring with the cut.
	if frame == 0 {
		e.opening = 1
	} else if e.begun {
		e.opening = min(e.opening+pace/2, 1)
	}
	e.drive.Toward(float32(e.network.drive) * fade.Ease(float32(e.opening)))
	if !e.begun {
		e.drive.From, e.begun = e.drive.To, true
	}
	e.lowcut = float32(follower.CoefficientAt(now.Draw(patch.ReverbLowcut, grain), now.Rate))
	predelay := math.Round(now.Draw(patch.ReverbPredelay, grain) * now.Rate)
	for i := range e.ports {
		e.ports[i].predelay.glide(predelay)
	}
}

// feed puts each channel on a line of its own, and then shares them among all
// lines, so that every channel takes every path through the diffusers.
func (e *Effect) feed(in [][]float32, from, to int, frame int64) {
	e.lines.cut(to - from)
	offset := int(frame % stepFrames)
	for i := range e.ports {
		port, span := &e.ports[i], e.lines[i]
		low := follower.Lowpass[float32]{Coefficient: e.lowcut, Level: port.low.Level}
		for j, sample := range in[port.channel][from:to] {
			if sample-sample != 0 { // one such sample would ring for ever
				sample = 0
			}
			span[j] = low.Highpass(sample) * (1 - e.lowcut/2) * e.drive.At(offset+j, stepFrames)
		}
		port.low = low
		port.predelay.write(span, frame)
		port.predelay.read(span, frame)
	}
	for _, span := range e.lines[len(e.ports):] {
		clear(span)
	}
	e.lines.scatter()
}

// Close implements layer.Layer.
func (e *Effect) Close() {}
