// Package device carries sound between the engine and the machine.
//
// A PulseAudio or PipeWire server is spoken to directly, because only the
// server knows its latency and its underruns, and because a lost connection
// can be made again. Every other system is reached through oto. With neither,
// a silent clock keeps the engine running.
package device

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

// Names of outputs that are not a sound server's.
const (
	System = "system" // the system's default, through oto
	None   = "none"   // the silent clock
)

// The range of Config.Buffer.
const (
	MinBuffer     = 5 * time.Millisecond
	DefaultBuffer = 50 * time.Millisecond
	MaxBuffer     = time.Second
)

// UsualBuffer is DefaultBuffer, but longer on macOS. Oto's driver there finds
// that it needs four buffers of 32 ms, and the driver has half of the whole.
func UsualBuffer() time.Duration {
	if runtime.GOOS == "darwin" {
		return 2 * 4 * 32 * time.Millisecond
	}
	return DefaultBuffer
}

const (
	maxBlock = 512 // frames made at a time
	// retryInterval is how often a missing device is looked for.
	retryInterval = 500 * time.Millisecond
)

// ErrUnknown says that a sound server has no device of the name asked for.
var ErrUnknown = errors.New("no such device; `chaosynth devices` lists them")

// Config describes an output.
type Config struct {
	Name   string // "" for the default
	Rate   int
	Layout *granular.Layout
	Buffer time.Duration // from making a frame to hearing it
	// Growth is how much longer the buffer of a sound server may become, a step after each dropout.
	Growth time.Duration
}

// A card takes blocks of sound at its own pace.
type card interface {
	// await waits until the card wants frames, and returns how many.
	await(ctx context.Context) (frames int, err error)
	write(block [][]float32) error
	// epoch is when the first frame written would have been heard, had none been late.
	epoch() time.Time
	close()
}

// Output plays on a sound card, or keeps time in silence while there is none.
// Any goroutine may ask how it is doing.
type Output struct {
	config   Config // belongs to Play
	rate     int
	playing  atomic.Pointer[playing]
	made     atomic.Int64 // frames
	dropouts atomic.Int64
	problem  atomic.Pointer[string]
	block    *planar.Buffer
	served   bool // a sound server has played

	switching sync.Mutex // taken by Play only between cards
	next      Config
	leave     context.CancelFunc // ends the play on the present device; nil before Play
}

// playing is the card in use, and the frame that it began with.
type playing struct {
	card  card
	first int64
}

// NewOutput returns an output that has not begun. It fails only if the
// configuration names a device that a running server does not have.
func NewOutput(config Config) (*Output, error) {
	o := &Output{rate: config.Rate, block: planar.NewBuffer(config.Layout.Channels(), maxBlock)}
	if err := o.Switch(config); err != nil {
		return nil, err
	}
	return o, nil
}

// Switch goes on with another device or buffer, once what has been made is played.
// The rate and the layout must stay as they are. It fails as NewOutput does.
func (o *Output) Switch(config Config) error {
	if config.Name != "" && config.Name != System && config.Name != None {
		if s, err := dial(nil); err == nil {
			defer s.close()
			if _, err := s.sink(config.Name); errors.Is(err, ErrUnknown) {
				return err
			}
		}
	}
	o.switching.Lock()
	defer o.switching.Unlock()
	if o.next = config; o.leave != nil {
		o.leave()
	}
	return nil
}

// Play calls render for each block of sound until ctx ends. The calling
// goroutine becomes the audio path, and should end when Play returns.
func (o *Output) Play(ctx context.Context, render func(block [][]float32)) {
	raisePriority()
	for ctx.Err() == nil {
		chosen, leave := context.WithCancel(ctx)
		o.switching.Lock()
		o.config, o.leave, o.served = o.next, leave, false
		o.switching.Unlock()
		o.playChosen(chosen, render)
		leave()
	}
}

// playChosen plays on the configured device until ctx ends.
func (o *Output) playChosen(ctx context.Context, render func(block [][]float32)) {
	if o.config.Name == None {
		o.setProblem("")
		_ = o.feed(ctx, newSilentCard(o.config.Rate), render) // it ends only with ctx
		return
	}
	c, err := o.open()
	if err != nil {
		o.setProblem(o.explain(err))
		c = o.idle(ctx, render)
	}
	for c != nil {
		o.setProblem("")
		err := o.feed(ctx, c, render)
		if moved, ok := errors.AsType[movedError](err); ok {
			if c, err = openServerCard(o.config, moved.sink, &o.dropouts); err == nil {
				continue
			}
		}
		if ctx.Err() == nil && err != nil {
			o.setProblem("The sound card has gone away, so this plays in silence until it is back.")
		}
		c = o.idle(ctx, render)
	}
}

// explain says why the first card could not be opened.
func (o *Output) explain(err error) string {
	if errors.Is(err, errRefused) || errors.Is(err, ErrNoServer) && o.config.Name != "" {
		return "This plays in silence, since " + err.Error() + "."
	}
	return "No sound card was found, so this plays in silence."
}

func (o *Output) open() (card, error) {
	if o.config.Name != System {
		c, err := openServerCard(o.config, o.config.Name, &o.dropouts)
		if err == nil {
			o.served = true
			return c, nil
		}
		// Once a server has played, it is the one to wait for.
		if o.config.Name != "" || o.served || errors.Is(err, errRefused) {
			return nil, err
		}
	}
	return openOtoCard(o.config, &o.dropouts)
}

// idle keeps time in silence until it can return a card, or nil once ctx has ended.
func (o *Output) idle(ctx context.Context, render func([][]float32)) (found card) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var search sync.WaitGroup
	search.Go(func() {
		for sleep(ctx, retryInterval) {
			if c, err := o.open(); err == nil {
				found = c
				stop()
			}
		}
	})
	_ = o.feed(ctx, newSilentCard(o.config.Rate), render) // it ends only with ctx
	search.Wait()
	return found
}

func (o *Output) feed(ctx context.Context, c card, render func([][]float32)) error {
	defer c.close()
	o.playing.Store(&playing{c, o.made.Load()})
	for ctx.Err() == nil {
		frames, err := c.await(ctx)
		if err != nil {
			return err
		}
		block := o.block.First(min(frames, maxBlock))
		render(block)
		o.made.Add(int64(len(block[0])))
		if err := c.write(block); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// Heard returns the frame that is leaving the speakers now.
func (o *Output) Heard() int64 {
	now := o.playing.Load()
	if now == nil {
		return 0
	}
	return min(now.first+framesIn(time.Since(now.card.epoch()), o.rate), o.made.Load())
}

// Dropouts counts the times that the card ran out of sound.
func (o *Output) Dropouts() int64 { return o.dropouts.Load() }

// Problem is a sentence on why nothing can be heard, or "".
func (o *Output) Problem() string {
	if problem := o.problem.Load(); problem != nil {
		return *problem
	}
	return ""
}

func (o *Output) setProblem(sentence string) { o.problem.Store(&sentence) }
