package engine

import "github.com/chaosynth/chaosynth/internal/dsp/fade"

// pauseSeconds is how long a layer that a pause suspends takes to fade out, and in again.
const pauseSeconds = 0.01

// pauseFade leads into and out of a pause. The patch's time stands still once it has faded out.
type pauseFade struct {
	length, done int // frames; done is 0 while the patch plays
	paused       bool
}

func (f *pauseFade) isIdle() bool { return !f.paused && f.done == 0 }

func (f *pauseFade) isComplete() bool { return f.paused && f.done == f.length }

// limit shortens a block so that it ends where the fade out does.
func (f *pauseFade) limit(frames int) int {
	if f.paused && !f.isComplete() {
		return min(frames, f.length-f.done)
	}
	return frames
}

// after returns done as it will be in some frames.
func (f *pauseFade) after(frames int) int {
	if f.paused {
		return min(f.done+frames, f.length)
	}
	return max(f.done-frames, 0)
}

// apply fades the next frames of a sound in place.
func (f *pauseFade) apply(sound [][]float32) {
	for _, samples := range sound {
		for i := range samples {
			samples[i] *= fade.Ease(1 - float32(f.after(i+1))/float32(f.length))
		}
	}
}

// passTime follows each block of a playback.
func (p *playback) passTime(frames int) {
	if p.pause.isComplete() {
		p.now.PausedFrames += int64(frames)
		if !p.fade.leaving {
			p.engine.pausedFrames.Add(int64(frames))
		}
	}
	p.pause.done = p.pause.after(frames)
}

// PausedFrames counts the frames of the output in which a pause held the patch's time. [any goroutine]
func (e *Engine) PausedFrames() int64 { return e.pausedFrames.Load() }
