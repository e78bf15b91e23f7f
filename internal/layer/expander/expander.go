// Package expander is the [expander] layer, Keyes's time expander and
// compressor: two stationary buffers that record on a trigger, each played by
// eight grains while it still fills.
package expander

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// stepFrames is the grid on which factors are drawn, and the delay of the feedback.
const stepFrames = 64

// never is a frame that does not come.
const never = math.MaxInt64

// Layer is the expander.
type Layer struct {
	players     [2]*bufferPlayer
	latest      int // the buffer player that started last, in continuous mode
	recordInput *recordInput
	routing     routing
	capacity    float64 // the longest recording, in seconds

	level, dry, feedback curve
	actions              []*patch.Param // since the last block
	wasRecording         bool           // expander.record in the last block
}

// curve is a key's value at each frame of a block.
type curve struct {
	layer.Smoother
	values []float32
}

func newCurve(key patch.Number, convert func(float64) float64) curve {
	return curve{layer.Smoother{Key: key, Convert: convert}, make([]float32, layer.MaxBlock)}
}

func (c *curve) follow(now *layer.Now, frames int) { c.Fill(c.values[:frames], now) }

// New makes the layer for a patch.
func New(setup layer.Setup) (layer.Layer, error) {
	recordInput, err := newRecordInput(setup)
	if err != nil {
		return nil, err
	}
	l := &Layer{
		recordInput: recordInput, routing: newRouting(setup.Layout), actions: make([]*patch.Param, 0, 8),
		capacity: max(patch.ExpanderBuffer.Value(setup.Patch), patch.ExpanderBuffer.Slider[1]), // the slider never costs a recording
		level:    newCurve(patch.ExpanderLevel, layer.Amplitude), dry: newCurve(patch.ExpanderDry, nil), feedback: newCurve(patch.ExpanderFeedback, nil),
	}
	for index := range l.players {
		if l.players[index], err = newBufferPlayer(setup, index, l.capacity, &l.routing); err != nil {
			l.Close()
			return nil, err
		}
	}
	return l, nil
}

// Fits implements layer.Fitter.
func (l *Layer) Fits(p *patch.Patch) bool { return patch.ExpanderBuffer.Value(p) <= l.capacity }

// HandleAction implements layer.ActionHandler.
func (l *Layer) HandleAction(action *patch.Param) {
	l.actions = append(l.actions[:min(len(l.actions), cap(l.actions)-1)], action)
}

// Mix implements layer.Layer.
func (l *Layer) Mix(out [][]float32, now *layer.Now) {
	frames := len(out[0])
	l.level.follow(now, frames)
	l.dry.follow(now, frames)
	l.feedback.follow(now, frames)
	l.handleActions(now)
	for _, player := range l.players {
		player.followBalance(now, frames)
	}
	for from := 0; from < frames; {
		frame := now.Frame + int64(from)
		next := l.decide(now, frame)
		to := from + int(min(next-frame, int64(frames-from)))
		l.play(out, now, from, to)
		from = to
	}
}

// handleActions does what the player has asked for since the last block.
func (l *Layer) handleActions(now *layer.Now) {
	recording := patch.ExpanderRecord.Of(now.Patch)
	if recording && !l.wasRecording {
		l.start(now, now.Frame, true)
	}
	l.wasRecording = recording
	for _, action := range l.actions {
		if action == patch.ExpanderStop {
			l.players[0].stop()
			l.players[1].stop()
		} else {
			l.start(now, now.Frame, action == patch.ExpanderStart)
		}
	}
	l.actions = l.actions[:0]
}

// start cues the buffer players that the mode uses, and silences the other.
func (l *Layer) start(now *layer.Now, frame int64, record bool) {
	mode := patch.ExpanderMode.Of(now.Patch)
	if record || mode != patch.ContinuousBuffers {
		l.latest = 0
	}
	for index, player := range l.players {
		if index == l.latest || mode == patch.DualBuffers {
			player.cue(frame, record, player.ramps.in)
		} else {
			player.stop()
		}
	}
}

// decide does what is due at a frame, and returns the next at which anything can be.
func (l *Layer) decide(now *layer.Now, frame int64) int64 {
	next := frame + stepFrames - frame%stepFrames
	for _, seconds := range patch.ExpanderCues.Of(now.Patch) {
		if cue := int64(math.Round(seconds * now.Rate)); cue == frame {
			l.start(now, frame, true)
		} else if cue > frame {
			next = min(next, cue)
		}
	}
	playing := l.players[l.latest]
	playing.decide(now, frame)
	if patch.ExpanderMode.Of(now.Patch) == patch.ContinuousBuffers {
		if handover := playing.handover(); handover <= frame {
			l.latest = 1 - l.latest
			l.players[l.latest].cue(frame, true, playing.fadeOut())
		} else {
			next = min(next, handover)
		}
	}
	other := l.players[1-playing.index]
	other.decide(now, frame)
	return min(next, playing.nextEvent(frame), other.nextEvent(frame))
}

// play records and plays frames from up to to of the block, in which nothing is decided.
func (l *Layer) play(out [][]float32, now *layer.Now, from, to int) {
	frame := now.Frame + int64(from)
	heard := l.recordInput.read(now, from, to)
	for channel, gain := range l.routing.everywhere[:len(out)] {
		for i, dry := range l.dry.values[from:to] {
			out[channel][from+i] += dry * gain * heard[i]
		}
	}
	returned := l.recordInput.feedBack(heard, l.feedback.values[from:to], frame)
	for _, player := range l.players {
		for channel, samples := range player.play(now, heard, from) {
			sum, weight := out[channel][from:to], l.routing.toMono[channel]
			for i, sample := range samples {
				sum[i] += l.level.values[from+i] * sample
				returned[i] += weight * sample
			}
		}
	}
}

// Close implements layer.Layer.
func (l *Layer) Close() {
	for _, player := range l.players {
		if player != nil {
			player.pool.Close()
		}
	}
}
