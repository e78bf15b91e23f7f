package scene

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/wavelet"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// backgroundVoices is how often one background can sound at once.
	backgroundVoices = 16
	// backgroundFadeSeconds is its fade, in and out.
	backgroundFadeSeconds = 0.03
	// usualSegment is the seconds of a segment where no table gives them.
	usualSegment = 0.4
)

// background is a texture, and the voices that play it.
type background struct {
	keys        *backgroundKeys // nil for a file without a table
	guide       *guide          // nil unless it follows a sound
	voices      []backgroundVoice
	sound, view [][]float32
}

type backgroundKeys struct {
	randomness, similarity, stop patch.Number
	levels                       patch.Key[[]float64]
}

type backgroundVoice struct {
	instance
	texture  *wavelet.Texture
	pass     guidePass
	sounding bool
	onset    int64
	gains    [2][granular.MaxChannels]float32 // by channel of the texture, at the step's start
}

func newBackground(model *wavelet.Model, table *patch.Table, p *patch.Patch, rate int) *background {
	b := &background{sound: planar.Make(model.Channels(), stepFrames), view: make([][]float32, model.Channels())}
	segment := usualSegment
	if table != nil {
		segment = patch.TemplateSegment.In(table).Value(p)
		b.keys = &backgroundKeys{patch.TemplateRandomness.In(table), patch.TemplateSimilarity.In(table), patch.TemplateStop.In(table), patch.TemplateLevels.In(table)}
	}
	for range min(backgroundVoices, patch.SceneVoices.Int(p)) {
		b.voices = append(b.voices, backgroundVoice{texture: wavelet.NewTexture(model, int(segment*float64(rate)), 0)})
	}
	return b
}

func (l *Layer) startBackground(in instance, onset float64) {
	voices := in.node.background.voices
	for i := range voices {
		if v := &voices[i]; !v.sounding {
			*v = backgroundVoice{instance: in, texture: v.texture, pass: v.pass, sounding: true, onset: int64(onset)}
			seed := math.Float64bits(l.chance(&in.above.dice))
			v.texture.Restart(seed)
			v.pass.restart(seed)
			return
		}
	}
	l.skipped++
}

func (l *Layer) renderBackground(b *background) {
	for i := range b.voices {
		v := &b.voices[i]
		if !v.sounding {
			continue
		}
		from, to := max(v.onset, l.from), float64(l.to)
		if b.keys != nil {
			l.updateTexture(&v.texture.Learning, b.keys, modulation.Grain{Serial: uint64(from / stepFrames), Seconds: float64(from) / l.rate})
		}
		for channel, samples := range b.sound {
			b.view[channel] = samples[:l.to-from]
		}
		t, length := l.shape(&v.instance, to), backgroundFadeSeconds*l.rate
		b.read(v, t.time)

		fade := min(t.fadeAt(to, length), (to-float64(v.onset))/length)
		for channel, samples := range b.view {
			before := v.gains[channel]
			l.place(&v.gains[channel], channel, len(b.view), t.pan, t.gain+20*math.Log10(fade))
			for speaker, out := range l.span(from, l.to) {
				addRamped(out, samples, before[speaker], v.gains[channel][speaker])
			}
		}
		v.sounding = to < t.end
	}
}

func (l *Layer) updateTexture(learning *wavelet.Learning, keys *backgroundKeys, grain modulation.Grain) {
	*learning = wavelet.Learning{Randomness: l.draw(keys.randomness, grain), Similarity: l.draw(keys.similarity, grain), Stop: int(l.draw(keys.stop, grain))}
	copy(learning.Decibels[:], keys.levels.Of(l.patch))
}

// addRamped adds samples under a gain that moves in a straight line.
func addRamped(out, samples []float32, from, to float32) {
	if from == 0 && to == 0 {
		return
	}
	slope := (to - from) / float32(len(samples))
	for i, sample := range samples {
		out[i] += sample * (from + slope*float32(i))
	}
}
