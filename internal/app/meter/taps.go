package meter

import (
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
	"github.com/chaosynth/chaosynth/viewer"
)

// soundTap carries the sound to the observer, who takes it as it is heard.
type soundTap struct {
	rate, channels int
	queue          *ring.Queue[excerpt]
	early          excerpt // taken from the queue but not yet heard; no frames if none
}

// excerpt is one step of the sound.
type excerpt struct {
	frame   int64
	frames  int
	limited bool
	mono    [StepFrames]float32
	peaks   [granular.MaxChannels]float32
}

func newSoundTap(rate, channels int) *soundTap {
	const seconds, shortStep = 2, StepFrames / 2
	return &soundTap{rate: rate, channels: channels, queue: ring.New[excerpt](seconds*rate/shortStep + 1)}
}

func (t *soundTap) add(block [][]float32, frame int64, limited bool) {
	e := excerpt{frame: frame, frames: len(block[0]), limited: limited}
	for channel, samples := range block {
		e.peaks[channel] = planar.Peak(samples)
	}
	planar.MixDown(e.mono[:e.frames], block, 0)
	t.queue.Push(e) // full while nobody looks
}

// describe sets the frame's samples, peaks and limiting to what began by heard.
func (t *soundTap) describe(frame *viewer.Frame, heard int64) {
	frame.RateHz, frame.Limiting, frame.Samples = t.rate, false, frame.Samples[:0]
	frame.Peaks = append(frame.Peaks[:0], make([]float32, t.channels)...)
	for e, ok := &t.early, true; ok && e.frame <= heard; t.early, ok = t.queue.Pop() {
		if e.frame < heard-int64(t.rate) {
			continue
		}
		frame.Samples = append(frame.Samples, e.mono[:e.frames]...)
		frame.Limiting = frame.Limiting || e.limited
		for channel, peak := range frame.Peaks {
			frame.Peaks[channel] = max(peak, e.peaks[channel])
		}
	}
}

// Displays is what the layers have to show at one moment, with the table of each.
type Displays struct {
	Layers []*layer.Display
	Tables []*patch.Table
	Frame  int64 // of the output
}

// displayTap passes displays to the observer and gets them back.
type displayTap struct {
	interval, next int64 // frames
	spare, filled  *ring.Queue[*Displays]
	heard, early   *Displays // the observer's
}

func newDisplayTap(rate int) *displayTap {
	const perSecond, inFlight = 60, 12
	t := &displayTap{interval: int64(rate / perSecond), spare: ring.New[*Displays](inFlight), filled: ring.New[*Displays](inFlight)}
	for range inFlight {
		d := &Displays{}
		for _, table := range patch.Tables() {
			if table.Role != patch.Always {
				d.Layers, d.Tables = append(d.Layers, layer.NewDisplay()), append(d.Tables, table)
			}
		}
		d.Layers, d.Tables = d.Layers[:0:len(d.Layers)], d.Tables[:0:len(d.Tables)]
		t.spare.Push(d)
	}
	t.heard, _ = t.spare.Pop()
	return t
}

func (t *displayTap) add(e *engine.Engine, frame int64) {
	if frame < t.next {
		return
	}
	if d, ok := t.spare.Pop(); ok {
		count := e.Display(d.Layers[:cap(d.Layers)], d.Tables[:cap(d.Tables)])
		d.Layers, d.Tables, d.Frame = d.Layers[:count], d.Tables[:count], frame
		t.filled.Push(d)
		t.next = frame + t.interval
	}
}

func (t *displayTap) at(frame int64) *Displays {
	for {
		if t.early == nil {
			t.early, _ = t.filled.Pop()
		}
		if t.early == nil || t.early.Frame > frame {
			return t.heard
		}
		t.spare.Push(t.heard)
		t.heard, t.early = t.early, nil
	}
}
