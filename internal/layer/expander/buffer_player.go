package expander

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// state is how far a buffer player has come with a pass through its buffer.
type state uint8

const (
	resting state = iota
	waiting       // for its turn to play
	playing
)

// bufferPlayer is a buffer, a head that moves through it, and the row of grains that follow the head.
type bufferPlayer struct {
	index  int
	buffer *buffer
	pool   *granular.Pool
	row    row
	ramps  ramps

	// A cue is a pass that begins once what plays has been silenced.
	cueFrame   int64
	cueRecords bool
	cueFade    int64

	state     state
	playFrame int64
	factor    float64
	// The head stood at anchor at anchorFrame. It is multiplied from there, so it never drifts.
	anchor      float64
	anchorFrame int64
	endFrame    int64

	fader   fade.Ramp
	fadeIn  int64
	running bool // the pool; it stops only on a step, so that blocks do not decide where

	balance curve
	faders  [stepFrames]float32
	mix     *planar.Buffer
	now     int64 // the frame after the last that was played
}

func newBufferPlayer(setup layer.Setup, index int, seconds float64, routing *routing) (*bufferPlayer, error) {
	buffer, err := newBuffer(setup, [...]patch.Key[*patch.Source]{patch.ExpanderFile, patch.ExpanderFile2}[index], seconds)
	if err != nil {
		return nil, err
	}
	channels := setup.Layout.Channels()
	// A pass's leftover grains share the pool with the next one's first, and a change of phase overlaps them.
	pool, err := granular.NewPool(granular.PoolConfig{Rate: float64(setup.Rate), Channels: channels, Limit: 16 * patch.ExpanderGrains, Kernel: setup.Kernel})
	if err != nil {
		return nil, err
	}
	d := &bufferPlayer{
		index: index, buffer: buffer, pool: pool, ramps: newRamps(setup.Rate), cueFrame: never, factor: 1,
		row: row{routing: routing, tails: hannTails(), dice: setup.Stream("expander").Branch(uint64(index))},
		mix: planar.NewBuffer(channels, stepFrames),
	}
	d.balance = newCurve(patch.ExpanderBalance, d.row.balanceGain(index))
	return d, nil
}

// followBalance also learns, for this block, whether the buffer player plays beside the other.
func (d *bufferPlayer) followBalance(now *layer.Now, frames int) {
	d.row.paired = patch.ExpanderMode.Of(now.Patch) == patch.DualBuffers
	d.row.second = d.row.paired && d.index == 1
	d.balance.follow(now, frames)
}

// cue asks for a pass that fades in over fadeIn frames. What is playing gets 10 ms to go.
func (d *bufferPlayer) cue(frame int64, record bool, fadeIn int64) {
	if d.fader.Progress > 0 {
		frame += d.ramps.in
	}
	d.cueRecords = record || d.cueFrame != never && d.cueRecords
	d.state, d.cueFrame, d.cueFade = resting, frame, fadeIn
}

func (d *bufferPlayer) stop() {
	d.state, d.cueFrame = resting, never
	d.buffer.cutShort()
}

func (d *bufferPlayer) head(frame int64) float64 {
	return d.anchor + float64(frame-d.anchorFrame)/d.factor
}

// fadeOut is the frames over which a pass ends.
func (d *bufferPlayer) fadeOut() int64 {
	return max(min(d.ramps.out, int64(float64(d.buffer.length)*d.factor/2)), 1)
}

// handover is when the other buffer player must begin, to fade in as this one fades out.
func (d *bufferPlayer) handover() int64 {
	if d.state == resting || d.endFrame == never {
		return never
	}
	return d.endFrame - d.fadeOut() - d.ramps.lead
}

func (d *bufferPlayer) nextEvent(frame int64) int64 {
	switch {
	case d.state == waiting:
		return d.playFrame
	case d.state == playing && d.endFrame > frame:
		return d.endFrame
	}
	return d.cueFrame
}

