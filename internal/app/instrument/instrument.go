// Package instrument puts a live engine together with what a player needs
// around it. Each job has a package beside this one; this one connects them,
// and gives the window its view of them.
package instrument

import (
	"context"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/app/audition"
	"github.com/chaosynth/chaosynth/internal/app/editor"
	"github.com/chaosynth/chaosynth/internal/app/export"
	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/app/library"
	"github.com/chaosynth/chaosynth/internal/app/meter"
	"github.com/chaosynth/chaosynth/internal/app/notices"
	"github.com/chaosynth/chaosynth/internal/app/recorder"
	"github.com/chaosynth/chaosynth/internal/app/remote"
	"github.com/chaosynth/chaosynth/internal/app/workbench"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/take"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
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

// Input is the live input. Any goroutine may ask how it is doing.
type Input interface {
	engine.Input
	Problem() string // "" if all is well
	HasEnded() bool
}

// Options is what a patch does not say.
type Options struct {
	// Name is the preset or file that the patch came from, or "".
	Name string
	// Settings are applied again whenever that file is reloaded.
	Settings []patch.Setting
	// Folder takes saved patches, recordings and screenshots; "" is the working directory.
	Folder string
	// Home has the player's own patches and the states that were kept.
	Home home.Folder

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

	// Watched says that a window will observe the instrument.
	Watched bool
	// Tell, unless nil, is given each notice, failure and new problem, on any goroutine.
	Tell func(sentence string)
}

// Instrument plays a patch. Render belongs to the audio path; the rest may be called from any goroutine.
type Instrument struct {
	Editor  *editor.Editor
	Library *library.Library
	Remote  *remote.Remote

	options   Options
	engine    *engine.Engine
	notices   *notices.Board
	journal   *take.Journal
	recorder  *recorder.Recorder
	exporter  *export.Exporter
	audition  *audition.Player
	workbench *workbench.Workbench
	meter     *meter.Meter
	load      meter.Load
	keeper    keeper
	step      *planar.Buffer // a view of the caller's block

	warnedOfInfrasound atomic.Bool
	noteChannels       [midi.MaxData + 1]uint8 // on which the window began each note

	ended  chan struct{}
	stop   context.CancelFunc
	chores sync.WaitGroup
}

// New returns an instrument at the start of a patch.
func New(p *patch.Patch, options Options) (*Instrument, error) {
	rate, channels, lead := patch.OutputRate.Int(p), p.Layout().Channels(), max(leadTime, options.Buffer)
	in := &Instrument{
		options: options, notices: &notices.Board{Tell: options.Tell}, ended: make(chan struct{}),
		meter: meter.New(rate, channels, options.Buffer+lead), step: planar.NewBuffer(channels, 0),
	}
	config := engine.Options{
		Config: automaton.Config{
			Frames: options.Frames, Workers: options.Workers, Kernel: options.Kernel,
			Live: true, Lead: int64(lead.Seconds() * float64(rate)),
		},
		Performed: true, Sounds: engine.NewSounds(in.notices.Warn), Input: options.Input, Song: options.Song,
		Keyed: options.Keyed || options.Watched, // the window plays notes too
	}
	if options.Watched {
		in.meter.Connect(&config)
	}
	var broadcast *remote.Broadcast
	if options.Broadcast != nil {
		broadcast = remote.NewBroadcast(&config)
	}
	in.journal = take.NewJournal(take.SetupOf(rate, config))
	config.OnEvent = in.journal.Log
	var err error
	if in.engine, err = engine.New(p, config); err != nil {
		return nil, err
	}

	opened := library.NewDocument(p, options.Name)
	opened.Settings = options.Settings
	in.Editor = editor.New(in.engine, opened, in.notices)
	in.Editor.ReadCellsFrom(in.meter.Cells)
	in.Library = library.New(in.Editor, config.Sounds, in.notices, options.Folder, options.Home)
	in.audition = audition.New(rate, options.Speakers.Heard)
	in.Remote = remote.New(in.Editor, in.Library, in.audition, in.notices)
	in.recorder = recorder.New(in.journal, in.notices)
	in.exporter = export.New(options.Folder, in.notices)
	in.workbench = workbench.New(in.Editor, in.audition, in.notices, options.Speakers.Heard, options.Folder)

	var alive context.Context
	alive, in.stop = context.WithCancel(context.Background())
	in.repeat(alive, in.watch)
	in.repeat(alive, func() { // these may wait for a patch to be built
		in.engine.CloseRetired()
		in.Editor.StepMorph()
	})
	if broadcast != nil {
		in.chores.Go(func() { broadcast.Run(alive, options.Speakers.Heard, options.Broadcast, in.notices.Warn) })
	}
	return in, nil
}

// repeat does a chore until ctx ends.
func (in *Instrument) repeat(ctx context.Context, chore func()) {
	in.chores.Go(func() {
		for ticks := time.Tick(choreInterval); ; chore() {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
			}
		}
	})
}

