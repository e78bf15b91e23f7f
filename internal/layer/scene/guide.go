package scene

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/wavelet"
)

const (
	// guideSegment is the most seconds that are learned at once, and so how closely the colour is followed.
	guideSegment = 0.1
	// guideHop is the seconds from one of a guide's levels to the next.
	guideHop = 0.02
	// handoverSeconds is the crossfade from a guide's end to the endless texture.
	handoverSeconds = 0.1
)

// guide is a sound that a background follows. The texture is learned from the
// sound with its level evened out, and that level is then put back.
type guide struct {
	levels      []float32 // RMS, for the middle of each hop
	hop         int
	frames      float64
	handover    float64 // frames
	sound, view [][]float32
}

// follow gives a background a guide. segment is in seconds.
func (b *background) follow(channels [][]float32, segment float64, rate int) {
	g := &guide{
		hop: int(guideHop * float64(rate)), frames: float64(len(channels[0])), handover: handoverSeconds * float64(rate),
		sound: planar.Make(len(b.sound), stepFrames), view: make([][]float32, len(b.sound)),
	}
	g.measure(channels)
	even := planar.Make(len(b.sound), len(channels[0]))
	if len(even) < len(channels) {
		planar.MixDown(even[0], channels, 0)
	}
	for channel, samples := range even {
		if len(even) >= len(channels) {
			copy(samples, channels[channel%len(channels)])
		}
		for i := range samples {
			samples[i] /= g.levelAt(float64(i))
		}
	}
	model := wavelet.NewModel(even)
	for i := range b.voices {
		b.voices[i].guided = wavelet.NewTexture(model, int(min(segment, guideSegment)*float64(rate)), 0)
	}
	b.guide = g
}

func (g *guide) measure(channels [][]float32) {
	const silence = 1e-10
	for from := 0; from < len(channels[0]); from += g.hop {
		to, energy := min(from+g.hop, len(channels[0])), 0.0
		for _, samples := range channels {
			for _, sample := range samples[from:to] {
				energy += float64(sample) * float64(sample)
			}
		}
		g.levels = append(g.levels, float32(math.Sqrt(energy/float64((to-from)*len(channels)))+silence))
	}
}

func (g *guide) levelAt(frame float64) float32 {
	return float32(along(g.levels, max(frame/float64(g.hop)-0.5, 0)))
}

// read fills b.view with a voice's next frames. time stretches the guide.
func (b *background) read(v *backgroundVoice, time float64) {
	g, frames := b.guide, len(b.view[0])
	if g == nil || v.place >= g.frames+g.handover {
		v.texture.Read(b.view)
		return
	}
	for channel, samples := range g.sound {
		g.view[channel] = samples[:frames]
	}
	v.guided.Learning = v.texture.Learning
	v.guided.ReadAlong(g.view, v.place, 1/time)
	if v.place+float64(frames)/time > g.frames {
		v.texture.Read(b.view)
	} else {
		planar.Clear(b.view)
	}
	for i := range frames {
		own, guided := 0.0, 1.0
		if past := v.place - g.frames; past > 0 {
			own, guided = math.Sincos(math.Pi / 2 * min(past/g.handover, 1))
		}
		level := float32(guided) * g.levelAt(v.place)
		for channel, samples := range b.view {
			samples[i] = float32(own)*samples[i] + level*g.view[channel][i]
		}
		if v.place < g.frames {
			v.place += 1 / time
		} else {
			v.place++ // the handover is not stretched
		}
	}
}
