// Package input brings sound into the engine while it plays: from a sound
// server's source, from a stream, or from a file as if it were live.
//
// A source has a clock of its own. Its sound waits in a short queue, and is
// read a little faster or slower so that the queue neither grows nor runs dry.
package input

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

const (
	// queueTime is the room between a source and the audio path.
	queueTime = 4 * time.Second
	// mendTime is the fade over a gap or a skip.
	mendTime = 5 * time.Millisecond
)

// Config describes the engine that an input feeds.
type Config struct {
	Rate int
	// Buffer is that of the speakers, which usually ask for less than a sixth of it at once.
	// With none, the engine is rendering, and waits for its input.
	Buffer time.Duration
	// Files opens a stream; nil is the disk.
	Files files.System
}

// Input implements engine.Input. Read belongs to the audio path; any goroutine may call the rest.
type Input struct {
	config    Config
	channels  int
	queue     *ring.Queue[float32] // interleaved, at the source's rate
	arrived   chan struct{}
	unhurried bool // the source waits for us, so none of it is dropped or hurried
	ended     atomic.Bool
	gaps      atomic.Int64
	delay     atomic.Int64 // a time.Duration
	problem   atomic.Pointer[string]

	// The audio path's.
	resampler *resampler
	pace      pace
	filling   int           // frames for which the speakers still fill their buffer, faster than any source
	patience  time.Duration // what Await may yet spend
	level     float32       // of the sound, which fades in after a break
	last      []float32     // each channel's last sample
	tail      []float32     // and the one before the break, which fades out

	alive   context.Context
	stop    context.CancelFunc
	feeding sync.WaitGroup
}

func newInput(ctx context.Context, config Config, rate, channels int, margin time.Duration) *Input {
	if config.Buffer > 0 { // a live input outlasts an interrupt, through the fade that ends the sound
		ctx = context.WithoutCancel(ctx)
	}
	in := &Input{
		config: config, channels: channels, arrived: make(chan struct{}, 1),
		queue:     ring.New[float32](int(queueTime.Seconds()) * rate * channels),
		resampler: newResampler(rate, config.Rate, channels),
		pace:      newPace(float64(rate), margin, config.Buffer/6),
		last:      make([]float32, channels), tail: make([]float32, channels), patience: config.Buffer / 2,
		filling: int(2 * config.Buffer.Seconds() * float64(config.Rate)),
	}
	in.alive, in.stop = context.WithCancel(ctx)
	return in
}

// Channels implements engine.Input.
func (in *Input) Channels() int { return in.channels }

// Gaps counts the times that the source's sound came too late or too fast.
func (in *Input) Gaps() int64 { return in.gaps.Load() }

// Delay is how long sound has lately waited in the queue, on average.
func (in *Input) Delay() time.Duration { return time.Duration(in.delay.Load()) }

// HasEnded reports whether a stream is over and all of it has been read.
func (in *Input) HasEnded() bool {
	return in.ended.Load() && (in.queue.Len() == 0 || !in.unhurried)
}

// Problem is a sentence on what is wrong with the source, or "".
func (in *Input) Problem() string {
	if problem := in.problem.Load(); problem != nil {
		return *problem
	}
	return ""
}

func (in *Input) setProblem(sentence string) { in.problem.Store(&sentence) }

// Close ends the input's goroutines.
func (in *Input) Close() {
	in.stop()
	in.feeding.Wait()
}

func (in *Input) queued() int { return in.queue.Len() / in.channels }

// Await gives a late source a moment to bring the next frames, which spends a
// little of the speakers' buffer to spare a gap. A sound card's loop calls it
// before the engine. A source that is always late soon gets a longer queue instead.
func (in *Input) Await(frames int) {
	if in.unhurried || !in.pace.running {
		return
	}
	const nap, waitingShare = time.Millisecond / 2, 0.1
	seconds := float64(frames) / float64(in.config.Rate)
	in.patience = min(in.patience+time.Duration(waitingShare*seconds*float64(time.Second)), in.config.Buffer/2)
	for needed := in.resampler.owed() + int(seconds*in.pace.rate*in.pace.speed) + 1; in.queued() < needed && in.patience > 0; in.patience -= nap {
		time.Sleep(nap)
	}
}

// Read implements engine.Input.
func (in *Input) Read(block [][]float32) {
	if in.unhurried {
		in.mend(block, in.readAll(block))
	} else {
		in.mend(block, in.readPaced(block))
	}
}

// readAll reads a source that is ahead of the engine.
func (in *Input) readAll(block [][]float32) (made int) {
	for {
		ended := in.ended.Load()
		made += in.resampler.read(block, made, in.queue, 1)
		if made == len(block[0]) || ended {
			return made
		}
		if in.config.Buffer > 0 {
			if in.level == 1 {
				in.gaps.Add(1)
			}
			return made
		}
		select {
		case <-in.arrived:
		case <-in.alive.Done():
			return made
		}
	}
}

// readPaced reads a source that keeps its own time.
func (in *Input) readPaced(block [][]float32) int {
	wasRunning, frames := in.pace.running, len(block[0])
	if in.filling > 0 {
		in.filling -= frames
		return 0
	}
	skip, run := in.pace.before(in.queued() - in.resampler.owed())
	if !run {
		return 0
	}
	if skip > 0 {
		in.resampler.skip(in.queue, skip)
		in.breakOff()
		if wasRunning {
			in.gaps.Add(1)
		}
	}
	made := in.resampler.read(block, 0, in.queue, in.pace.speed)
	if made == frames {
		in.pace.after(in.queued(), float64(frames)/float64(in.config.Rate))
		in.delay.Store(int64(in.pace.delay))
		return made
	}
	in.pace.starve()
	in.resampler.restart()
	if !in.ended.Load() {
		in.gaps.Add(1)
	}
	return made
}

// breakOff lets the last samples die away under whatever comes next.
func (in *Input) breakOff() {
	in.level = 0
	copy(in.tail, in.last)
}

// mend fills the block after the frames that were made, and smooths any break.
func (in *Input) mend(block [][]float32, made int) {
	if frames := len(block[0]); in.level == 1 && made == frames {
		for channel, samples := range block {
			in.last[channel] = samples[frames-1]
		}
		return
	}
	step := float32(1 / (mendTime.Seconds() * float64(in.config.Rate)))
	for i := range block[0] {
		if i >= made && in.level > 0 {
			in.breakOff()
		}
		for channel, samples := range block {
			if i >= made {
				samples[i] = 0
			}
			tail := &in.tail[channel]
			if *tail *= 1 - min(4*step, 1); *tail < 1e-6 && *tail > -1e-6 {
				*tail = 0
			}
			samples[i] = in.level*samples[i] + (1-in.level)**tail
			in.last[channel] = samples[i]
		}
		if i < made {
			in.level = min(in.level+step, 1)
		}
	}
}
