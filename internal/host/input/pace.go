package input

import (
	"math"
	"time"
)

const (
	// paceWindow is how many seconds of the queue's length go into one correction.
	paceWindow = 1.0
	// paceResponse is the seconds in which an excess would be read away.
	paceResponse = 4.0
	// maxHurry is the largest change of speed: 1.7 cents, and ten times the usual drift of a clock.
	maxHurry = 0.001
	// An excess is skipped once it passes the margin by maxExcess seconds.
	maxExcess = 0.015
	// After each gap the margin doubles, up to maxMargin seconds, and
	// after each window it keeps marginKept of what it has gained.
	maxMargin, marginKept = 0.25, 0.97
)

// pace keeps the shortest length of a queue at a margin. Lengths are in seconds.
type pace struct {
	rate          float64 // of the source
	margin, burst float64 // burst is the most that is read at once

	leastMargin float64

	running bool
	speed   float64
	excess  float64 // to skip
	delay   time.Duration

	elapsed, shortest, area float64 // within the window
}

func newPace(rate float64, margin, burst time.Duration) pace {
	return pace{rate: rate, margin: margin.Seconds(), leastMargin: margin.Seconds(), burst: burst.Seconds(), speed: 1}
}

// before says whether to read a queue of so many frames, and how many to skip first.
func (p *pace) before(queued int) (skip int, run bool) {
	if !p.running {
		if p.excess = float64(queued)/p.rate - p.margin - p.burst; p.excess < 0 {
			return 0, false
		}
		p.running = true
		p.beginWindow()
	}
	skip, p.excess = min(int(p.excess*p.rate), queued), 0
	return skip, true
}

// after notes the frames that are left after reading for some seconds.
func (p *pace) after(queued int, seconds float64) {
	length := float64(queued) / p.rate
	p.elapsed, p.shortest, p.area = p.elapsed+seconds, min(p.shortest, length), p.area+length*seconds
	if p.elapsed < paceWindow {
		return
	}
	p.delay = time.Duration(p.area / p.elapsed * float64(time.Second))
	if excess := p.shortest - p.margin; excess > maxExcess+p.margin {
		p.excess, p.speed = excess, 1
	} else {
		p.speed = 1 + min(max(excess/paceResponse, -maxHurry), maxHurry)
	}
	p.margin = p.leastMargin + marginKept*(p.margin-p.leastMargin)
	p.beginWindow()
}

func (p *pace) beginWindow() { p.elapsed, p.shortest, p.area = 0, math.Inf(1), 0 }

// starve notes that the queue ran dry.
func (p *pace) starve() { p.running, p.margin = false, min(2*p.margin, maxMargin) }
