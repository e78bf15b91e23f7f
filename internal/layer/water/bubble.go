package water

import (
	"math"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/internal/patch/tuning"
)

const (
	// minnaert is a bubble's frequency in Hz times its radius in mm.
	minnaert = 3260
	// A bubble is rendered until it has fallen to endShare of the loudest one's
	// peak, which is -80 dB. It is damped enough to get there in longestRing seconds.
	endShare    = 1e-4
	longestRing = 4
	// highest is the most cycles in a frame that a bubble may reach.
	highest = 0.48

	// A burst spreads over up to longestBurst seconds. Its bubbles lie within burstOctaves to each side of one size.
	longestBurst = 0.12
	burstOctaves = 0.8
	largestBurst = 30

	// An impact is a ring of about one cycle, between two pitches in Hz, that comes impactLead seconds before its bubble.
	lowestImpact, highestImpact = 1500, 18_000
	impactDecay                 = 1.2 // per cycle
	impactLead                  = 0.004
)

// The random choices of a burst, and of each of its bubbles.
const (
	chanceOfWait = iota
	chanceOfCell
	chanceOfCount
	chanceOfRadius
	chanceOfDepth
	chanceOfDelay
	chanceOfRise
	chanceOfSplash
	chanceOfImpact
	chanceOfLevel
	chanceOfSign
	firstBubble
)

// burstSize is the mean number of bubbles in a burst.
func burstSize(turbulence float64) float64 { return 1 + (largestBurst-1)*turbulence*turbulence }

// naturalDecay is the rate, per second, at which a bubble of a frequency dies away in clean water.
func naturalDecay(hertz float64) float64 { return hertz * (0.043 + 0.0014*math.Sqrt(hertz)) }

// burst is the bubbles that one cell releases.
type burst struct {
	cell      automaton.FiringCell
	frame     int64
	size      float64 // the mean number of bubbles
	perSecond float64 // bubbles, in all bursts
	painted   bool
	random    modulation.Stream
}

// shape is the keys as one burst draws them. Sizes are natural logarithms of mm.
type shape struct {
	low, high, centre float64 // of the sizes
	shift             float64 // from a size to the one that rings, for the front and the pitch
	weight, depth     float64
	rise, damping     float64
	splash, level     float64
	snap              bool
}

func (l *Layer) burst(now *layer.Now, b burst) {
	tick := now.Tick
	region := int(b.cell.Y*float32(tick.Rows))*tick.Cols + int(b.cell.X*float32(tick.Cols))
	if now.IsSilenced(region) {
		return
	}
	grain := modulation.Grain{Serial: l.bursts*uint64(tick.Cols*tick.Rows) + uint64(region), Seconds: float64(b.frame) / l.rate}
	s := drawShape(now, grain, b)
	var gains [granular.MaxChannels]float32
	pan := patch.PanAt(float64(b.cell.X), float64(b.cell.Y), l.layout.Surrounds()) * now.Draw(patch.WaterWidth, grain)
	l.layout.Pan(gains[:], pan)

	count := 1
	if b.size > 1 { // geometric, and cut off where that leaves the mean as it is
		count += int(min(math.Log(1-b.random.At(chanceOfCount))/math.Log(1-1/b.size), 8*b.size))
	}
	for i := range count {
		random, size, frame := b.random.Branch(firstBubble+uint64(i)), s.centre, b.frame
		if i > 0 {
			size = min(max(size+burstOctaves*math.Ln2*(2*random.At(chanceOfRadius)-1), s.low), s.high)
			delay := random.At(chanceOfDelay)
			frame += int64(longestBurst * l.rate * delay * delay)
		}
		l.bubble(now, &s, &b, size, frame, random, gains[:l.layout.Channels()])
	}
	gap := int64(shownSeconds * l.rate / layer.MaxMarks)
	if b.painted {
		gap = math.MinInt64
	}
	l.births.add(b.cell, b.frame, gap, s.centre+s.shift)
}

func drawShape(now *layer.Now, grain modulation.Grain, b burst) shape {
	one, other := math.Log(now.Draw(patch.WaterSmallest, grain)), math.Log(now.Draw(patch.WaterLargest, grain))
	s := shape{
		low: min(one, other), high: max(one, other),
		shift:  math.Ln2 * (now.Draw(patch.WaterGulp, grain)*(float64(b.cell.Front)-0.5) - now.Draw(patch.WaterPitch, grain)/12),
		weight: now.Draw(patch.WaterWeight, grain), depth: now.Draw(patch.WaterDepth, grain),
		rise: now.Draw(patch.WaterRise, grain), damping: now.Draw(patch.WaterDamping, grain),
		splash: now.Draw(patch.WaterSplash, grain), level: layer.Amplitude(now.Draw(patch.WaterLevel, grain)),
		snap: patch.WaterSnap.Of(now.Patch),
	}
	if b.painted {
		s.depth, s.splash = min(s.depth, 1), 1
	}
	// The inverse of a power law's distribution.
	chance, span := b.random.At(chanceOfRadius), s.high-s.low
	if power := 1 - now.Draw(patch.WaterSlope, grain); math.Abs(power*span) > 1e-6 {
		s.centre = s.low + math.Log(1+chance*(math.Exp(power*span)-1))/power
	} else {
		s.centre = s.low + chance*span
	}
	return s
}

