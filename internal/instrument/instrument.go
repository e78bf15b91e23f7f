// Package instrument is a patch being played by a person: the engine with a
// history of edits, files to load and save, a recorder, and a view of what is
// being heard. It implements [viewer.Instrument].
package instrument

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/control"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

const (
	// leadTime is how far a large grid runs ahead of the audio path.
	leadTime = 90 * time.Millisecond
	// choreInterval is how often the instrument looks after itself.
	choreInterval = 10 * time.Millisecond
)

// Speakers is where the sound goes. Any goroutine may ask.
type Speakers interface {
	Heard() int64 // the frame being heard
	Dropouts() int64
	Problem() string // "" if all is well
}

// Options is what a patch does not say.
type Options struct {
	// Name is the preset or file that the patch came from, or "".
	Name string
	// Settings are applied again whenever that file is reloaded.
	Settings []patch.Setting
	// Folder takes saved patches, recordings and screenshots; "" is the working directory.
	Folder string

	Speakers Speakers
	Buffer   time.Duration // of the speakers
	Frames   int64         // how long to play; 0 for no end
	Workers  int
	Kernel   chaos.Kernel

	// Watched says that Observe will be called.
	Watched bool
	// Tell, unless nil, is given each notice and each new problem, on any goroutine.
	Tell func(sentence string)
}

// Instrument plays a patch. Render belongs to the audio path, and Observe and
// Displays to one other goroutine; the rest may be called from any.
type Instrument struct {
	options Options
	engine  *engine.Engine
	player  control.Player
	traces  control.Traces

	audio    audioPath
	ticks    *ticks
	sound    *soundTap
	displays *displayTap
	notices  notices
	watcher  *watcher

	// mu orders changes. The window reads state without it, so a slow change
	// from elsewhere does not stop the picture.
	mu      sync.Mutex
	state   atomic.Pointer[state]
	history history

	failedRecording atomic.Pointer[recorder]

	ended  chan struct{}
	stop   context.CancelFunc
	chores sync.WaitGroup
}

var _ viewer.Instrument = (*Instrument)(nil)

// New returns an instrument at the start of a patch.
func New(p *patch.Patch, options Options) (*Instrument, error) {
	rate, channels := patch.OutputRate.Int(p), p.Layout().Channels()
	in := &Instrument{
		options: options, traces: make(control.Traces, patch.Slots()), ended: make(chan struct{}),
		ticks: newTicks(options.Buffer + leadTime), sound: newSoundTap(rate, channels), displays: newDisplayTap(rate),
		notices: notices{tell: options.Tell},
		audio:   audioPath{view: engine.NewBuffer(channels, 0), level: 1},
	}
	var err error
	if in.engine, err = engine.New(p, in.engineOptions(rate)); err != nil {
		return nil, err
	}
	opened := newDocument(p, options.Name)
	opened.settings = options.Settings
	in.state.Store(&state{document: opened})
	in.watcher = newWatcher(in.reload, in.Notify)
	in.watcher.follow(opened.path)

	ctx, stop := context.WithCancel(context.Background())
	in.stop = stop
	in.chores.Go(func() { in.doChores(ctx) })
	return in, nil
}

func (in *Instrument) engineOptions(rate int) engine.Options {
	options := engine.Options{
		Config: automaton.Config{
			Frames: in.options.Frames, Workers: in.options.Workers, Kernel: in.options.Kernel,
			Live: true, Lead: int64(leadTime.Seconds() * float64(rate)), Player: &in.player,
		},
		Sounds: engine.NewSounds(in.Notify),
	}
	if in.options.Watched {
		options.Traces = in.traces
		options.Watch, options.OnParticle, options.OnTick = in.ticks.draw, in.ticks.voice, in.ticks.place
	}
	return options
}

// Patch returns the patch that is playing.
func (in *Instrument) Patch() *patch.Patch { return in.state.Load().patch }

// Ended is closed once the last of Options.Frames has been heard.
func (in *Instrument) Ended() <-chan struct{} { return in.ended }

func (in *Instrument) doChores(ctx context.Context) {
	ticker := time.NewTicker(choreInterval)
	defer ticker.Stop()
	for over := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		in.engine.Tidy()
		in.notices.setProblem(speakersProblem, in.options.Speakers.Problem())
		if end := in.options.Frames; !over && end > 0 && in.options.Speakers.Heard() >= end {
			over = true
			close(in.ended)
		}
	}
}

// LateTicks counts the ticks that a large grid did not make in time.
func (in *Instrument) LateTicks() int64 { return in.engine.LateTicks() }

// Close completes a recording and ends the instrument's goroutines, once
// Render has returned for the last time. It fails if a recording did.
func (in *Instrument) Close() error {
	in.stop()
	in.chores.Wait()
	in.watcher.close()
	err := in.stopRecording()
	if failed := in.failedRecording.Load(); failed != nil && err == nil {
		err = failed.err
	}
	in.engine.Close()
	return err
}
