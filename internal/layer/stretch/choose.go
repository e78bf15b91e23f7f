package stretch

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// longestRest is the most seconds that a voice waits at one density, so that a
// change from a very low one is soon heard.
const longestRest = 0.1

// chooser is the state of drawing grains.
type chooser struct {
	now    *layer.Now
	origin int64 // the patch's frame at which the pool's clock began
	serial uint64
	// owed is the rest that each voice has yet to take, in mean periods.
	owed                 []float64
	rests, moves, shares modulation.Stream

	length, delay, pitch, fade, gain, nearness, width grainKey

	// The keys that take no driver, read once for each patch.
	patch         *patch.Patch
	mode          patch.SamplingMode
	harmonics     []float64
	channels      []float64
	pass          granular.Pass
	unit          float64 // the speed of harmonic 1
	shape         granular.Shape
	interpolation granular.Interpolation
	scatters      bool
	pans, seams   bool
	// headroom is the lookahead limiter's ceiling over full scale. It rises with a gain that
	// was asked for, and with the room that a lower output.gain makes.
	headroom float64
}

// grainKey is a key that is drawn for every grain. At thousands of grains a second,
// it pays to convert a constant only once.
type grainKey struct {
	key      patch.Number
	convert  func(float64) float64 // or nil
	driven   bool
	constant float64
}

func (k *grainKey) set(p *patch.Patch, key patch.Number, convert func(float64) float64) {
	*k = grainKey{key: key, convert: convert, driven: key.Of(p).Form != modulation.Constant}
	k.constant = k.converted(key.Value(p))
}

func (k *grainKey) converted(value float64) float64 {
	if k.convert == nil {
		return value
	}
	return k.convert(value)
}

func (k *grainKey) of(m moment) float64 {
	if k.driven {
		return k.drawn(m)
	}
	return k.constant
}

func (k *grainKey) drawn(m moment) float64 { return k.converted(m.draw(k.key)) }

func newChooser(setup layer.Setup, places int) chooser {
	c := chooser{
		owed:  make([]float64, places*maxVoices),
		rests: setup.Stream("stretch rests"), moves: setup.Stream("stretch moves"), shares: setup.Stream("stretch shares"),
	}
	for voice := range c.owed { // or all would begin at once
		c.owed[voice] = c.rests.Branch(0).At(uint64(voice))
	}
	return c
}

func (c *chooser) update(now *layer.Now, origin int64) {
	p := now.Patch
	c.now, c.origin = now, origin
	if p == c.patch {
		return
	}
	c.patch = p
	c.mode, c.harmonics = patch.StretchMode.Of(p), patch.StretchHarmonics.Of(p)
	c.shape, c.interpolation = patch.StretchEnvelope.Of(p), patch.StretchInterpolation.Of(p)
	c.scatters = !patch.StretchDensity.IsAuto(p) && !patch.StretchPaired.Of(p)
	c.channels, c.pass = patch.StretchChannels.Of(p), patch.StretchFilter.Of(p)
	c.width.set(p, patch.StretchWidth, nil)
	c.pans = !patch.StretchPan.IsAuto(p)
	c.seams = patch.StretchSeam.Value(p) > 0
	c.length.set(p, patch.StretchLength, nil)
	c.delay.set(p, patch.StretchDelay, nil)
	c.pitch.set(p, patch.StretchPitch, layer.Ratio)
	c.fade.set(p, patch.StretchFade, nil)
	c.gain.set(p, patch.StretchGain, layer.Amplitude)
	c.nearness.set(p, patch.StretchDistance, func(distance float64) float64 { return 1 / distance })
	c.headroom = max(1, c.gain.constant) / min(1, layer.Amplitude(patch.OutputGain.Value(p)))
	c.unit = 1 / patch.StretchFundamental.Value(p)
}

