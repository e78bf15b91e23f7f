package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/app/instrument"
	"github.com/chaosynth/chaosynth/internal/engine/take"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/host/device"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/host/input"
	"github.com/chaosynth/chaosynth/internal/host/midiport"
	"github.com/chaosynth/chaosynth/internal/host/osc"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
)

// stageFlags bring in what a performer would, for play and for render.
type stageFlags struct {
	input, midi, morph string
	morphTime          musicalTimeFlag
}

func (f *stageFlags) register(cmd *cobra.Command, inputs, midiUsage, usualMorphTime string) {
	flags := cmd.Flags()
	flags.StringVar(&f.input, "input", "", "take live sound from `SOURCE`: "+inputs)
	flags.StringVar(&f.midi, "midi", "", midiUsage)
	flags.StringVar(&f.morph, "morph", "", "move gradually to another `PATCH`")
	flags.Var(&f.morphTime, "morph-time", "the `TIME` that --morph takes, as in 30s or '8 bars' (default "+usualMorphTime+")")
}

// check takes the patch whose tempo gives a note value its length.
func (f *stageFlags) check(p *patch.Patch) error {
	switch length := f.morphTime.at(p); {
	case length != 0 && f.morph == "":
		return callError{errors.New("--morph-time needs --morph PATCH")}
	case length < 0 || length.Seconds() > patch.MaxSeconds:
		return callError{fmt.Errorf("--morph-time: %v is not allowed; it takes up to 24h", length)}
	}
	return nil
}

