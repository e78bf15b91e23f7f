package device

import (
	"context"
	"sync/atomic"
	"time"
)

// silentStep is how often the silent clock asks for sound.
const silentStep = 5 * time.Millisecond

// began gives moments a monotonic origin.
var began = time.Now()

// sharedTime is a time that goroutines share.
type sharedTime struct{ sinceBegan atomic.Int64 }

func (m *sharedTime) load() time.Time   { return began.Add(time.Duration(m.sinceBegan.Load())) }
func (m *sharedTime) store(t time.Time) { m.sinceBegan.Store(int64(t.Sub(began))) }

func framesIn(d time.Duration, rate int) int64 { return int64(d.Seconds() * float64(rate)) }

func durationOf(frames int64, rate int) time.Duration {
	return time.Duration(float64(frames) / float64(rate) * float64(time.Second))
}

// sleep reports whether the time passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return ctx.Err() == nil
	}
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// silentCard discards sound at the pace of the system's clock.
type silentCard struct {
	rate    int
	start   sharedTime
	written int64
}

func newSilentCard(rate int) *silentCard {
	c := &silentCard{rate: rate}
	c.start.store(time.Now())
	return c
}

func (c *silentCard) await(ctx context.Context) (int, error) {
	for ctx.Err() == nil {
		behind := time.Since(c.epoch()) - durationOf(c.written, c.rate)
		if behind > time.Second { // the machine slept, and that time is not made up
			c.start.store(c.epoch().Add(behind))
			behind = 0
		}
		if behind >= 0 {
			return int(framesIn(behind+silentStep, c.rate)), nil
		}
		time.Sleep(-behind)
	}
	return 0, ctx.Err()
}

func (c *silentCard) write(block [][]float32) error {
	c.written += int64(len(block[0]))
	return nil
}

func (c *silentCard) epoch() time.Time { return c.start.load() }
func (c *silentCard) close()           {}
