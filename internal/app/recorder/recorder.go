// Package recorder writes what a live engine plays to a WAV file, with the events that played it.
package recorder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/notices"
	"github.com/chaosynth/chaosynth/internal/engine/take"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Recorder makes one recording at a time. Add belongs to the audio path, and any goroutine may call the rest.
type Recorder struct {
	journal *take.Journal
	notices *notices.Board

	mu      sync.Mutex // orders starts
	current atomic.Pointer[recording]
	failed  atomic.Pointer[recording]
	last    atomic.Pointer[string] // the path of the latest that was completed
}

// New returns a recorder for the engine whose events the journal keeps.
func New(journal *take.Journal, board *notices.Board) *Recorder {
	return &Recorder{journal: journal, notices: board}
}

// Start begins to record in the file that create makes, unless a recording is under way. p is the patch that is playing.
func (r *Recorder) Start(p *patch.Patch, create func() (*os.File, error)) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.current.Load() != nil {
		return nil
	}
	file, err := create()
	if err != nil {
		return err
	}
	rec, err := newRecording(file, p, r.journal.NewWriter())
	if err != nil {
		return err
	}
	r.notices.SetProblem(notices.Recorder, "")
	r.current.Store(rec)
	go func() {
		defer close(rec.done)
		rec.err = rec.run()
		if r.current.CompareAndSwap(rec, nil) { // it failed, and nobody waits for it
			r.notices.SetProblem(notices.Recorder, rec.err.Error())
			r.failed.Store(rec)
		}
	}()
	return nil
}

// CreateAt returns a function for Start that makes a file which must not exist.
func CreateAt(path string) func() (*os.File, error) {
	return func() (*os.File, error) {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			return nil, fmt.Errorf("%s exists, and a recording replaces no file", path)
		}
		return file, textfile.Plain(err)
	}
}

// Add takes a block of up to MaxBlock frames that begins at a frame of the
// output. auditioned says that it holds sound which the engine did not make. [audio path]
func (r *Recorder) Add(block [][]float32, frame int64, auditioned bool) {
	if rec := r.current.Load(); rec != nil {
		rec.add(block, frame, auditioned)
	}
}

// Length returns how much has been recorded, and whether a recording is under way.
func (r *Recorder) Length() (time.Duration, bool) {
	if rec := r.current.Load(); rec != nil {
		return rec.length(), true
	}
	return 0, false
}

// Stop completes the recording, if there is one.
func (r *Recorder) Stop() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	rec := r.current.Swap(nil)
	if rec == nil {
		return nil
	}
	close(rec.stop)
	<-rec.done
	if rec.err == nil {
		r.last.Store(new(rec.file.Name()))
	}
	if lost := rec.lost.Load(); lost > 0 && rec.err == nil {
		return fmt.Errorf("%s lacks %.2f s, because the disk did not keep up", rec.file.Name(), float64(lost)/float64(rec.rate))
	}
	return r.notices.Confirm(rec.err, fmt.Sprintf("Recorded %.1f s in %s", rec.length().Seconds(), rec.file.Name()))
}

// Last returns the path of the latest recording that was completed, or "".
func (r *Recorder) Last() string {
	if path := r.last.Load(); path != nil {
		return *path
	}
	return ""
}

// Close is Stop that also fails if an earlier recording did.
func (r *Recorder) Close() error {
	err := r.Stop()
	if failed := r.failed.Load(); failed != nil && err == nil {
		err = failed.err
	}
	return err
}
