// Package audition plays a sound once in place of the patch.
package audition

import (
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// A clip is a sound that is heard once in place of the patch.
type clip struct {
	name     string
	channels [][]float32 // at the output's rate; one or two
	gain     float32
	began    atomic.Int64 // the output's frame, or -1 before it has
}

// fadeSeconds is how long the patch takes to fade out before a clip, and back in after it.
const fadeSeconds = 0.02

// Player plays clips, while the patch plays on unheard. Mix belongs to the
// audio path, and any goroutine may call the rest.
type Player struct {
	rate   int
	heard  func() int64 // the output's frame
	wanted atomic.Pointer[clip]

	// The rest belongs to the audio path.
	playing *clip
	frame   int
	level   fade.Ramp // of the clip
	ducked  fade.Ramp // the share of the patch that is taken away
}

// New returns a player for an output at a rate.
func New(rate int, heard func() int64) *Player { return &Player{rate: rate, heard: heard} }

// Stop fades the clip out.
func (a *Player) Stop() { a.wanted.Store(nil) }

// Mix replaces what it must of a block that begins at a frame of the output, and reports whether it changed any.
func (a *Player) Mix(block [][]float32, frame int64) bool {
	wanted := a.wanted.Load()
	if wanted == nil && a.playing == nil && a.ducked.Progress == 0 {
		return false
	}
	step := float32(1 / (fadeSeconds * float64(a.rate)))
	for i := range block[0] {
		if a.playing == nil && wanted != nil && a.ducked.Progress == 1 {
			a.playing, a.frame, a.level.Progress = wanted, 0, 1
			wanted.began.Store(frame + int64(i))
		}
		goal := float32(0)
		if wanted != nil || a.playing != nil {
			goal = 1
		}
		kept := 1 - a.ducked.Next(goal, step, step)
		for _, samples := range block {
			samples[i] *= kept
		}
		if c := a.playing; c != nil && a.addFrame(block, i, wanted, step) && c == wanted {
			a.wanted.CompareAndSwap(c, nil)
			wanted = nil
		}
	}
	return true
}

// addFrame adds the clip's next frame to the first two channels, and reports whether it was the last.
func (a *Player) addFrame(block [][]float32, i int, wanted *clip, step float32) (ended bool) {
	const edgeFrames = 48 // a part may be cut out of a sound, and must not click
	c := a.playing
	if c != wanted {
		a.level.Next(0, step, step)
	}
	left := len(c.channels[0]) - a.frame
	gain := c.gain * fade.Ease(a.level.Progress) * float32(min(a.frame, left, edgeFrames)) / edgeFrames
	first, last := c.channels[0][a.frame], c.channels[len(c.channels)-1][a.frame]
	if len(block) == 1 {
		block[0][i] += gain * (first + last) / 2
	} else {
		block[0][i] += gain * first
		block[1][i] += gain * last
	}
	if a.frame++; left == 1 || a.level.Progress == 0 {
		a.playing = nil
	}
	return a.playing == nil
}

// Play plays a sound in place of p, at p's output gain, under a name that Playing gives back.
func (a *Player) Play(name string, sound *soundfile.Sound, p *patch.Patch) error {
	_, loudestDB := patch.OutputGain.Bounds(p)
	return a.PlayAt(name, sound, min(loudestDB, 0))
}

// PlayAt is Play at a gain in dB.
func (a *Player) PlayAt(name string, sound *soundfile.Sound, decibels float64) error {
	if sound.Frames() == 0 {
		a.Stop()
		return nil
	}
	front := soundfile.Sound{Rate: sound.Rate, Channels: sound.Channels[:min(len(sound.Channels), 2)]}
	sound, err := soundfile.Resample(&front, a.rate)
	if err != nil || sound.Frames() == 0 {
		return err
	}
	// The clip does not pass the limiter, so it is scaled to stay beneath full scale.
	const ceiling = 0.9
	c := &clip{name: name, channels: sound.Channels}
	c.gain = min(float32(layer.Amplitude(decibels)), ceiling/planar.PeakOf(sound.Channels))
	c.began.Store(-1)
	a.wanted.Store(c)
	return nil
}

// Playing returns the name of the sound that is heard in place of the patch, or "", and how far it is.
func (a *Player) Playing() (name string, seconds float64) {
	c := a.wanted.Load()
	if c == nil {
		return "", 0
	}
	if began := c.began.Load(); began >= 0 {
		seconds = float64(max(a.heard()-began, 0)) / float64(a.rate)
	}
	return c.name, seconds
}
