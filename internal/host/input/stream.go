package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
)

const (
	// streamMargin allows for the packets in which programs write to a pipe.
	streamMargin = 60 * time.Millisecond
	// A stream that brings aheadTime of sound in its first trialTime is not keeping time.
	trialTime, aheadTime = 200 * time.Millisecond, 2 * time.Second
	streamFrames         = 1024
	roomInterval         = 2 * time.Millisecond
	// maxDecimation bounds the filter, whose length grows with it.
	maxDecimation = 64
)

// IsStream reports whether name is standard input or a path, and so not a sound server's source.
func IsStream(name string) bool {
	_, err := os.Stat(name)
	return name == "-" || err == nil || strings.ContainsAny(name, `/\`)
}

// OpenStream starts to read a sound file, a FIFO or, for "-", standard input.
func OpenStream(ctx context.Context, path string, config Config) (*Input, error) {
	reader, err := openReader(ctx, cmp.Or(config.Files, disk.Files), path)
	if err != nil {
		return nil, err
	}
	if reader.Rate > maxDecimation*config.Rate {
		reader.Close()
		return nil, fmt.Errorf("%s: %d Hz cannot be played at %d Hz", path, reader.Rate, config.Rate)
	}
	in := newInput(ctx, config, reader.Rate, reader.Channels, streamMargin)
	// Close does not wait for this goroutine, since nothing can end a read of standard input.
	go in.feed(reader)
	context.AfterFunc(in.alive, func() { reader.Close() })

	info, err := os.Stat(path)
	isFile := err == nil && info.Mode().IsRegular()
	isAhead := func() bool { return in.ended.Load() || in.queued() >= int(aheadTime.Seconds())*reader.Rate }
	for trial := time.Now().Add(trialTime); config.Buffer > 0 && !isAhead() && (isFile || time.Now().Before(trial)); {
		time.Sleep(roomInterval)
	}
	if config.Buffer == 0 || isAhead() {
		in.unhurried, in.level = true, 1
	}
	return in, nil
}

// openReader returns as soon as ctx ends, even if no header comes.
func openReader(ctx context.Context, fsys files.System, path string) (reader *soundfile.Reader, err error) {
	type opening struct {
		reader *soundfile.Reader
		err    error
	}
	opened := make(chan opening, 1)
	go func() {
		reader, err := soundfile.Open(fsys, path)
		opened <- opening{reader, err}
	}()
	select {
	case o := <-opened:
		return o.reader, o.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (in *Input) feed(reader *soundfile.Reader) {
	defer in.announce()
	defer in.ended.Store(true)
	block, interleaved := planar.Make(in.channels, streamFrames), make([]float32, streamFrames*in.channels)
	for in.alive.Err() == nil {
		frames, err := reader.Read(block)
		if err != nil {
			in.put(make([]float32, in.resampler.padding()*in.channels))
			flaws := reader.Warnings()
			if !errors.Is(err, io.EOF) {
				flaws = append(flaws, err.Error())
			}
			in.setProblem(strings.Join(flaws, "; "))
			return
		}
		for channel, samples := range block {
			for i, sample := range samples[:frames] {
				interleaved[i*in.channels+channel] = sample
			}
		}
		in.put(interleaved[:frames*in.channels])
	}
}

// put waits for room in the queue.
func (in *Input) put(samples []float32) {
	for !in.queue.Write(samples) && in.alive.Err() == nil {
		time.Sleep(roomInterval)
	}
	in.announce()
}

func (in *Input) announce() {
	select {
	case in.arrived <- struct{}{}:
	default:
	}
}
