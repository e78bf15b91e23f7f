package recorder

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/take"
	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

// MaxBlock is the most frames in one call of Add.
const MaxBlock = 256

const (
	// checkpointInterval is the most sound that a kill can lose.
	checkpointInterval = 250 * time.Millisecond
	// queueSeconds is how much sound can wait for a slow disk.
	queueSeconds = 8
	writeFrames  = 4096
)

// recording takes sound from the audio path and writes it on a goroutine of its own.
//
// The events go to a second file as they come, ahead of the sound that they
// made, and move into the WAV when that is closed. After a kill both files are there.
type recording struct {
	rate, channels int
	queue          *ring.Queue[float32] // interleaved
	interleaved    []float32            // the audio path's
	start          atomic.Int64         // the output's frame; set before the first are queued
	taken, lost    atomic.Int64         // frames
	auditioned     atomic.Bool

	file, events *os.File
	wav          *soundfile.WAVWriter
	take         *take.Writer
	marked       map[engine.Inexact]bool

	stop, done chan struct{}
	err        error // set before done is closed
}

func newRecording(file *os.File, p *patch.Patch, events *take.Writer) (_ *recording, err error) {
	dir := filepath.Dir(file.Name())
	events.StoreIn(dir)
	spec := render.Spec(dir, p, soundfile.UnknownFrames)
	spec.Take = events.Heading()
	r := &recording{
		rate: spec.Rate, channels: spec.Channels, file: file, take: events, marked: map[engine.Inexact]bool{},
		queue: ring.New[float32](queueSeconds * spec.Rate * spec.Channels), interleaved: make([]float32, MaxBlock*spec.Channels),
		stop: make(chan struct{}), done: make(chan struct{}),
	}
	if r.wav, err = soundfile.NewWAV(file, spec); err == nil {
		err = r.wav.Checkpoint()
	}
	if err == nil {
		r.events, err = outfile.CreateFresh(dir, filepath.Base(file.Name()), take.Extension)
	}
	if err != nil {
		events.Close()
		file.Close()
		os.Remove(file.Name())
		return nil, err
	}
	return r, nil
}

func (r *recording) add(block [][]float32, frame int64, auditioned bool) {
	frames := len(block[0])
	if r.taken.Load() == 0 {
		r.start.Store(frame)
	}
	if auditioned {
		r.auditioned.Store(true)
	}
	for channel, samples := range block {
		for i, sample := range samples {
			r.interleaved[i*r.channels+channel] = sample
		}
	}
	if r.queue.Write(r.interleaved[:frames*r.channels]) {
		r.taken.Add(int64(frames))
	} else {
		r.lost.Add(int64(frames))
	}
}

func (r *recording) length() time.Duration {
	return time.Duration(float64(r.taken.Load()) / float64(r.rate) * float64(time.Second))
}

// run writes until it is stopped or fails, and closes the files.
func (r *recording) run() (err error) {
	ticker := time.NewTicker(checkpointInterval)
	defer ticker.Stop()
	interleaved, block := make([]float32, writeFrames*r.channels), planar.NewBuffer(r.channels, writeFrames)
	for last := false; !last && err == nil; {
		select {
		case <-ticker.C:
		case <-r.stop:
			last = true
		}
		if samples := r.queue.Len(); samples > 0 {
			if err = r.writeEvents(); err == nil {
				err = r.writeSound(samples, interleaved, block)
			}
		}
	}
	if err = cmp.Or(err, r.close(err == nil)); err != nil {
		return fmt.Errorf("the recording ended early: %w", err)
	}
	return nil
}

func (r *recording) writeEvents() error {
	text := r.take.Next(r.start.Load())
	for reason, applies := range map[engine.Inexact]bool{engine.Audition: r.auditioned.Load(), engine.LostFrames: r.lost.Load() > 0} {
		if applies && !r.marked[reason] {
			r.marked[reason] = true
			r.take.Mark(reason)
		}
	}
	_, err := r.events.Write(append(text, r.take.Next(r.start.Load())...))
	return textfile.Plain(err)
}

func (r *recording) writeSound(samples int, interleaved []float32, buffer *planar.Buffer) error {
	for samples > 0 {
		read := r.queue.Read(interleaved[:min(samples, len(interleaved))])
		block := buffer.First(read / r.channels)
		for channel, samples := range block {
			for i := range samples {
				samples[i] = interleaved[i*r.channels+channel]
			}
		}
		if err := r.wav.Write(block); err != nil {
			return err
		}
		samples -= read
	}
	return r.wav.Checkpoint()
}

// close moves the events into the WAV. If the disk has failed or they are too many, they stay beside it.
func (r *recording) close(diskWorks bool) error {
	r.take.Close()
	closed := r.events.Close()
	events, unread := textfile.ReadBytes(disk.Files, r.events.Name(), soundfile.MaxTakeBytes)
	if !diskWorks || closed != nil || unread != nil {
		return cmp.Or(r.wav.Close(), r.file.Close(), closed)
	}
	if err := cmp.Or(r.wav.CloseWithTake(string(events)), r.file.Close()); err != nil {
		return err
	}
	return os.Remove(r.events.Name())
}