// watch is the chore that never waits for a patch.
func (in *Instrument) watch() {
	in.journal.Update(in.engine.Frame())
	in.Remote.ReportDrops()
	in.warnOfInfrasound()
	in.notices.SetProblem(notices.Speakers, in.options.Speakers.Problem())
	if input := in.options.Input; input != nil {
		problem := input.Problem()
		if input.HasEnded() {
			problem = strings.TrimSpace("The input has ended. " + problem)
		}
		in.notices.SetProblem(notices.Input, problem)
	}
	select {
	case <-in.ended:
	default:
		if end := in.options.Frames; end > 0 && in.options.Speakers.Heard() >= end {
			close(in.ended)
		}
	}
}

// Render replaces out, one slice per channel, with the next frames. It neither allocates nor waits.
func (in *Instrument) Render(out [][]float32) {
	const stepFrames = min(meter.StepFrames, recorder.MaxBlock)
	began, frames := time.Now(), len(out[0])
	for from := 0; from < frames; from += stepFrames {
		frame, to := in.engine.Frame(), min(from+stepFrames, frames)
		block := in.step.View(out, from, to)
		in.engine.Render(block)
		auditioned := in.audition.Mix(block, frame)
		if in.options.Watched {
			in.meter.Add(in.engine, block, frame)
		}
		if end := in.options.Frames; end > 0 {
			block = in.step.View(out, from, from+int(min(int64(to-from), max(end-frame, 0))))
		}
		in.recorder.Add(block, frame, auditioned)
	}
	in.load.Add(time.Since(began), float64(frames)/float64(in.engine.Rate()))
}

// Record starts to write what is played to a WAV file that must not exist, or
// for "" to an unused name in the folder.
func (in *Instrument) Record(path string) error {
	create := recorder.CreateAt(path)
	if path == "" {
		create = func() (*os.File, error) { return in.Library.CreateFresh("wav") }
	}
	return in.recorder.Start(in.Editor.Patch(), create)
}

// Ended is closed once the last of Options.Frames has been heard.
func (in *Instrument) Ended() <-chan struct{} { return in.ended }

// LateTicks counts the ticks that a large grid did not make in time.
func (in *Instrument) LateTicks() int64 { return in.engine.LateTicks() }

// FadeOut silences the instrument without a click, and returns once that has
// been heard, or should have been.
func (in *Instrument) FadeOut() {
	const patience = 200 * time.Millisecond
	in.Editor.FadeOut()
	in.audition.Stop()
	silent := in.engine.Frame() + 2*meter.StepFrames + int64(engine.MuteSeconds*float64(in.engine.Rate()))
	deadline := time.Now().Add(2*in.options.Buffer + patience)
	for in.options.Speakers.Heard() < silent && time.Now().Before(deadline) {
		time.Sleep(choreInterval)
	}
}

// Close completes a recording and ends the instrument's goroutines, once
// Render has returned for the last time. It fails if a recording did.
func (in *Instrument) Close() error {
	in.stop()
	in.Remote.Close()
	in.workbench.Close()
	in.exporter.Close()
	in.Library.Close()
	in.chores.Wait()
	err := in.recorder.Close()
	in.engine.Close()
	return err
}
