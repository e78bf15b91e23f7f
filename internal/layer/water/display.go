package water

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/layer"
)

// shownSeconds is how long a burst stays in the window.
const shownSeconds = 0.5

// births is the latest bursts, thinned in time so that each stays for as long as it is shown.
type births struct {
	latest [layer.MaxMarks]birth // a ring
	count  int
	now    int64
}

type birth struct {
	cell  automaton.FiringCell
	frame int64
	size  float64
}

func (b *births) add(cell automaton.FiringCell, frame, gap int64, size float64) {
	if b.count == 0 || frame-b.latest[(b.count-1)%len(b.latest)].frame >= gap {
		b.latest[b.count%len(b.latest)] = birth{cell, frame, size}
		b.count++
	}
}

// Display implements layer.DisplayProvider.
func (l *Layer) Display(display *layer.Display) {
	if l.notes == nil {
		l.displayBirths(display, l.births.now)
		return
	}
	for _, v := range &l.notes.voices {
		v.displayBirths(display, l.births.now)
	}
}

func (l *Layer) displayBirths(display *layer.Display, now int64) {
	for _, b := range l.births.latest[:min(l.births.count, len(l.births.latest))] {
		if age := float64(now-b.frame) / (shownSeconds * l.rate); age >= 0 && age < 1 && len(display.Bubbles) < layer.MaxMarks {
			display.Bubbles = append(display.Bubbles, layer.Bubble{X: b.cell.X, Y: b.cell.Y, Radius: float32(math.Exp(b.size)), Age: float32(age)})
		}
	}
}
