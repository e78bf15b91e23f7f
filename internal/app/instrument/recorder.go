package instrument

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/render"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

const (
	// checkpointInterval is the most sound that a kill can lose.
	checkpointInterval = 250 * time.Millisecond
	// diskPatience is how many seconds of sound wait for a slow disk.
	diskPatience = 8
	writeFrames  = 4096
)

// recorder takes sound from the audio path and writes it on a goroutine of its own.
type recorder struct {
	rate, channels int
	queue          *ring.Queue[float32] // interleaved
	step           []float32            // the audio path's
	taken, lost    atomic.Int64         // frames

	file *os.File
	wav  *soundfile.WAVWriter
	stop chan struct{}
	done chan struct{}
	err  error // set before done is closed
}

// Record starts to write what is played to a WAV file that must not exist, or
// for "" to an unused name in the folder.
func (in *Instrument) Record(path string) error {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.audio.recorder.Load() != nil {
		return nil
	}
	file, err := in.createRecording(path)
	if err != nil {
		return err
	}
	spec := render.Spec(in.Patch(), soundfile.UnknownFrames)
	wav, err := soundfile.NewWAV(file, spec)
	if err == nil {
		err = wav.Checkpoint()
	}
	if err != nil {
		file.Close()
		os.Remove(file.Name())
		return err
	}
	r := &recorder{
		rate: spec.Rate, channels: spec.Channels, file: file, wav: wav, stop: make(chan struct{}), done: make(chan struct{}),
		queue: ring.New[float32](diskPatience * spec.Rate * spec.Channels), step: make([]float32, stepFrames*spec.Channels),
	}
	in.audio.recorder.Store(r)
	go func() {
		defer close(r.done)
		r.err = r.run()
		if in.audio.recorder.CompareAndSwap(r, nil) { // it failed, and nobody waits for it
			in.notices.setProblem(recorderProblem, r.err.Error())
			in.failedRecording.Store(r)
		}
	}()
	in.notices.setProblem(recorderProblem, "")
	return nil
}

func (in *Instrument) createRecording(path string) (*os.File, error) {
	if path == "" {
		return in.createFresh("wav")
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s exists, and a recording replaces no file", path)
	}
	if err != nil {
		return nil, textfile.Plain(err)
	}
	return file, nil
}

func (in *Instrument) stopRecording() error {
	r := in.audio.recorder.Swap(nil)
	if r == nil {
		return nil
	}
	close(r.stop)
	<-r.done
	if lost := r.lost.Load(); lost > 0 && r.err == nil {
		return fmt.Errorf("%s lacks %.2f s, because the disk did not keep up", r.file.Name(), float64(lost)/float64(r.rate))
	}
	return in.confirm(r.err, fmt.Sprintf("Recorded %.1f s in %s", r.length().Seconds(), r.file.Name()))
}

// take queues the first frames of a block. It runs on the audio path.
func (r *recorder) take(block [][]float32, frames int) {
	for channel, samples := range block {
		for i, sample := range samples[:frames] {
			r.step[i*r.channels+channel] = sample
		}
	}
	if r.queue.Write(r.step[:frames*r.channels]) {
		r.taken.Add(int64(frames))
	} else {
		r.lost.Add(int64(frames))
	}
}

func (r *recorder) length() time.Duration {
	return time.Duration(float64(r.taken.Load()) / float64(r.rate) * float64(time.Second))
}

// run writes until it is stopped or fails, and closes the file.
func (r *recorder) run() (err error) {
	ticker := time.NewTicker(checkpointInterval)
	defer ticker.Stop()
	interleaved, block := make([]float32, writeFrames*r.channels), engine.NewBuffer(r.channels, writeFrames)
	for last := false; !last && err == nil; {
		select {
		case <-ticker.C:
		case <-r.stop:
			last = true
		}
		err = r.drain(interleaved, block)
	}
	for _, closing := range []error{r.wav.Close(), r.file.Close()} {
		if err == nil {
			err = closing
		}
	}
	if err != nil {
		return fmt.Errorf("the recording ended early: %w", err)
	}
	return nil
}

func (r *recorder) drain(interleaved []float32, buffer *engine.Buffer) error {
	for r.queue.Len() > 0 {
		block := buffer.First(r.queue.Read(interleaved) / r.channels)
		for channel, samples := range block {
			for i := range samples {
				samples[i] = interleaved[i*r.channels+channel]
			}
		}
		if err := r.wav.Write(block); err != nil {
			return err
		}
	}
	return r.wav.Checkpoint()
}
