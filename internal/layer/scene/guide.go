package scene

import (
	"math"
	"math/bits"
	"math/cmplx"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
	"github.com/chaosynth/chaosynth/internal/dsp/wavelet"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// guideWindow is the seconds of a spectrum, and guideOverlap the hops in it.
	guideWindow, guideOverlap = 0.023, 4
	// handoverSeconds is the crossfade from a guide's end to the endless texture.
	handoverSeconds = 0.1
)

// guide is a sound that a background follows. It is played as noise with the
// sound's short-time spectra: each bin is turned by a random phase, the same in
// every channel, which keeps the image.
type guide struct {
	channels    [][]float32
	handover    float64 // frames
	analyser    *spectrum.Analyser
	turns       []complex128 // by bin
	sound, view [][]float32
}

// guidePass is one voice's way through a guide.
type guidePass struct {
	sums  [][]float32 // by channel: the overlap-add of a window from the present hop on
	next  int         // frame of that hop
	place float64     // the guide's frame at the start of the next hop
	past  float64     // frames played since the guide's end
	dice  dice
}

// follow gives a background a guide.
func (b *background) follow(channels [][]float32, rate int) {
	switch {
	case len(channels) < len(b.sound):
		channels = [][]float32{channels[0], channels[0]}
	case len(channels) > len(b.sound):
		mono := make([]float32, len(channels[0]))
		planar.MixDown(mono, channels, 0)
		channels = [][]float32{mono}
	}
	size := spectrum.SizeNear(guideWindow * float64(rate))
	b.guide = &guide{
		channels: channels, handover: handoverSeconds * float64(rate),
		analyser: spectrum.New(spectrum.Hann(size, 1)), turns: make([]complex128, size/2+1),
		sound: planar.Make(len(channels), stepFrames), view: make([][]float32, len(channels)),
	}
	for i := range b.voices {
		b.voices[i].pass.sums = planar.Make(len(channels), size)
	}
}

func (p *guidePass) restart(seed uint64) {
	planar.Clear(p.sums)
	*p = guidePass{sums: p.sums, next: -1, dice: dice{stream: modulation.Stream(seed)}}
}

// read fills b.view with a voice's next frames. time stretches the guide, but not the handover.
func (b *background) read(v *backgroundVoice, time float64) {
	g, pass := b.guide, &v.pass
	switch {
	case g == nil || pass.past >= g.handover:
		v.texture.Read(b.view)
		return
	case pass.place < float64(len(g.channels[0])):
		g.read(b.view, pass, time, &v.texture.Learning)
		return
	}
	for channel, samples := range g.sound {
		g.view[channel] = samples[:len(b.view[0])]
	}
	v.texture.Read(b.view)
	g.read(g.view, pass, time, &v.texture.Learning)
	for i := range b.view[0] {
		rising, falling := math.Sincos(math.Pi / 2 * min(pass.past/g.handover, 1))
		for channel, samples := range b.view {
			samples[i] = float32(rising)*samples[i] + float32(falling)*g.view[channel][i]
		}
		pass.past++
	}
}

func (g *guide) read(out [][]float32, pass *guidePass, time float64, learning *wavelet.Learning) {
	hop := len(g.analyser.Window) / guideOverlap
	if pass.next < 0 { // the windows that began before the first frame
		pass.place, pass.next = -float64((guideOverlap-1)*hop)/time, hop
		for range guideOverlap - 1 {
			g.addWindow(pass, time, learning)
		}
	}
	for done := 0; done < len(out[0]); {
		if pass.next == hop {
			g.addWindow(pass, time, learning)
			pass.next = 0
		}
		count := min(len(out[0])-done, hop-pass.next)
		for channel, sums := range pass.sums {
			copy(out[channel][done:], sums[pass.next:][:count])
		}
		done, pass.next = done+count, pass.next+count
	}
}

// addWindow moves a pass on by a hop. Past the guide's end, it holds the last spectrum.
func (g *guide) addWindow(pass *guidePass, time float64, learning *wavelet.Learning) {
	size := len(g.analyser.Window)
	hop, last := size/guideOverlap, max(len(g.channels[0])-size, 0)
	start := int(math.Round(pass.place+float64(size/2)/time)) - size/2
	// Windows that are not a hop apart would not be in phase anyway.
	spread := learning.Randomness
	if time != 1 || start > last {
		start, spread = min(start, last), 1
	}
	g.drawTurns(&pass.dice, spread, &learning.Decibels)
	for channel, sums := range pass.sums {
		clear(sums[copy(sums, sums[hop:]):])
		for bin, value := range g.analyser.Analyse(g.channels[channel], start) {
			g.analyser.Bins[bin] = value * g.turns[bin]
		}
		for i, sample := range g.analyser.Inverse() {
			sums[i] += float32(sample * g.analyser.Window[i])
		}
	}
	pass.place += float64(hop) / time
}

// drawTurns gives each bin its octave's gain, and a phase within a share of a turn. DC stays 0.
func (g *guide) drawTurns(dice *dice, spread float64, decibels *[wavelet.MaxLevels]float64) {
	// Squared Hann windows sum to 1.5. What stays in phase keeps its power, and the rest a quarter of it.
	inPhase := 1.0
	if spread > 0 {
		inPhase = math.Pow(math.Sin(math.Pi*spread)/(math.Pi*spread), 2)
	}
	size := len(g.analyser.Window)
	scale := 1 / (1.5 * float64(size) * math.Sqrt(inPhase+(1-inPhase)/guideOverlap))
	for octave := range bits.Len(uint(size / 4)) {
		gain, first := scale*math.Pow(10, decibels[octave]/20), size/4>>octave
		for bin := first; bin < 2*first; bin++ {
			g.turns[bin] = cmplx.Rect(gain, 2*math.Pi*spread*(dice.next()-0.5))
		}
	}
}
