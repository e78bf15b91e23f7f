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
	owed         []float64
	rests, moves modulation.Stream

	length, delay, pitch, fade, gain, nearness grainKey

	// The keys that take no driver, read once for each patch.
	patch         *patch.Patch
	mode          patch.SamplingMode
	harmonics     []float64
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
		rests: setup.Stream("stretch rests"), moves: setup.Stream("stretch moves"),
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
func (s *stretcher) choose(voice int, cue *granular.Cue) {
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
	cue.Speed = s.transport.transposition * c.unit * c.harmonics[rank%uint32(len(c.harmonics))] * c.pitch.of(m)
	cue.Interpolation, cue.Contour.Shape = c.interpolation, c.shape
	if c.shape != granular.Decay {
		cue.Contour.Attack = c.fade.of(m)
		cue.Contour.Release = cue.Contour.Attack
	}
	cue.Offset = s.offset(m, cue.Source.Rate())
	s.send(m, home, cue)
}

// time sets the cue's length and delay, or makes it a rest.
func (s *stretcher) time(m moment, voice int, cue *granular.Cue) {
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
func (s *stretcher) offset(m moment, rate float64) float64 {
	offset := m.draw(patch.StretchOffset) * rate
	if s.chooser.mode != patch.FixedSample {
		return offset
	}
	return s.course.Position - s.transport.segmentPlayer.wrap(m.draw(patch.StretchStart)*rate) - math.Abs(offset)
}

// send sets the cue's channel and gains.
func (s *stretcher) send(m moment, home int, cue *granular.Cue) {
	c, at := &s.chooser, home
	gain := c.gain.of(m) * c.nearness.of(m)
	if s.line == nil && c.mode == patch.VariableRate && c.seams {
		gain *= s.transport.segmentPlayer.seamGain(m.now.Patch, s.course.Position)
	}
	switch {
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
