package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/app/instrument"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/host/device"
	"github.com/chaosynth/chaosynth/internal/host/input"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
	"github.com/chaosynth/chaosynth/viewer"
)

// spareThreads lets the sound, its server's messages and the window run while every worker does.
const spareThreads = 4

// bufferGrowth is how much dropouts may add to a buffer that the user has not chosen.
const bufferGrowth = 100 * time.Millisecond

const defaultMorphTime = 10 * time.Second

// A grid of more than heavyGrid cells keeps every core busy, and so gets a longer buffer.
const heavyGrid, heavyBuffer = 1 << 22, 200 * time.Millisecond

// playFlags are the flags of play, and of the program without a command.
type playFlags struct {
	changes  patchFlags
	running  runFlags
	stage    stageFlags
	remote   remoteFlags
	noWindow bool
	device   string
	buffer   time.Duration
	record   string

	start    start
	recalled recalled
	buffered bool // the buffer is one that the user chose
}

func playCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "play [PATCH]",
		Short: "Open the window and play",
		Long: `Open the window and play.

PATCH is a preset's name, a TOML file, or a file that chaosynth rendered. A TOML
file is reloaded whenever it is saved. Without it, every key has its default.`,
		Example: `  chaosynth play
  chaosynth play mine.toml
  chaosynth play liquid --no-window --duration 10s`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completePatch,
	}
	new(playFlags).register(cmd)
	return cmd
}

// register makes cmd play.
func (f *playFlags) register(cmd *cobra.Command) {
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.play(cmd, patchName(args)) }
	flags := cmd.Flags()
	f.changes.register(cmd)
	f.changes.registerLength(cmd, "stop after this long, as in 30s or 2m (default never)")
	flags.BoolVar(&f.noWindow, "no-window", false, "only play, until Ctrl-C")
	flags.StringVar(&f.record, "record", "", "record from the start to a new `FILE.wav`")
	flags.StringVar(&f.device, "device", "", "play on the output `NAME` that 'chaosynth devices' lists")
	flags.Var(newDurationFlag(&f.buffer, device.DefaultBuffer), "buffer", "the sound card's buffer: a longer `TIME` cures dropouts, a shorter answers sooner")
	f.stage.register(cmd, "a source that 'chaosynth devices' lists, default, a sound file, or - for WAV on standard input",
		"take MIDI from a raw `DEVICE`, a FIFO or a .mid file", defaultMorphTime.String())
	f.remote.register(cmd)
	f.changes.registerOutput(cmd, "48000", "2")
	f.running.register(cmd)
}

func (f *playFlags) play(cmd *cobra.Command, name string) error {
	if f.buffer < device.MinBuffer || f.buffer > device.MaxBuffer {
		return callError{fmt.Errorf("--buffer: %v is not allowed; it takes %v to %v", f.buffer, device.MinBuffer, device.MaxBuffer)}
	}
	if err := render.CheckName(f.record, "a recording", ".wav"); err != nil {
		return callError{err}
	}
	f.buffered = f.recallDevices(cmd)
	p, name, err := f.load(cmd, name)
	if err != nil {
		return err
	}
	if err := f.stage.check(p); err != nil {
		return err
	}
	speakers := f.speakers(p, f.buffered)
	f.buffer = speakers.Buffer
	options, err := f.options(cmd, name, p)
	if err != nil {
		return err
	}
	output, err := device.NewOutput(speakers)
	if err != nil {
		return callError{fmt.Errorf("--device: %w", err)}
	}
	options.Speakers = output
	stage, err := f.connect(cmd.Context(), &options, patch.OutputRate.Int(p))
	defer stage.close()
	if err != nil {
		return err
	}
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareThreads)
	played, err := f.newInstrument(p, options)
	if err != nil {
		return err
	}
	if err = f.prepare(cmd, played, stage); err == nil {
		err = f.perform(cmd, played, output, stage.input)
	}
	if fed := stage.input.Current(); fed != nil && (fed.Gaps() > 0 || fed.Delay() > 0) {
		f.running.tell(cmd, fmt.Sprintf("gaps in the input: %d; its wait in the queue: %.1f ms", fed.Gaps(), fed.Delay().Seconds()*1000))
	}
	return errors.Join(err, played.Close())
}

