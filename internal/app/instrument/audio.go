package instrument

import (
	"math"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/layer"
)

const (
	// stepFrames is the most that is made at once: the grain of the meters.
	stepFrames = 256
	hushTime   = 20 * time.Millisecond
	// loadTime is what the load is averaged over.
	loadTime = 500 * time.Millisecond
)

// audioPath is the state of Render. Other goroutines touch only its atomics.
type audioPath struct {
	view  *engine.Buffer
	level float32 // 1, or on its way to or from a hush

	busy       time.Duration
	busyFrames int

	made             atomic.Int64  // frames
	load             atomic.Uint32 // a float32
	stopped, closing atomic.Bool   // either hushes the sound
	recorder         atomic.Pointer[recorder]
}

// Render replaces out, one slice per channel, with the next frames. It neither allocates nor waits.
func (in *Instrument) Render(out [][]float32) {
	a, began := &in.audio, time.Now()
	for from, frames := 0, len(out[0]); from < frames; from += stepFrames {
		in.renderStep(a.view.View(out, from, min(from+stepFrames, frames)))
	}
	a.busy += time.Since(began)
	a.busyFrames += len(out[0])
	if seconds := float64(a.busyFrames) / float64(in.engine.Rate()); seconds >= loadTime.Seconds() {
		a.load.Store(math.Float32bits(float32(a.busy.Seconds() / seconds)))
		a.busy, a.busyFrames = 0, 0
	}
}

func (in *Instrument) renderStep(block [][]float32) {
	a := &in.audio
	frame, frames, limited := a.made.Load(), len(block[0]), in.engine.LimitedFrames()
	in.engine.Render(block)
	a.hush(block, in.engine.Rate())
	in.audition.mix(block, frame, in.engine.Rate())
	if r := a.recorder.Load(); r != nil {
		if end := in.options.Frames; end > 0 {
			frames = int(min(int64(frames), max(end-frame, 0)))
		}
		r.take(block, frames)
	}
	if in.options.Watched {
		in.sound.take(block, frame, in.engine.LimitedFrames() > limited)
		in.displays.take(in.engine, frame)
	}
	a.made.Add(int64(len(block[0])))
}

func (a *audioPath) hush(block [][]float32, rate int) {
	step := float32(1 / (hushTime.Seconds() * float64(rate)))
	if a.stopped.Load() || a.closing.Load() {
		step = -step
	} else if a.level == 1 {
		return
	}
	from := a.level
	for _, samples := range block {
		a.level = from
		for i := range samples {
			a.level = min(max(a.level+step, 0), 1)
			samples[i] *= layer.Ease(a.level)
		}
	}
}

// FadeOut silences the instrument without a click, and returns once that has
// been heard, or should have been.
func (in *Instrument) FadeOut() {
	in.audio.closing.Store(true)
	in.audition.stop()
	silent := in.audio.made.Load() + stepFrames + in.framesIn(hushTime)
	deadline := time.Now().Add(2*in.options.Buffer + 10*hushTime)
	for in.options.Speakers.Heard() < silent && time.Now().Before(deadline) {
		time.Sleep(choreInterval)
	}
}