// decide moves the buffer player through its states.
func (d *bufferPlayer) decide(now *layer.Now, frame int64) {
	if frame%stepFrames == 0 && d.state == resting && d.fader.Progress == 0 {
		d.running = false
	}
	begins := frame >= d.cueFrame
	if begins {
		d.begin(now)
	}
	if d.state != resting && (begins || frame%stepFrames == 0) {
		d.setFactor(now, frame)
	}
	if d.state == waiting && frame >= d.playFrame {
		d.state = playing
		d.row.open(frame)
	}
	if d.state == playing && frame >= d.endFrame {
		d.state = resting
	}
}

func (d *bufferPlayer) begin(now *layer.Now) {
	d.pool.FadeAll(1) // the fader is closed
	if d.cueRecords {
		rampOut := d.ramps.out
		if patch.ExpanderMode.Of(now.Patch) == patch.ContinuousBuffers {
			rampOut = d.ramps.in // the crossfade of the buffer players is the long ramp
		}
		d.buffer.begin(int64(math.Round(patch.ExpanderBuffer.Value(now.Patch)*now.Rate)), d.ramps.in, rampOut)
	}
	d.cueFrame, d.fadeIn, d.running = never, d.cueFade, true
	if d.buffer.length > 0 {
		d.state, d.playFrame = waiting, never
	}
}

// setFactor draws the factor, and works out when the pass plays and ends.
func (d *bufferPlayer) setFactor(now *layer.Now, frame int64) {
	key, grain := patch.ExpanderFactor, now.Grain(uint64(frame/stepFrames), frame)
	if d.row.second {
		key = patch.ExpanderFactor2
	}
	factor, length := now.Draw(key, grain), float64(d.buffer.length)
	if d.state == waiting {
		if d.playFrame == never {
			d.playFrame = frame + d.ramps.lead
		}
		if left := d.buffer.length - d.buffer.written; left > 0 && (factor < 1 || d.playFrame > frame+d.ramps.lead) {
			// A compression waits, to end just after the buffer fills.
			d.playFrame = max(frame+left+d.ramps.lead-int64(math.Round(length*factor)), frame)
		}
		d.anchor, d.anchorFrame = 0, d.playFrame
	} else if factor != d.factor {
		d.anchor, d.anchorFrame = d.head(frame), frame
	}
	d.factor = factor
	d.endFrame = d.anchorFrame + int64(math.Round((length-d.anchor)*factor))
	if patch.ExpanderGranulate.Of(now.Patch) {
		d.circle(max(frame, d.anchorFrame), length*now.Draw(patch.ExpanderFrom, grain), length*now.Draw(patch.ExpanderTo, grain))
	}
}

// circle keeps the head between two positions, for ever.
func (d *bufferPlayer) circle(frame int64, from, to float64) {
	from, to, d.endFrame = min(from, to), max(from, to), never
	if head := d.head(frame); head < from || head >= to {
		d.anchor, d.anchorFrame = from, frame
	}
}

// play records heard, which begins at from in the block, and returns the grains of the same frames, or nothing.
func (d *bufferPlayer) play(now *layer.Now, heard []float32, from int) [][]float32 {
	frame, frames := now.Frame+int64(from), len(heard)
	written := d.buffer.written
	d.buffer.record(heard)
	d.now = frame + int64(frames)
	if d.state == playing {
		d.row.run(d, now, frame, written)
	} else if !d.running {
		return nil
	}
	faders := d.faders[:frames]
	for i := range faders {
		faders[i] = d.fade(frame+int64(i)) * d.balance.values[from+i]
	}
	block := d.mix.Silence(frames)
	d.pool.Render(block)
	for _, samples := range block {
		for i, fader := range faders {
			samples[i] *= fader
		}
	}
	return block
}

// fade moves the fader by one frame. However the end of a pass jumps, it takes 10 ms to close.
func (d *bufferPlayer) fade(frame int64) float32 {
	goal := float32(0)
	if d.state == playing {
		goal = min(float32(d.endFrame-frame)/float32(d.fadeOut()), 1)
	}
	const margin = 1.001 // so that rounding cannot leave it open
	return d.fader.Next(goal, 1/float32(d.fadeIn), margin/float32(d.ramps.in))
}