// speakers describes the output. A buffer that the user has not chosen suits itself to the patch and the machine.
func (f *playFlags) speakers(p *patch.Patch, chosen bool) device.Config {
	config := device.Config{Name: f.device, Rate: patch.OutputRate.Int(p), Layout: p.Layout(), Buffer: f.buffer}
	if !chosen {
		config.Buffer, config.Growth = device.UsualBuffer(), bufferGrowth
		if patch.GridWidth.Int(p)*patch.GridHeight.Int(p) > heavyGrid {
			config.Buffer = max(config.Buffer, heavyBuffer)
		}
	}
	return config
}

// prepare does what the flags ask of an instrument that has not begun.
func (f *playFlags) prepare(cmd *cobra.Command, played *instrument.Instrument, stage connections) error {
	if stage.midi != nil {
		played.Remote.ListenMIDI(stage.midi)
	}
	if stage.osc != nil {
		played.Remote.ServeOSC(stage.osc)
		f.running.tell(cmd, fmt.Sprintf("listening for OSC on %v", stage.osc.Address()))
	}
	if f.stage.morph != "" {
		if err := played.Library.MorphTo(f.stage.morph, cmp.Or(f.stage.morphTime.at(played.Editor.Patch()), defaultMorphTime)); err != nil {
			return err
		}
	}
	if f.record != "" {
		return played.Record(f.record)
	}
	return nil
}

func (f *playFlags) options(cmd *cobra.Command, name string, p *patch.Patch) (instrument.Options, error) {
	run, err := f.running.options(cmd)
	if err != nil {
		return instrument.Options{}, err
	}
	if run.Workers == 0 { // counted before the spare threads are added
		run.Workers = runtime.GOMAXPROCS(0)
	}
	options := instrument.Options{
		Name: name, Settings: f.changes.settings, Buffer: f.buffer, Workers: run.Workers, Kernel: run.Kernel,
		Watched: !f.noWindow, Tell: func(sentence string) { f.running.tell(cmd, sentence) },
	}
	if !f.noWindow {
		options.Home = home.OfUser()
	}
	if hasLength(cmd) {
		options.Frames, err = automaton.Frames(p, run.Config)
	}
	return options, err
}

// perform sounds the instrument until its time is up, its window is closed or the program is interrupted.
func (f *playFlags) perform(cmd *cobra.Command, played *instrument.Instrument, output *device.Output, fed *input.Switch) (err error) {
	view := played.View()
	if !f.noWindow {
		f.start.resume(view)
	}
	sound := func(block [][]float32) {
		fed.Await(len(block[0]))
		played.Render(block)
	}
	var running sync.WaitGroup
	sounding, silence := context.WithCancel(context.Background())
	running.Go(func() { output.Play(sounding, sound) })
	ctx, end := context.WithCancel(cmd.Context())
	running.Go(func() {
		select {
		case <-played.Ended():
			end()
		case <-ctx.Done():
		}
	})
	if f.noWindow {
		<-ctx.Done()
	} else if err = viewer.Run(ctx, f.withDevices(view, played, output, fed)); errors.Is(err, viewer.ErrNoDisplay) {
		err = fmt.Errorf("%w; `chaosynth play --no-window` plays without one, and `chaosynth render -o FILE` writes a file", err)
	}
	if !f.noWindow && !errors.Is(err, viewer.ErrNoDisplay) {
		view.Leave()
	}
	end()
	played.FadeOut()
	silence()
	running.Wait()
	if dropouts := output.Dropouts(); dropouts > 0 {
		f.running.tell(cmd, fmt.Sprintf("dropouts: %d; a longer --buffer may cure them", dropouts))
	}
	if late := played.LateTicks(); late > 0 {
		f.running.tell(cmd, fmt.Sprintf("late ticks: %d; a smaller grid or a longer tick would keep time", late))
	}
	return err
}
