package expander

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// stage is how far a deck has come with a take.
type stage uint8

const (
	resting stage = iota
	waiting       // for its turn to play
	playing
)

// deck is a buffer, a head that moves through it, and the row of grains that follow the head.
type deck struct {
	index  int
	buffer *buffer
	pool   *granular.Pool
	row    row
	ramps  ramps

	// A cue is a take that begins once what plays has been silenced.
	cueFrame   int64
	cueRecords bool
	cueFade    int64

	stage     stage
	playFrame int64
	factor    float64
	// The head stood at anchor at anchorFrame. It is multiplied from there, so it never drifts.
	anchor      float64
	anchorFrame int64
	endFrame    int64

	opening float32 // of the fader, from 0 to 1
	fadeIn  int64
	running bool // the pool; it stops only on a step, so that blocks do not decide where

	balance    curve
	faders     [stepFrames]float32
	mix, block [][]float32
	now        int64 // the frame after the last that was played
}

func newDeck(setup layer.Setup, index int, seconds float64, wiring *wiring) (*deck, error) {
	buffer, err := newBuffer(setup, [...]patch.Key[*patch.Source]{patch.ExpanderFile, patch.ExpanderFile2}[index], seconds)
	if err != nil {
		return nil, err
	}
	channels := setup.Layout.Channels()
	// A take's leftover grains share the pool with the next one's first, and a change of phase overlaps them.
	pool, err := granular.NewPool(granular.PoolConfig{Rate: float64(setup.Rate), Channels: channels, Limit: 16 * patch.ExpanderGrains, Kernel: setup.Kernel})
	if err != nil {
		return nil, err
	}
	d := &deck{
		index: index, buffer: buffer, pool: pool, ramps: newRamps(setup.Rate), cueFrame: never, factor: 1,
		row: row{wiring: wiring, tails: hannTails(), dice: setup.Stream("expander").Branch(uint64(index))},
		mix: make([][]float32, channels), block: make([][]float32, channels),
	}
	for channel := range d.mix {
		d.mix[channel] = make([]float32, stepFrames)
	}
	d.balance = newCurve(patch.ExpanderBalance, d.row.balanceGain(index))
	return d, nil
}

// followBalance also learns, for this block, whether the deck plays beside the other.
func (d *deck) followBalance(now *layer.Now, frames int) {
	d.row.paired = patch.ExpanderMode.Of(now.Patch) == patch.DualBuffers
	d.row.second = d.row.paired && d.index == 1
	d.balance.follow(now, frames)
}

// cue asks for a take that fades in over fade frames. What is playing gets 10 ms to go.
func (d *deck) cue(frame int64, record bool, fade int64) {
	if d.opening > 0 {
		frame += d.ramps.in
	}
	d.cueRecords = record || d.cueFrame != never && d.cueRecords
	d.stage, d.cueFrame, d.cueFade = resting, frame, fade
}

func (d *deck) stop() {
	d.stage, d.cueFrame = resting, never
	d.buffer.cutShort()
}

func (d *deck) head(frame int64) float64 { return d.anchor + float64(frame-d.anchorFrame)/d.factor }

// fadeOut is the frames over which a take ends.
func (d *deck) fadeOut() int64 {
	return max(min(d.ramps.out, int64(float64(d.buffer.length)*d.factor/2)), 1)
}

// handover is when the other deck must begin, to fade in as this one fades out.
func (d *deck) handover() int64 {
	if d.stage == resting || d.endFrame == never {
		return never
	}
	return d.endFrame - d.fadeOut() - d.ramps.lead
}

func (d *deck) nextEvent(frame int64) int64 {
	switch {
	case d.stage == waiting:
		return d.playFrame
	case d.stage == playing && d.endFrame > frame:
		return d.endFrame
	}
	return d.cueFrame
}

// decide moves the deck through its stages.
func (d *deck) decide(now *layer.Now, frame int64) {
	if frame%stepFrames == 0 && d.stage == resting && d.opening == 0 {
		d.running = false
	}
	begins := frame >= d.cueFrame
	if begins {
		d.begin(now)
	}
	if d.stage != resting && (begins || frame%stepFrames == 0) {
		d.steer(now, frame)
	}
	if d.stage == waiting && frame >= d.playFrame {
		d.stage = playing
		d.row.open(frame)
	}
	if d.stage == playing && frame >= d.endFrame {
		d.stage = resting
	}
}

func (d *deck) begin(now *layer.Now) {
	d.pool.FadeAll(1) // the fader is closed
	if d.cueRecords {
		rampOut := d.ramps.out
		if patch.ExpanderMode.Of(now.Patch) == patch.ContinuousBuffers {
			rampOut = d.ramps.in // the crossfade of the decks is the long ramp
		}
		d.buffer.begin(int64(math.Round(patch.ExpanderBuffer.Value(now.Patch)*now.Rate)), d.ramps.in, rampOut)
	}
	d.cueFrame, d.fadeIn, d.running = never, d.cueFade, true
	if d.buffer.length > 0 {
		d.stage, d.playFrame = waiting, never
	}
}

// steer draws the factor, and works out when the take plays and ends.
func (d *deck) steer(now *layer.Now, frame int64) {
	key, grain := patch.ExpanderFactor, now.Grain(uint64(frame/stepFrames), frame)
	if d.row.second {
		key = patch.ExpanderFactor2
	}
	factor, length := now.Draw(key, grain), float64(d.buffer.length)
	if d.stage == waiting {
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
func (d *deck) circle(frame int64, from, to float64) {
	from, to, d.endFrame = min(from, to), max(from, to), never
	if head := d.head(frame); head < from || head >= to {
		d.anchor, d.anchorFrame = from, frame
	}
}

// play records heard, which begins at from in the block, and returns the grains of the same frames, or nothing.
func (d *deck) play(now *layer.Now, heard []float32, from int) [][]float32 {
	frame, frames := now.Frame+int64(from), len(heard)
	written := d.buffer.written
	d.buffer.record(heard)
	d.now = frame + int64(frames)
	if d.stage == playing {
		d.row.run(d, now, frame, written)
	} else if !d.running {
		return nil
	}
	faders := d.faders[:frames]
	for i := range faders {
		faders[i] = d.fade(frame+int64(i)) * d.balance.values[from+i]
	}
	for channel, samples := range d.mix {
		d.block[channel] = samples[:frames]
		clear(d.block[channel])
	}
	d.pool.Render(d.block)
	for _, samples := range d.block {
		for i, fader := range faders {
			samples[i] *= fader
		}
	}
	return d.block
}

// fade moves the fader by one frame. However the end of a take jumps, it takes 10 ms to close.
func (d *deck) fade(frame int64) float32 {
	goal := float32(0)
	if d.stage == playing {
		goal = min(float32(d.endFrame-frame)/float32(d.fadeOut()), 1)
	}
	const margin = 1.001 // so that rounding cannot leave it open
	d.opening = max(min(goal, d.opening+1/float32(d.fadeIn)), d.opening-margin/float32(d.ramps.in))
	return layer.Ease(d.opening)
}
