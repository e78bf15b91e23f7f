package automaton

import (
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/chaosynth/chaosynth/internal/rt/ring"
)

// aheadTicks is the most ticks that are made before they are due.
const aheadTicks = 32

// ahead runs a stepper on its own goroutine, a bounded way before the sound.
type ahead struct {
	ready, spent *ring.Queue[*Tick]
	queued       atomic.Int64 // frames in ready
	lead         int64        // frames that are enough
	taken, made  chan struct{}
	stop         chan struct{}
	group        errgroup.Group
}

// runAhead, live, fills the queue before it returns, since a sound card begins by asking for its whole buffer.
func runAhead(s *stepper, lead int64, newTick func() *Tick) *ahead {
	a := &ahead{
		ready: ring.New[*Tick](aheadTicks), spent: ring.New[*Tick](aheadTicks), lead: lead,
		taken: make(chan struct{}, 1), made: make(chan struct{}, 1), stop: make(chan struct{}),
	}
	for range aheadTicks {
		a.spent.Push(newTick())
	}
	more := a.produce(s)
	for more && s.config.Live && a.wantsTick() {
		more = a.produce(s)
	}
	a.group.Go(func() error {
		for more {
			select {
			case <-a.stop:
				return nil
			case <-a.taken:
				more = a.produce(s)
			}
		}
		return nil
	})
	return a
}

func (a *ahead) wantsTick() bool {
	return a.spent.Len() > 0 && (a.ready.Len() < 2 || a.queued.Load() < a.lead)
}

// produce makes one tick if one is wanted, and reports whether more will follow.
func (a *ahead) produce(s *stepper) bool {
	if !a.wantsTick() {
		return true
	}
	tick, _ := a.spent.Pop()
	s.next(tick)
	last := tick.Last
	a.queued.Add(tick.Frames)
	a.ready.Push(tick)
	signal(a.made)
	signal(a.taken) // to come round again
	return !last
}

// swap exchanges a finished tick, if any, for the next. If that is not ready
// it waits or, without patience, returns nil.
func (a *ahead) swap(finished *Tick, patient bool) *Tick {
	tick, ok := a.ready.Pop()
	for !ok && patient {
		<-a.made
		tick, ok = a.ready.Pop()
	}
	if !ok {
		return nil
	}
	a.queued.Add(-tick.Frames)
	if finished != nil {
		a.spent.Push(finished)
	}
	signal(a.taken)
	return tick
}

func (a *ahead) close() {
	close(a.stop)
	_ = a.group.Wait() // the goroutine returns no error
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
