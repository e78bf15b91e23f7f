// Package team shares short jobs among long-lived worker goroutines.
package team

import (
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// spins is how many times an idle worker yields and looks for work before it
// sleeps: some tens of microseconds, which is what waking it would cost.
const spins = 400

// Team is the calling goroutine and its helpers. One goroutine at a time may
// call Run.
type Team struct {
	helpers []*helper
	group   errgroup.Group
	do      func(task, worker int)
	tasks   int
	untaken atomic.Int32
	undone  atomic.Int32
}

type helper struct {
	asleep atomic.Bool
	wake   chan struct{}
}

// New starts workers-1 goroutines; the caller of Run is worker 0.
func New(workers int) *Team {
	t := &Team{}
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
// done. Workers take tasks as they come free, so a sleeping helper delays
// nothing and results must not depend on which worker ran a task. Run does not
// allocate if do was bound beforehand.
func (t *Team) Run(tasks int, do func(task, worker int)) {
	if tasks == 1 || len(t.helpers) == 0 {
		for task := range tasks {
			do(task, 0)
		}
		return
	}
	t.do, t.tasks = do, tasks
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
	t.work(0)
	for t.undone.Load() > 0 {
		runtime.Gosched()
	}
}

// Close ends the helpers. The team still runs jobs, on the caller alone.
func (t *Team) Close() {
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
		// Holding a task keeps Run from returning, so do and tasks are stable.
		if t.untaken.CompareAndSwap(left, left-1) {
			t.do(t.tasks-int(left), worker)
			t.undone.Add(-1)
		}
	}
}

func (t *Team) help(h *helper, worker int) {
	for {
		for idle := 0; idle < spins; idle++ {
			if t.untaken.Load() > 0 {
				t.work(worker)
				idle = 0
			}
			runtime.Gosched()
		}
		h.asleep.Store(true)
		if t.untaken.Load() == 0 {
			if _, open := <-h.wake; !open {
				return
			}
		}
		h.asleep.Store(false)
	}
}
