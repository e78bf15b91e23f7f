package scene

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/vocoder"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// maxFactor bounds how far a sound is stretched or shifted, either way.
	maxFactor = 16
	// reachFrames is more than an interpolation reads ahead.
	reachFrames = 512
	// ringFrames is what a step reads of a stretched sound at the highest speed.
	ringFrames = maxFactor * stepFrames
	// leastGrains is the pool's room, which Gabor grains need more of than sounds.
	leastGrains = 4096
)

// sound is a transient, a sound file or a rendered patch, at the output's rate.
type sound struct {
	source      *granular.Source // of one or two channels
	stretchable *vocoder.Source
}

// vocoderFeed feeds a stretched sound to the grains that play it.
type vocoderFeed struct {
	vocoder           *vocoder.Clean
	course            vocoder.Course
	rings             [2]*granular.Recorder // one for each channel
	onset, end, speed float64               // of the grains
}

// feed makes sure that the grains have sound up to a frame of the scene. When they run short it fills
// the rings: a crowd of vocoders outgrows the cache, so each does several steps' work while it is there.
func (v *vocoderFeed) feed(until float64) {
	reads := func(frame float64) int64 { return int64((frame-v.onset)*v.speed) + reachFrames }
	if v.rings[0].Written() >= reads(until) {
		return
	}
	full := reads(until-stepFrames) + ringFrames
	for last := max(reads(until), min(full, reads(v.end))); v.rings[0].Written() < last; {
		block := v.vocoder.Next(v.course)
		for channel, samples := range block {
			v.rings[channel].Write(block[channel:], 0, len(samples))
		}
	}
}

// sampler plays whatever goes through the grain pool.
type sampler struct {
	pool          *granular.Pool
	sine          *granular.Source
	playing, idle []*vocoderFeed
	seeds         modulation.Stream
	stretched     uint64 // sounds so far
}

func (s *sampler) prepare(setup layer.Setup, hasSounds bool) (err error) {
	voices := patch.SceneVoices.Int(setup.Patch)
	s.sine, s.playing = granular.Sine(1), make([]*vocoderFeed, 0, voices)
	if s.seeds = setup.Stream("scene phases"); hasSounds {
		if err := s.prepareVocoders(float64(setup.Rate), voices); err != nil {
			return err
		}
	}
	s.pool, err = granular.NewPool(granular.PoolConfig{
		Rate: float64(setup.Rate), Channels: setup.Layout.Channels(), Limit: max(2*voices, leastGrains), Kernel: setup.Kernel,
	})
	return err
}

func (s *sampler) prepareVocoders(rate float64, count int) (err error) {
	workspace := vocoder.NewCrowdWorkspace(rate, len(vocoderFeed{}.rings))
	for range count {
		v := &vocoderFeed{vocoder: vocoder.NewClean(workspace)}
		for channel := range v.rings {
			if v.rings[channel], err = granular.NewRing(1, ringFrames+2*reachFrames+v.vocoder.Lookahead(), rate); err != nil {
				return err
			}
		}
		s.idle = append(s.idle, v)
	}
	return nil
}

// startVocoder takes an idle feed, and has it make a sound stretch times as long.
func (s *sampler) startVocoder(sound *sound, stretch float64) *vocoderFeed {
	v := s.idle[len(s.idle)-1]
	s.idle, s.playing = s.idle[:len(s.idle)-1], append(s.playing, v)
	v.course = vocoder.Course{Pace: 1 / stretch, To: float64(sound.source.Frames())}
	v.vocoder.Start(sound.stretchable, math.Float64bits(s.seeds.At(s.stretched)))
	s.stretched++
	for _, ring := range v.rings {
		ring.Clear()
	}
	return v
}

// startSound plays a sound as one grain for each channel. The grain's speed
// gives the pitch, and the vocoder makes up the difference in length.
func (l *Layer) startSound(in instance, onset float64) {
	s, t, channels := &l.sampler, l.shape(&in, onset), in.node.sound.source.Channels()
	bounded := func(factor float64) float64 { return min(max(factor, 1.0/maxFactor), maxFactor) }
	time, speed := bounded(t.time), bounded(layer.Ratio(t.semitones()))
	isStretched := math.Abs(time*speed-1) > 1e-3
	if isStretched && len(s.idle) == 0 {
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
	var v *vocoderFeed
	if isStretched {
		v = s.startVocoder(in.node.sound, time*speed)
		v.onset, v.end, v.speed = onset, onset+grain.Length+1, speed
	}
	for channel := range channels {
		grain.Channel = channel
		l.place(&grain.Gains, channel, channels, t.pan, t.gain)
		if isStretched {
			grain.Source = v.rings[channel].Source()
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
		v.feed(float64(l.to))
		if v.end > float64(l.to) {
			playing = append(playing, v)
		} else {
			s.idle = append(s.idle, v)
		}
	}
	s.playing = playing
	s.pool.Render(l.span(l.from, l.to))
}
