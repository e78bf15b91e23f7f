// Package workers shares short jobs among long-lived worker goroutines.
package workers

import (
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// A helper earns time awake by working, half as much as it works, and can save
// up to maxLinger. Jobs that follow each other then never pay for a wake-up, which
// on a virtual machine can take milliseconds, and rare ones waste little power.
const (
	minLinger = 50 * time.Microsecond
	maxLinger = 10 * time.Millisecond
)

// polls is how often a waiting worker looks before it yields: about ten
// microseconds' worth, since every yield stirs the scheduler's other threads.
const polls = 10_000

// Team is the calling goroutine and its helpers. One goroutine at a time may
// give it jobs.
type Team struct {
	helpers []*helper
	group   errgroup.Group
	do      func(task, worker int)
	shares  []share // one for each worker
	untaken atomic.Int32
	undone  atomic.Int32
}

type helper struct {
	asleep atomic.Bool
	wake   chan struct{}
}

// share is the tasks that a worker takes first. Given the same job again, a
// worker so finds the same data in its cache.
type share struct {
	bounds atomic.Uint64 // the first untaken task in the high half, the end in the low
	_      [120]byte     // keeps shares in separate cache lines
}

// take returns the share's first task, or for another worker its last.
func (s *share) take(own bool) (task int, ok bool) {
	for {
		bounds := s.bounds.Load()
		first, end := int(bounds>>32), int(uint32(bounds))
		switch {
		case first == end:
			return 0, false
		case own && s.bounds.CompareAndSwap(bounds, bounds+1<<32):
			return first, true
		case !own && s.bounds.CompareAndSwap(bounds, bounds-1):
			return end - 1, true
		}
	}
}

// New starts workers-1 goroutines; the caller of Run is worker 0.
func New(workers int) *Team {
	t := &Team{shares: make([]share, max(workers, 1))}
	for worker := 1; worker < workers; worker++ {
		h := &helper{wake: make(chan struct{}, 1)}
		t.helpers = append(t.helpers, h)
		t.group.Go(func() error {
			t.help(h, worker)
			return nil
		})
	}
	return t
}

// Workers counts the caller too.
func (t *Team) Workers() int { return len(t.helpers) + 1 }

// Run calls do once for each task from 0 to tasks-1 and returns when all are
// done. A worker that has finished its share takes from the others', so a
// sleeping helper delays nothing and results must not depend on which worker ran
// a task. Run does not allocate if do was bound beforehand.
func (t *Team) Run(tasks int, do func(task, worker int)) {
	if tasks == 1 || len(t.helpers) == 0 {
		for task := range tasks {
			do(task, 0)
		}
		return
	}
	t.Begin(tasks, do)
	t.Wait()
}

// Begin is Run that returns at once, leaving the job to the helpers until Wait.
func (t *Team) Begin(tasks int, do func(task, worker int)) {
	t.do = do
	for i, workers := 0, len(t.shares); i < workers; i++ {
		t.shares[i].bounds.Store(uint64(i*tasks/workers)<<32 | uint64((i+1)*tasks/workers))
	}
	t.undone.Store(int32(tasks))
	t.untaken.Store(int32(tasks))
	for _, h := range t.helpers {
		if h.asleep.Load() {
			select {
			case h.wake <- struct{}{}:
			default:
			}
		}
	}
}

// Wait takes part in the job that was begun, if any, and returns when it is done.
func (t *Team) Wait() {
	t.work(0)
	for !poll(t.isDone) {
		runtime.Gosched()
	}
}

// Close ends the helpers. The team still runs jobs, on the caller alone.
func (t *Team) Close() {
	t.Wait()
	for _, h := range t.helpers {
		close(h.wake)
	}
	_ = t.group.Wait() // helpers return no error
	t.helpers = nil
}

func (t *Team) work(worker int) {
	for {
		left := t.untaken.Load()
		if left == 0 {
			return
		}
		// The right to a task keeps Wait from returning, so do and shares are stable.
		if t.untaken.CompareAndSwap(left, left-1) {
			t.do(t.take(worker), worker)
			t.undone.Add(-1)
		}
	}
}

// take finds a task for a worker that has the right to one.
func (t *Team) take(worker int) int {
	for i := worker; ; i = (i + 1) % len(t.shares) {
		if task, ok := t.shares[i].take(i == worker); ok {
			return task
		}
	}
}

func (t *Team) help(h *helper, worker int) {
	for {
		t.workWhileJobsCome(worker)
		h.asleep.Store(true)
		if t.untaken.Load() == 0 {
			if _, open := <-h.wake; !open {
				return
			}
		}
		h.asleep.Store(false)
	}
}

func (t *Team) workWhileJobsCome(worker int) {
	for deadline := time.Now().Add(minLinger); !t.isDone() || time.Now().Before(deadline); {
		if poll(t.hasTasks) {
			start := time.Now()
			t.work(worker)
			saved := max(deadline.Sub(start), 0) + time.Since(start)/2
			deadline = time.Now().Add(min(max(saved, minLinger), maxLinger))
		} else {
			runtime.Gosched()
		}
	}
}

func (t *Team) hasTasks() bool { return t.untaken.Load() > 0 }

func (t *Team) isDone() bool { return t.undone.Load() == 0 }

// poll reports whether a condition comes true within a few microseconds.
func poll(condition func() bool) bool {
	for range polls {
		if condition() {
			return true
		}
	}
	return false
}
