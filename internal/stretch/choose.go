package stretch

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/control"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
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
	rests, moves control.Stream
	ratio, level memo

	// The keys that take no driver, read once a block.
	mode          patch.SamplingMode
	harmonics     []float64
	unit          float64 // the speed of harmonic 1
	shape         granular.Shape
	interpolation granular.Interpolation
	scatters      bool
	pans, seams   bool
}

// memo spares a conversion while its argument stays the same.
type memo struct {
	convert func(float64) float64
	in, out float64
}

func (m *memo) of(in float64) float64 {
	if in != m.in {
		m.in, m.out = in, m.convert(in)
	}
	return m.out
}

func newChooser(setup layer.Setup, places int) chooser {
	c := chooser{
		owed:  make([]float64, places*maxVoices),
		rests: setup.Stream("stretch rests"), moves: setup.Stream("stretch moves"),
		ratio: memo{convert: layer.Ratio, out: 1}, level: memo{convert: layer.Amplitude, out: 1},
	}
	for voice := range c.owed { // or all would begin at once
		c.owed[voice] = c.rests.Branch(0).At(uint64(voice))
	}
	return c
}

func (c *chooser) attend(now *layer.Now, origin int64) {
	p := now.Patch
	c.now, c.origin = now, origin
	c.mode, c.harmonics = patch.StretchMode.Of(p), patch.StretchHarmonics.Of(p)
	c.shape, c.interpolation = patch.StretchEnvelope.Of(p), patch.StretchInterpolation.Of(p)
	c.scatters = !patch.StretchDensity.IsAuto(p) && !patch.StretchPaired.Of(p)
	c.pans = !patch.StretchPan.IsAuto(p)
	c.seams = patch.StretchSeam.Value(p) > 0
	c.unit = 1 / patch.StretchFundamental.Value(p)
}

// choose draws a voice's next grain. Voices are numbered across the places
// first, and the paired voices of one harmonic share their draws.
func (s *stretcher) choose(voice int, cue *granular.Cue) {
	c, places := &s.chooser, uint32(len(s.stage.places))
	home, rank := int(uint32(voice)%places), uint32(voice)/places
	if home == 0 || !s.course.Paired {
		c.serial++
	}
	m := moment{c.now, c.now.Grain(c.serial-1, c.origin+int64(cue.Onset))}
	if s.time(m, voice, cue); cue.Length == 0 {
		c.serial--
		return
	}
	cue.Speed = s.transport.transposition * c.unit * c.harmonics[rank%uint32(len(c.harmonics))] * c.ratio.of(m.draw(patch.StretchPitch))
	cue.Interpolation, cue.Contour = c.interpolation, granular.Contour{Shape: c.shape}
	if c.shape != granular.Decay {
		cue.Contour.Attack = m.draw(patch.StretchFade)
		cue.Contour.Release = cue.Contour.Attack
	}
	cue.Offset = s.offset(m, cue.Source.Rate())
	s.send(m, home, cue)
}

// time sets the cue's length and delay, or makes it a rest.
func (s *stretcher) time(m moment, voice int, cue *granular.Cue) {
	c, second := &s.chooser, m.now.Rate/s.transport.speed
	longest := patch.MaxStretchLength * m.now.Rate
	if !c.scatters {
		cue.Length, cue.Delay = min(m.draw(patch.StretchLength)*second, longest), m.draw(patch.StretchDelay)*second
		return
	}
	period := max(patch.StretchLength.Min, float64(s.course.Voices)/m.draw(patch.StretchDensity)) * second
	rest := c.owed[voice] * period
	if cue.Length = 0; rest == 0 {
		cue.Length = min(m.draw(patch.StretchLength)*second, period, longest)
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
	return s.course.Position - s.transport.reel.wrap(m.draw(patch.StretchStart)*rate) - math.Abs(offset)
}

// send sets the cue's channel and gains.
func (s *stretcher) send(m moment, home int, cue *granular.Cue) {
	c, at := &s.chooser, home
	gain := c.level.of(m.draw(patch.StretchGain)) / m.draw(patch.StretchDistance)
	if s.line == nil && c.mode == patch.VariableRate && c.seams {
		gain *= s.transport.reel.seamGain(m.now.Patch, s.course.Position)
	}
	switch {
	case !c.pans:
	case s.course.Paired: // one stream has no density to move
		gain *= math.Sqrt(s.stage.share(home, m.draw(patch.StretchPan)))
	default:
		at = s.stage.crowd(home, m.draw(patch.StretchPan), c.moves.At(m.grain.Serial))
	}
	cue.Channel, cue.Tag = s.stage.places[home].channel, at
	for output, share := range s.stage.places[at].gains[:s.stage.outputs] {
		cue.Gains[output] = share * float32(gain)
	}
}
