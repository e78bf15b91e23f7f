package meter

import (
	"math"
	"sync/atomic"
	"time"
)

// loadSeconds is what the load is averaged over.
const loadSeconds = 0.5

// Load is the share of real time that goes to making the sound.
type Load struct {
	busy    time.Duration
	seconds float64
	share   atomic.Uint64 // a float64
}

// Add takes the time that some seconds of sound took. [audio path]
func (l *Load) Add(busy time.Duration, seconds float64) {
	l.busy += busy
	if l.seconds += seconds; l.seconds >= loadSeconds {
		l.share.Store(math.Float64bits(l.busy.Seconds() / l.seconds))
		l.busy, l.seconds = 0, 0
	}
}

// Share is 1 for all of real time. [any goroutine]
func (l *Load) Share() float64 { return math.Float64frombits(l.share.Load()) }
