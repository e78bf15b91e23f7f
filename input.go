package chaosynth

import (
	"errors"

	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

// inputSeconds is how much input can wait for Render.
const inputSeconds = 10

var (
	errFeedShape = errors.New("Feed takes one slice for each of Options.InputChannels, all of one length")
	errFeedFull  = errors.New("more than 10 s of input would be waiting, so this block was dropped")
)

// input is the queue from Feed to the engine.
type input struct {
	channels []*ring.Queue[float32]
	room     int // frames
	silent   int // frames that come before the queue's
}

func newInput(channels, rate int) *input {
	in := &input{room: inputSeconds * rate}
	for range channels {
		in.channels = append(in.channels, ring.New[float32](in.room))
	}
	return in
}

// last is the channel that is written last and read last.
func (in *input) last() *ring.Queue[float32] { return in.channels[len(in.channels)-1] }

func (in *input) write(block [][]float32) error {
	if len(block[0]) > in.room-in.last().Len() {
		return errFeedFull
	}
	for channel, samples := range block {
		in.channels[channel].Write(samples)
	}
	return nil
}

// delayFor precedes the first block, for which the engine reads ahead. What it
// would lack goes before the input, where it leaves no gap.
func (in *input) delayFor(frames, latency int) {
	in.silent = min(max(frames+latency-in.last().Len(), 0), latency)
}

// Channels implements engine.Input.
func (in *input) Channels() int { return len(in.channels) }

// Read implements engine.Input.
func (in *input) Read(block [][]float32) {
	from := min(in.silent, len(block[0]))
	to := min(from+in.last().Len(), len(block[0]))
	in.silent -= from
	for channel, samples := range block {
		clear(samples)
		in.channels[channel].Read(samples[from:to])
	}
}