// load reads a patch. Without --input it leaves out the layers that listen, if another still sounds.
func (f *stageFlags) load(name string, changes *patchFlags, tell func(string)) (*patch.Patch, error) {
	p, err := patch.Load(jobFiles, name, changes.settings...)
	if err != nil || f.input != "" {
		return p, err
	}
	for _, table := range p.Unheard() {
		tell(fmt.Sprintf("[%s] is left out, since it listens and there is no --input", table.Name))
		changes.settings = append(changes.settings, table.SetPresent(false))
		if p, err = p.With(table.SetPresent(false)); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// loadInto gives a render its patch and, if that comes from a recording, its take.
func (f *stageFlags) loadInto(job *render.Job, name string, changes *patchFlags, tell func(string)) (err error) {
	job.Take, err = take.Load(jobFiles, name, changes.settings...)
	switch {
	case errors.Is(err, take.ErrLost):
		tell(fmt.Sprintf("%v; only its patch is rendered", err))
	case err != nil:
		return err
	case job.Take == nil:
	case f.midi != "" || f.morph != "" || job.Csound != "":
		tell("with --midi, --morph or --csound, only the take's patch is rendered, and not what was played")
	default:
		job.Patch = job.Take.Patch
		return nil
	}
	job.Take = nil
	job.Patch, err = f.load(name, changes, tell)
	return err
}

func hasLength(cmd *cobra.Command) bool {
	return cmd.Flags().Changed("duration") || cmd.Flags().Changed("ticks")
}

// addTo applies the flags to a render. Call release when it is over, even after an error.
func (f *stageFlags) addTo(cmd *cobra.Command, job *render.Job) (release func(), err error) {
	release = func() {}
	if err := f.check(job.Patch); err != nil {
		return release, err
	}
	if f.midi != "" {
		if err := f.addSong(job, !hasLength(cmd)); err != nil {
			return release, fmt.Errorf("--midi: %w", err)
		}
	}
	if f.morph != "" {
		if job.MorphTo, err = patch.Load(jobFiles, f.morph); err != nil {
			return release, err
		}
		job.MorphTo = job.MorphTo.Keeping(job.Patch)
		job.MorphSeconds = f.morphTime.at(job.Patch).Seconds()
	}
	if f.input == "" {
		return release, nil
	}
	fed, err := input.OpenStream(cmd.Context(), f.input, input.Config{Rate: patch.OutputRate.Int(job.Patch), Files: jobFiles})
	if err != nil {
		return release, fmt.Errorf("--input: %w", err)
	}
	job.Options.Input = fed
	return func() {
		if flaw := fed.Problem(); flaw != "" {
			say(cmd, "%s", flaw)
		}
		fed.Close()
	}, nil
}

func (f *stageFlags) addSong(job *render.Job, setsLength bool) error {
	song, err := midi.ReadSong(jobFiles, f.midi)
	if err != nil {
		return err
	}
	job.Options.Keyed, job.Options.Song = true, song.Events
	if setsLength {
		length := patch.SetDuration(song.Seconds + patch.MIDIRelease.Value(job.Patch))
		length.Origin = f.midi
		job.Patch, err = job.Patch.With(length)
	}
	return err
}

// remoteFlags are OSC's.
type remoteFlags struct{ listen, send string }

func (f *remoteFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.listen, "osc", "", "take OSC on a UDP `PORT` of this machine, or on ADDRESS:PORT")
	cmd.Flags().StringVar(&f.send, "osc-out", "", "send each tick's region values as OSC to `PORT` or HOST:PORT")
}

// connections are what play has opened. Any may be nil.
type connections struct {
	input     *input.Switch
	midi      *midiport.Port
	osc       *osc.Server
	broadcast net.Conn
}

func (c connections) close() {
	if c.input != nil {
		c.input.Use(nil)
	}
	if c.broadcast != nil {
		c.broadcast.Close()
	}
}

// connect opens what the flags name and tells options of it. Close the result even after an error.
func (f *playFlags) connect(ctx context.Context, options *instrument.Options, rate int) (c connections, err error) {
	options.Keyed = f.stage.midi != "" || f.remote.listen != ""
	if f.stage.midi != "" {
		if c.midi, options.Song, err = openMIDI(f.stage.midi); err != nil {
			return c, fmt.Errorf("--midi: %w", err)
		}
	}
	if f.remote.listen != "" {
		if c.osc, err = openUDP(f.remote.listen, osc.Listen); err != nil {
			return c, fmt.Errorf("--osc: %w", err)
		}
	}
	if f.remote.send != "" {
		if c.broadcast, err = openUDP(f.remote.send, osc.Dial); err != nil {
			return c, fmt.Errorf("--osc-out: %w", err)
		}
		options.Broadcast = c.broadcast
	}
	var first *input.Input
	if f.stage.input != "" {
		if first, err = openInput(ctx, f.stage.input, input.Config{Rate: rate, Buffer: f.buffer}); err != nil {
			return c, fmt.Errorf("--input: %w", err)
		}
	}
	if c.input = input.NewSwitch(first); first != nil || !f.noWindow { // the window can choose one later
		options.Input = c.input
	}
	return c, nil
}

func openUDP[T any](address string, open func(*net.UDPAddr) (T, error)) (opened T, err error) {
	resolved, err := osc.Resolve(address)
	if err != nil {
		return opened, callError{err}
	}
	return open(resolved)
}

// openMIDI returns a port, or the events of a file.
func openMIDI(path string) (*midiport.Port, []midi.Event, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		port, err := midiport.Open(path)
		return port, nil, err
	}
	song, err := midi.ReadSong(disk.Files, path)
	if err != nil {
		return nil, nil, err
	}
	return nil, song.Events, nil
}

func openInput(ctx context.Context, name string, config input.Config) (*input.Input, error) {
	if input.IsStream(name) {
		return input.OpenStream(ctx, name, config)
	}
	opened, err := input.OpenSource(ctx, name, config)
	switch {
	case errors.Is(err, device.ErrNoServer):
		err = fmt.Errorf("%s is not a file, and %w; pipe WAV into --input - instead", name, err)
	case errors.Is(err, device.ErrUnknown):
		err = callError{fmt.Errorf("%s is neither a file nor a source; `chaosynth devices` lists the sources", name)}
	}
	return opened, err
}
