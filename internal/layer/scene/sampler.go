package scene

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/vocoder"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// maxFactor bounds how far a sound is stretched or shifted, either way.
	maxFactor = 16
	// reachFrames is more than an interpolation reads ahead.
	reachFrames = 512
	// leastGrains is the pool's room, which Gabor grains need more of than sounds.
	leastGrains = 4096
)

// sound is a transient, a sound file or a rendered patch, at the output's rate.
type sound struct {
	channels []*vocoder.Source // one or two
	source   *granular.Source
}

// vocoderFeed feeds one channel of a stretched sound to the grain that plays it.
type vocoderFeed struct {
	vocoder           *vocoder.Vocoder
	ring              *granular.Recorder
	onset, end, speed float64 // of the grain
}

// sampler plays whatever goes through the grain pool.
type sampler struct {
	pool          *granular.Pool
	sine          *granular.Source
	playing, idle []*vocoderFeed
	hop           [1][]float32
}

func (s *sampler) prepare(setup layer.Setup, hasSounds bool) (err error) {
	voices := patch.SceneVoices.Int(setup.Patch)
	s.sine, s.playing = granular.Sine(1), make([]*vocoderFeed, 0, voices)
	for hasSounds && len(s.idle) < voices {
		v := &vocoderFeed{vocoder: vocoder.New(setup.Rate)}
		frames := maxFactor*stepFrames + 2*reachFrames + v.vocoder.Hop() + granular.MaxBlock
		if v.ring, err = granular.NewRing(1, frames, float64(setup.Rate)); err != nil {
			return err
		}
		s.idle = append(s.idle, v)
	}
	s.pool, err = granular.NewPool(granular.PoolConfig{
		Rate: float64(setup.Rate), Channels: setup.Layout.Channels(), Limit: max(2*voices, leastGrains), Kernel: setup.Kernel,
	})
	return err
}

// startSound plays a sound as one grain for each channel. The grain's speed
// gives the pitch, and the vocoder makes up the difference in length.
func (l *Layer) startSound(in instance, onset float64) {
	s, t, channels := &l.sampler, l.shape(&in, onset), in.node.sound.channels
	bounded := func(factor float64) float64 { return min(max(factor, 1.0/maxFactor), maxFactor) }
	time, speed := bounded(t.time), bounded(layer.Ratio(t.semitones()))
	isStretched := math.Abs(time*speed-1) > 1e-3
	if isStretched && len(s.idle) < len(channels) {
		l.skipped++
		return
	}
	grain := granular.Grain{Source: in.node.sound.source, Onset: onset - float64(l.began), Length: time * float64(in.node.sound.source.Frames()), Speed: speed}
	release := fadeSeconds * l.rate / 10
	if longest := min(t.end-onset, granular.MaxLength); grain.Length > longest {
		grain.Length, release = longest, fadeSeconds*l.rate
	}
	grain.Contour = granular.Contour{Attack: 1 / grain.Length, Release: release / grain.Length}
	if speed > 1 {
		grain.Interpolation = granular.BandLimited
	}
	for channel, samples := range channels {
		grain.Channel = channel
		l.place(&grain.Gains, channel, len(channels), t.pan, t.gain)
		if isStretched {
			v := s.idle[len(s.idle)-1]
			s.idle, s.playing = s.idle[:len(s.idle)-1], append(s.playing, v)
			v.onset, v.end, v.speed = onset, onset+grain.Length+1, speed
			v.ring.Clear()
			v.vocoder.Start(samples, time*speed)
			grain.Source = v.ring.Source()
		}
		s.pool.Start(&grain)
	}
}

// startGrain plays one Gabor grain.
func (l *Layer) startGrain(g template.Grain, onset float64, t *transform) {
	grain := granular.Grain{
		Source: l.sampler.sine, Onset: onset - float64(l.began), Length: min(g.Length*t.time*l.rate, t.end-onset, granular.MaxLength),
		Position: g.Phase - math.Floor(g.Phase), Speed: g.Hertz * layer.Ratio(t.semitones()), Contour: granular.Contour{Shape: granular.Gaussian},
	}
	if grain.Speed < l.rate/2 && grain.Length >= 1 && g.Amplitude > 0 {
		l.place(&grain.Gains, 0, 1, t.pan, t.gain+20*math.Log10(g.Amplitude))
		l.sampler.pool.Start(&grain)
	}
}

func (l *Layer) renderSounds() {
	s := &l.sampler
	playing := s.playing[:0]
	for _, v := range s.playing {
		for needed := int64((float64(l.to)-v.onset)*v.speed) + reachFrames; v.ring.Written() < needed; {
			s.hop[0] = v.vocoder.Next()
			v.ring.Write(s.hop[:], 0, len(s.hop[0]))
		}
		if v.end > float64(l.to) {
			playing = append(playing, v)
		} else {
			s.idle = append(s.idle, v)
		}
	}
	s.playing = playing
	s.pool.Render(l.span(l.from, l.to))
}