// choose draws a voice's next grain. Voices are numbered across the places
// first, and the paired voices of one harmonic share their draws.
func (s *grains) choose(voice int, cue *granular.Cue) {
	c, places := &s.chooser, uint32(len(s.routing.places))
	home, rank := int(uint32(voice)%places), uint32(voice)/places
	if home == 0 || !s.course.Paired {
		c.serial++
	}
	m := moment{c.now, c.now.Grain(c.serial-1, c.origin+int64(cue.Onset))}
	if s.time(m, voice, cue); cue.Length == 0 {
		c.serial--
		return
	}
	harmonic := rank % uint32(len(c.harmonics))
	cue.Speed = s.transport.transposition * c.unit * c.harmonics[harmonic] * c.pitch.of(m) * s.ratio
	if c.pass != granular.Unfiltered { // a grain is filtered once it is transposed, so the cutoff moves with it
		cue.Filter = granular.Filter{Pass: c.pass, Hertz: m.draw(patch.StretchCutoff) * cue.Speed, Q: m.draw(patch.StretchResonance)}
	}
	cue.Interpolation, cue.Contour.Shape = c.interpolation, c.shape
	if c.shape != granular.Decay {
		cue.Contour.Attack = c.fade.of(m)
		cue.Contour.Release = cue.Contour.Attack
	}
	cue.Offset = s.offset(m, cue.Source.Rate())
	s.send(m, home, int(harmonic), cue)
}

// time sets the cue's length and delay, or makes it a rest.
func (s *grains) time(m moment, voice int, cue *granular.Cue) {
	c, second := &s.chooser, s.transport.second
	longest := patch.MaxStretchLength * m.now.Rate
	if !c.scatters {
		cue.Length, cue.Delay = c.length.of(m)*second, c.delay.of(m)*second
		if cue.Length > longest {
			cue.Length = longest
		}
		return
	}
	period := max(patch.StretchLength.Min, float64(s.course.Voices)/m.draw(patch.StretchDensity)) * second
	rest := c.owed[voice] * period
	if cue.Length = 0; rest == 0 {
		cue.Length = min(c.length.of(m)*second, period, longest)
		rest = 2 * c.rests.At(m.grain.Serial) * (period - cue.Length)
	}
	cue.Delay = min(rest, longestRest*second+cue.Length*float64(s.course.Crowd))
	c.owed[voice] = (rest - cue.Delay) / period
}

// offset returns the source frames from the grain's middle to the head.
func (s *grains) offset(m moment, rate float64) float64 {
	offset := m.draw(patch.StretchOffset) * rate
	if s.chooser.mode != patch.FixedSample {
		return offset
	}
	return s.course.Position - s.transport.segmentPlayer.wrap(m.draw(patch.StretchStart)*rate) - math.Abs(offset)
}

// send sets the cue's channel and gains.
func (s *grains) send(m moment, home, harmonic int, cue *granular.Cue) {
	c, at := &s.chooser, home
	gain := c.gain.of(m) * c.nearness.of(m)
	if s.line == nil && c.mode == patch.VariableRate && c.seams {
		gain *= s.transport.segmentPlayer.seamGain(m.now.Patch, s.course.Position)
	}
	switch own, width := s.routing.ownPlace(c.channels, harmonic), c.width.of(m); {
	case own != everywhere:
		if at = own; s.course.Paired { // the streams of all places are in phase
			gain /= math.Sqrt(float64(len(s.routing.places)))
		}
	case width < 1 && !s.course.Paired && c.shares.At(m.grain.Serial) >= width:
		s.share(m, home, gain, cue)
		return
	case !c.pans:
	case s.course.Paired: // one stream has no density to move
		gain *= math.Sqrt(s.routing.share(home, m.draw(patch.StretchPan)))
	default:
		at = s.routing.placeFor(home, m.draw(patch.StretchPan), c.moves.At(m.grain.Serial))
	}
	cue.Channel, cue.Tag = s.routing.places[home].channel, at
	for output, share := range s.routing.places[at].gains[:s.routing.outputs] {
		cue.Gains[output] = share * float32(gain)
	}
}

// share makes the cue sound in every place, each with its own channel of the source.
func (s *grains) share(m moment, home int, gain float64, cue *granular.Cue) {
	r, pan := s.routing, 0.0
	if s.chooser.pans {
		pan = m.draw(patch.StretchPan)
	}
	cue.Channel, cue.Tag = granular.EachChannel, home
	power := 1 / float64(len(r.places)) // since the voices of all places now add up in each
	if r.isAmbisonic {
		// Outputs are not places here, so a grain reads one channel and covers the places of that.
		cue.Channel, power = r.places[home].channel, 1/float64(r.placesOf(r.places[home].channel))
	}
	for index := range r.places {
		if r.isAmbisonic && r.places[index].channel != cue.Channel {
			continue
		}
		share := power
		if s.chooser.pans {
			share *= r.share(index, pan)
		}
		level := float32(gain * math.Sqrt(share))
		for output, send := range r.places[index].gains[:r.outputs] {
			cue.Gains[output] += send * level
		}
	}
}
