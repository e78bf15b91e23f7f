package engine

import (
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

// maxWaiting is how many events can have been sent and not yet played.
const maxWaiting = 4096

// Errors of SendAt.
var (
	ErrBusy  = errors.New("too many events are waiting, so this one was dropped")
	ErrOrder = errors.New("changes of the patch must be sent in order of time")
)

// queued is an event with what was made for it off the audio path.
type queued struct {
	Timed
	change   *change   // for a Change or a MorphStep
	playback *playback // for a Load
}

// queue carries events to the audio path, which never takes its lock.
type queue struct {
	mu      sync.Mutex
	inbox   *ring.Queue[queued]
	waiting atomic.Int32
	paused  atomic.Bool // as the automaton will be once every event has played
	overrun atomic.Bool // a MIDI message found no room

	pending []queued // the audio path's own, in order of time
	song    []queued // likewise
}

// Send is SendAt for the start of the next Render.
func (e *Engine) Send(event Event) error { return e.SendAt(0, event) }

// Apply sends a Change.
func (e *Engine) Apply(p *patch.Patch) error { return e.Send(Change{Patch: p}) }

// SendAt has an event play at a frame of the output, or as soon as it can if
// that frame is already made. Events of one frame play in the order sent. It
// returns once the layers that the event needs are built; other events do not
// wait for that. [any goroutine]
func (e *Engine) SendAt(frame int64, event Event) error {
	switch event.(type) {
	case Load, Change, MorphStep:
		return e.prepareAndPost(frame, event)
	}
	return e.post(queued{Timed: Timed{frame, event}})
}

func (e *Engine) post(q queued) error {
	e.queue.mu.Lock()
	defer e.queue.mu.Unlock()
	if e.queue.waiting.Load() >= maxWaiting {
		if _, isMIDI := q.Event.(MIDI); isMIDI {
			e.queue.overrun.Store(true)
		}
		return ErrBusy
	}
	switch event := q.Event.(type) {
	case Load:
		e.queue.paused.Store(false)
	case GridEdit:
		e.queue.paused.Store(automaton.Edit(event).LeavesPaused(e.queue.paused.Load()))
	}
	e.queue.waiting.Add(1)
	e.queue.inbox.Push(q)
	return nil
}

// Paused reports whether the automaton is held, once the events sent have played. [any goroutine]
func (e *Engine) Paused() bool { return e.queue.paused.Load() }

// receive sorts the events that were sent into those that are pending, and
// plays what is due. A MIDI message that was dropped may have been the end of a
// note, so then all notes end.
func (e *Engine) receive() {
	q := &e.queue
	overrun := q.overrun.Swap(false)
	for range q.inbox.Len() {
		next, _ := q.inbox.Pop()
		next.Frame = max(next.Frame, e.frame)
		at := len(q.pending)
		for at > 0 && q.pending[at-1].Frame > next.Frame {
			at--
		}
		q.pending = slices.Insert(q.pending, at, next)
	}
	e.playDue()
	if overrun {
		e.play(&queued{Timed: Timed{Event: ReleaseNotes{}}})
	}
}

// playDue plays the events whose frame has come, and returns the frames until the next.
func (e *Engine) playDue() int64 {
	q := &e.queue
	played, untilPending := e.playFrom(q.pending)
	if played > 0 {
		q.pending = slices.Delete(q.pending, 0, played)
		q.waiting.Add(-int32(played))
	}
	played, untilSong := e.playFrom(q.song)
	q.song = q.song[played:]
	return min(untilPending, untilSong)
}

func (e *Engine) playFrom(events []queued) (played int, untilNext int64) {
	for i := range events {
		if events[i].Frame > e.frame {
			return i, events[i].Frame - e.frame
		}
		e.play(&events[i])
	}
	return len(events), math.MaxInt64
}

// discard closes what was made for an event that will not play.
func (q queued) discard() {
	if q.playback != nil {
		q.playback.Close()
	}
	if q.change != nil {
		q.change.discard()
	}
}
