// Package instrument is a patch being played by a person: the engine with a
// history of edits, files to load and save, a recorder, and a view of what is
// being heard. It implements [viewer.Instrument].
package instrument

import (
	"context"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/app/workbench"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/viewer"
)

const (
	// leadTime is how far a large grid runs ahead of the audio path, unless the speakers' buffer is longer.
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

	Input Input // or nil
	// Keyed sets voices aside for notes, and Song is played from the start.
	Keyed bool
	Song  []midi.Event
	// Broadcast, unless nil, is written an OSC packet for each tick.
	Broadcast io.Writer

	// Watched says that Observe will be called.
	Watched bool
	// Tell, unless nil, is given each notice, failure and new problem, on any goroutine.
	Tell func(sentence string)
}

func (o Options) lead() time.Duration { return max(leadTime, o.Buffer) }

// Instrument plays a patch. Render belongs to the audio path, and Observe and
// Displays to one other goroutine; the rest may be called from any.
type Instrument struct {
	*workbench.Workbench

	options Options
	engine  *engine.Engine
	sounds  *engine.Sounds
	traces  modulation.Traces

	audio     audioPath
	audition  audition
	ticks     *ticks
	sound     *soundTap
	displays  *displayTap
	notices   notices
	watcher   *watcher
	broadcast *broadcast // or nil

	// mu orders changes. The window reads state without it, so a slow change
	// from elsewhere does not stop the picture.
	mu      sync.Mutex
	state   atomic.Pointer[state]
	history history
	morph   *morph // nil if none is under way

	slots    slots
	explorer explorer
	reading  reading

	learning            atomic.Pointer[patch.Param]
	program             atomic.Pointer[uint8] // asked for and not yet loaded
	keyed               atomic.Bool           // a note has been played
	oscDrops, midiDrops drops

	failedRecording atomic.Pointer[recorder]

	ended  chan struct{}
	ending sync.Once
	alive  context.Context
	stop   context.CancelFunc
	chores sync.WaitGroup
}

var _ viewer.Instrument = (*Instrument)(nil)

// New returns an instrument at the start of a patch.
func New(p *patch.Patch, options Options) (*Instrument, error) {
	rate, channels := patch.OutputRate.Int(p), p.Layout().Channels()
	in := &Instrument{
		options: options, traces: make(modulation.Traces, patch.Slots()), ended: make(chan struct{}),
		ticks: newTicks(options.Buffer + options.lead()), sound: newSoundTap(rate, channels), displays: newDisplayTap(rate),
		notices: notices{tell: options.Tell},
		audio:   audioPath{view: engine.NewBuffer(channels, 0), level: 1},
	}
	in.sounds = engine.NewSounds(in.Warn)
	if options.Broadcast != nil {
		in.broadcast = newBroadcast()
	}
	var err error
	if in.engine, err = engine.New(p, in.engineOptions(rate)); err != nil {
		return nil, err
	}
	opened := newDocument(p, options.Name)
	opened.settings = options.Settings
	in.state.Store(&state{document: opened})
	in.Workbench = workbench.New(in, options.Folder)
	in.watcher = newWatcher(in.reload, in.Warn)
	in.watcher.follow(opened.path)

	in.alive, in.stop = context.WithCancel(context.Background())
	in.chores.Go(func() { in.repeat(in.keepWatch) })
	in.chores.Go(func() { in.repeat(in.makeChanges) })
	if in.broadcast != nil {
		in.chores.Go(func() { in.broadcast.run(in.alive, options.Speakers, options.Broadcast) })
	}
	return in, nil
}

func (in *Instrument) engineOptions(rate int) engine.Options {
	options := engine.Options{
		Config: automaton.Config{
			Frames: in.options.Frames, Workers: in.options.Workers, Kernel: in.options.Kernel,
			Live: true, Lead: int64(in.options.lead().Seconds() * float64(rate)),
		},
		Sounds: in.sounds, Input: in.options.Input, Keyed: in.options.Keyed, Song: in.options.Song,
	}
	if in.options.Watched {
		options.Traces = in.traces
		options.Watch, options.OnParticle, options.OnTick = in.ticks.draw, in.ticks.voice, in.ticks.place
	}
	if in.broadcast != nil {
		options.Levels = true
		options.OnTick = func(tick *automaton.Tick, frame int64) {
			in.ticks.place(tick, frame)
			in.broadcast.take(tick, frame)
		}
	}
	return options
}

// Patch returns the patch that is playing.
func (in *Instrument) Patch() *patch.Patch { return in.state.Load().patch }

// Ended is closed once the last of Options.Frames has been heard.
func (in *Instrument) Ended() <-chan struct{} { return in.ended }

// repeat does a chore until the instrument is closed.
func (in *Instrument) repeat(chore func()) {
	ticker := time.NewTicker(choreInterval)
	defer ticker.Stop()
	for {
		select {
		case <-in.alive.Done():
			return
		case <-ticker.C:
			chore()
		}
	}
}

// keepWatch is the chore that never waits.
func (in *Instrument) keepWatch() {
	in.notices.setProblem(speakersProblem, in.options.Speakers.Problem())
	if input := in.options.Input; input != nil {
		problem := input.Problem()
		if input.HasEnded() {
			problem = strings.TrimSpace("The input has ended. " + problem)
		}
		in.notices.setProblem(inputProblem, problem)
	}
	in.reportDrops(reportInterval)
	if end := in.options.Frames; end > 0 && in.options.Speakers.Heard() >= end {
		in.ending.Do(func() { close(in.ended) })
	}
}

// makeChanges is the chore that may have to build a patch.
func (in *Instrument) makeChanges() {
	in.engine.Tidy()
	in.moveMorph()
	if in.changeProgram() {
		time.Sleep(programInterval)
	}
}

// LateTicks counts the ticks that a large grid did not make in time.
func (in *Instrument) LateTicks() int64 { return in.engine.LateTicks() }

// Close completes a recording and ends the instrument's goroutines, once
// Render has returned for the last time. It fails if a recording did.
func (in *Instrument) Close() error {
	in.stop()
	in.Dismiss()
	in.chores.Wait()
	in.watcher.close()
	in.reportDrops(0)
	err := in.stopRecording()
	if failed := in.failedRecording.Load(); failed != nil && err == nil {
		err = failed.err
	}
	in.engine.Close()
	return err
}
