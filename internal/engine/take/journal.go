package take

import (
	"crypto/rand"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

const (
	// waitingEvents is how many can wait between the audio path and Update.
	waitingEvents = 1 << 14
	// historyBytes bounds what is kept for a recording that has not begun.
	historyBytes = 32 << 20
	// settleSeconds is the time after a load by which the limiter and the fades
	// have forgotten what came before it.
	settleSeconds = 2
)

// Journal keeps the events of a live engine. A recording may begin at any
// moment, and its sound depends on all that happened since the patch was
// loaded, so the journal holds the events from the last load that has settled.
type Journal struct {
	setup   Setup
	waiting *ring.Queue[engine.Timed]
	overrun atomic.Bool

	mu      sync.Mutex
	encoder encoder
	history []chapter // the oldest first
	latest  int64     // the frame of the last event
	writer  *Writer   // or nil
}

// chapter is the lines from one load to the next.
type chapter struct {
	frame int64
	lines []byte
}

// NewJournal returns a journal for an engine whose OnEvent is to be its Log.
func NewJournal(setup Setup) *Journal {
	return &Journal{setup: setup, waiting: ring.New[engine.Timed](waitingEvents)}
}

// Log takes an event. [audio path]
func (j *Journal) Log(event engine.Timed) {
	if !j.waiting.Push(event) {
		j.overrun.Store(true)
	}
}

// Update stores the events that were logged, and forgets those that no
// recording from frame on would need. A host calls it many times a second.
func (j *Journal) Update(frame int64) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.store()
	if j.writer != nil && !j.writer.started {
		return
	}
	j.forget(frame)
	if len(j.history) > 0 && len(j.history[len(j.history)-1].lines) > historyBytes {
		j.truncate()
	}
}

func (j *Journal) store() {
	overrun := j.overrun.Swap(false)
	for range j.waiting.Len() {
		event, _ := j.waiting.Pop()
		j.add(event)
	}
	if overrun {
		j.add(engine.Timed{Event: engine.LostEvents})
	}
}

func (j *Journal) add(event engine.Timed) {
	j.latest = max(j.latest, event.Frame)
	event.Frame = j.latest
	if _, isLoad := event.Event.(engine.Load); isLoad {
		j.history = append(j.history, chapter{frame: event.Frame})
	}
	text, last := j.encoder.encode(event), &j.history[len(j.history)-1]
	last.lines = append(last.lines, text...)
	if j.writer != nil && j.writer.started {
		j.writer.unread = append(j.writer.unread, text...)
	}
}

func (j *Journal) forget(frame int64) {
	for len(j.history) > 1 && j.history[1].frame <= frame-settleSeconds*int64(j.setup.Rate) {
		j.history = slices.Delete(j.history, 0, 1)
	}
}

// truncate replaces the history with a load of the present patch. A recording under way does not see that.
func (j *Journal) truncate() {
	writer := j.writer
	j.history, j.writer = nil, nil
	j.add(engine.Timed{Event: engine.Load{Patch: j.encoder.last}})
	j.add(engine.Timed{Event: engine.LostEvents})
	j.writer = writer
}

// Writer gives the text of one recording's take, piece by piece. A journal has one at a time.
type Writer struct {
	journal *Journal
	heading string
	dir     string
	started bool
	unread  []byte
}

// NewWriter is for a recording that is about to begin.
func (j *Journal) NewWriter() *Writer {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.writer = &Writer{journal: j, heading: line(heading{Version, rand.Text()})}
	return j.writer
}

// StoreIn names the recording's folder, to which the names of files are then relative. It must precede Next.
func (w *Writer) StoreIn(dir string) { w.dir = dir }

// Heading is the take's first line, which is like no other take's.
func (w *Writer) Heading() string { return w.heading }

// Next returns the text that is new, which has every event that was logged
// before the call. The recording began at the frame start.
func (w *Writer) Next(start int64) []byte {
	j := w.journal
	j.mu.Lock()
	defer j.mu.Unlock()
	j.store()
	if !w.started {
		setup := j.setup
		setup.Start, w.started, w.unread = start, true, []byte(w.heading)
		w.unread = append(w.unread, line(setup)...)
		j.forget(start)
		for _, c := range j.history {
			w.unread = append(w.unread, c.lines...)
		}
	}
	text := w.unread
	w.unread = nil
	if j.encoder.last == nil {
		return text
	}
	return storedIn(j.encoder.last.FS(), w.dir, text)
}

// Mark adds to this take alone that it is not exact from here on. It must follow a call of Next.
func (w *Writer) Mark(reason engine.Inexact) {
	j := w.journal
	j.mu.Lock()
	defer j.mu.Unlock()
	w.unread = append(w.unread, j.encoder.encode(engine.Timed{Frame: j.latest, Event: reason})...)
}

// Close ends the take.
func (w *Writer) Close() {
	w.journal.mu.Lock()
	defer w.journal.mu.Unlock()
	if w.journal.writer == w {
		w.journal.writer = nil
	}
}