// bubble renders one of a size that is born at a frame, and perhaps the impact before it.
func (l *Layer) bubble(now *layer.Now, s *shape, b *burst, size float64, frame int64, random modulation.Stream, gains []float32) {
	loudest := s.high
	if s.weight < 0 {
		loudest = s.low
	}
	// Its amplitude is level × exp(-faintness).
	faintness := s.weight * (loudest - size)
	if s.depth > 0 {
		faintness -= s.depth * math.Log(1-random.At(chanceOfDepth))
	}
	hertz := minnaert * math.Exp(-size-s.shift)
	if s.snap {
		hertz = l.snapped(hertz, now.Tick)
	}
	hertz *= l.ratio
	decay := max(s.damping*naturalDecay(hertz), -math.Log(endShare)/longestRing)
	ring := ring{hertz: hertz, decay: decay, rise: s.rise * (0.5 + random.At(chanceOfRise)), faintness: faintness}
	impact := ring
	if impact.faintness = math.Inf(1); random.At(chanceOfSplash) < s.splash {
		impact.hertz = lowestImpact * math.Exp(math.Log(highestImpact/lowestImpact)*random.At(chanceOfImpact))
		impact.decay, impact.rise = impactDecay*impact.hertz, 0
		impact.faintness = faintness/2 + random.At(chanceOfLevel)
	}

	amplitude, impactAmplitude := s.level*math.Exp(-faintness), 0.0
	if !math.IsInf(impact.faintness, 1) {
		impactAmplitude = s.level * math.Exp(-impact.faintness)
	}
	// A sine of amplitude a that decays at d has the energy a²/4d.
	l.means.add((amplitude*amplitude/decay+impactAmplitude*impactAmplitude/impact.decay)/4, ring.seconds())
	gain := 1.0
	if power := b.perSecond * l.means.energy * l.hiss.powerRatio(); power > ceilingPower {
		gain = math.Sqrt(ceilingPower / power)
		l.lowered = l.lowered || gain < 0.7
	}
	if random.At(chanceOfSign) < 0.5 { // or bubbles of one pitch that are born together would add in phase
		gain = -gain
	}
	if impactAmplitude > 0 {
		l.render(impact, frame, gain*impactAmplitude, gains)
		frame += int64(impactLead * l.rate)
	}
	l.render(ring, frame, gain*amplitude, gains)
}

var ceilingPower = math.Pow(10, ceilingDecibels/10.0)

// ring is a damped sine. Its rates are per second.
type ring struct{ hertz, decay, rise, faintness float64 }

// seconds is how long it takes to fall to endShare of the loudest bubble.
func (r ring) seconds() float64 { return max(-math.Log(endShare)-r.faintness, 0) / r.decay }

func (l *Layer) render(r ring, frame int64, amplitude float64, placed []float32) {
	sine := additive.Damped{Frequency: r.hertz / l.rate, Decay: r.decay / l.rate}
	frames := r.seconds() * l.rate
	if sine.Frequency >= highest || frames == 0 {
		return
	}
	frames += additive.RingMultiple - 1
	// A bubble that would rise past the highest pitch rises less.
	sine.Glide = min(r.rise*sine.Decay*sine.Frequency, (highest-sine.Frequency)/frames)
	var gains [granular.MaxChannels]float32
	for channel, gain := range placed {
		gains[channel] = gain * float32(amplitude)
	}
	l.ringer.Add(l.ahead.samples, l.ahead.index(frame), l.ahead.index(frame+int64(frames)), sine, gains[:len(placed)])
	l.hiss.follow(gains[:len(placed)], 1/(4*r.decay))
}

// snapped returns the nearest pitch. One outside their range is moved into it by octaves, and back.
func (l *Layer) snapped(hertz float64, tick *automaton.Tick) float64 {
	pitches := l.pitches
	if pitches == nil {
		pitches = tick.Pitches
	}
	low, high, octaves := pitches[0], pitches[len(pitches)-1], 0.0
	switch {
	case hertz < low:
		octaves = math.Floor(math.Log2(hertz / low))
	case hertz > high:
		octaves = math.Ceil(math.Log2(hertz / high))
	}
	factor := math.Exp2(octaves)
	return factor * tuning.Nearest(pitches, hertz/factor)
}
