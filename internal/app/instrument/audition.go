package instrument

import (
	"sync/atomic"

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

// audition plays clips. The patch fades out before one and back in after it, and plays on unheard.
type audition struct {
	wanted atomic.Pointer[clip]

	// The rest belongs to the audio path.
	playing *clip
	frame   int
	level   float32 // of the clip
	ducked  float32 // the share of the patch that is taken away
}

func (a *audition) stop() { a.wanted.Store(nil) }

// mix replaces what it must of a block that begins at a frame of the output.
func (a *audition) mix(block [][]float32, frame int64, rate int) {
	wanted := a.wanted.Load()
	if wanted == nil && a.playing == nil && a.ducked == 0 {
		return
	}
	step := float32(1 / (hushTime.Seconds() * float64(rate)))
	for i := range block[0] {
		if a.playing == nil && wanted != nil && a.ducked == 1 {
			a.playing, a.frame, a.level = wanted, 0, 1
			wanted.began.Store(frame + int64(i))
		}
		if wanted != nil || a.playing != nil {
			a.ducked = min(a.ducked+step, 1)
		} else {
			a.ducked = max(a.ducked-step, 0)
		}
		for _, samples := range block {
			samples[i] *= 1 - a.ducked
		}
		if c := a.playing; c != nil && a.addFrame(block, i, wanted, step) && c == wanted {
			a.wanted.CompareAndSwap(c, nil)
			wanted = nil
		}
	}
}

// addFrame adds the clip's next frame to the first two channels, and reports whether it was the last.
func (a *audition) addFrame(block [][]float32, i int, wanted *clip, step float32) (ended bool) {
	const edgeFrames = 48 // a part may be cut out of a sound, and must not click
	c := a.playing
	if c != wanted {
		a.level = max(a.level-step, 0)
	}
	left := len(c.channels[0]) - a.frame
	gain := c.gain * a.level * float32(min(a.frame, left, edgeFrames)) / edgeFrames
	first, last := c.channels[0][a.frame], c.channels[len(c.channels)-1][a.frame]
	if len(block) == 1 {
		block[0][i] += gain * (first + last) / 2
	} else {
		block[0][i] += gain * first
		block[1][i] += gain * last
	}
	if a.frame++; left == 1 || a.level == 0 {
		a.playing = nil
	}
	return a.playing == nil
}

// Audition plays a sound once in place of the patch, at the output's gain, under
// a name that Auditioning gives back. A nil sound stops it.
func (in *Instrument) Audition(name string, sound *soundfile.Sound) error {
	if sound == nil || sound.Frames() == 0 {
		in.audition.stop()
		return nil
	}
	front := soundfile.Sound{Rate: sound.Rate, Channels: sound.Channels[:min(len(sound.Channels), 2)]}
	sound, err := soundfile.Resample(&front, in.engine.Rate())
	if err != nil || sound.Frames() == 0 {
		return err
	}
	// The clip does not pass the limiter, so it is scaled to stay beneath full scale.
	const ceiling = 0.9
	_, loudestDB := patch.OutputGain.Bounds(in.Patch())
	c := &clip{name: name, channels: sound.Channels}
	c.gain = min(float32(layer.Amplitude(min(loudestDB, 0))), ceiling/layer.Outline(sound.Channels, 1)[0])
	c.began.Store(-1)
	in.audition.wanted.Store(c)
	return nil
}

// Auditioning returns the name of the sound that is heard in place of the patch, or "", and how far it is.
func (in *Instrument) Auditioning() (name string, seconds float64) {
	c := in.audition.wanted.Load()
	if c == nil {
		return "", 0
	}
	if began := c.began.Load(); began >= 0 {
		seconds = float64(max(in.options.Speakers.Heard()-began, 0)) / float64(in.engine.Rate())
	}
	return c.name, seconds
}
