package viewer

import (
	"image"
	"time"

	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// The time from one frame to the next. Without a graphics card, frames are
// painted by the cores that make the sound, and the sound comes first.
const (
	playingPeriod  = time.Second / 60      // while the player's hand moves
	watchingPeriod = 28 * time.Millisecond // shows every tick of 30 ms
	strainedPeriod = time.Second / 12      // while the sound is short of time

	strainingLoad = 0.6
	strainLasts   = 5 * time.Second
)

// A pacer decides when the next frame is due.
type pacer struct {
	due           time.Time // of the last frame
	pointer       image.Point
	faults        int64
	strainedUntil time.Time
	playsNotes    bool // so a key may go down or up at any moment
}

// wait returns how long to sleep before the next frame. A press or a key never
// waits, since the sound's response waits for it.
func (p *pacer) wait(now time.Time, input widget.Input, frame *Frame) time.Duration {
	if faults := frame.LateTicks + frame.Dropouts; faults > p.faults || frame.Load > strainingLoad {
		p.faults, p.strainedUntil = faults, now.Add(strainLasts)
	}
	moving := input.Pointer != p.pointer || input.Held || input.Wheel != 0 || p.playsNotes
	p.pointer = input.Pointer
	period := watchingPeriod
	switch strained := now.Before(p.strainedUntil); {
	case input.Pressed != widget.NoButton || len(input.Keys) > 0:
		period = 0
	case strained && !moving:
		period = strainedPeriod
	case moving && !strained:
		period = playingPeriod
	}
	wait := max(p.due.Add(period).Sub(now), 0)
	p.due = now.Add(wait)
	return wait
}
