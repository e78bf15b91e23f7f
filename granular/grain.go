package granular

import "math"

// Interpolation is how a grain reads between its source's frames.
type Interpolation uint8

// The interpolations. Any other value is taken as Cubic.
const (
	Cubic       Interpolation = iota // four-point Hermite
	TwoPoint                         // linear, the cheapest
	BandLimited                      // windowed sinc; free of aliases up to four octaves up
)

// EachChannel is the Channel of a grain that keeps its source's channels apart.
// Output c plays source channel c; the channels repeat over more outputs and
// are averaged into fewer. The grain takes a place in the pool for each.
const EachChannel = -1

// The limits of a grain. One beyond them is skipped.
const (
	// MaxLength is the longest grain in frames: 349 s at 48 kHz.
	MaxLength = 1<<24 - 2*lanes
	// maxStride is the most source frames that one output frame may pass.
	maxStride = 256
	// maxPosition is 66 days at 48 kHz, and half of what fixed point holds.
	maxPosition = 1 << 38
	maxOnset    = 1 << 52
)

// Grain is the values of one grain, all fixed when it starts.
type Grain struct {
	Source *Source
	// Channel is the source channel, modulo their number, or EachChannel.
	Channel int
	// Loop joins the source's end to its start.
	Loop bool
	// Onset is the start on the pool's clock (see Pool.Now), and may lie
	// between frames. A grain whose first frame has passed starts at once.
	Onset float64
	// Length is in output frames.
	Length float64
	// Position is where the source is read at the onset, in its own frames.
	Position float64
	// Speed 1 keeps the source's pitch, whatever its rate. A negative speed
	// reads backward from Position.
	Speed         float64
	Interpolation Interpolation
	Contour       Contour
	Filter        Filter
	// Gains has one linear gain for each output channel; see Layout.
	Gains [MaxChannels]float32
	// Tag is the caller's own, for Pool.FadeTagged and Pool.Sounding.
	Tag int

	alternation alternation // set by a Stretcher
}

// playable reports whether every value is finite and within its limits.
// Comparisons are written so that NaN fails them.
func (g *Grain) playable(stride float64, channels int) bool {
	for _, gain := range g.Gains[:channels] {
		if unplayable(gain) {
			return false
		}
	}
	if g.Source.isSine() && !(math.Abs(stride) < 0.5) {
		return false
	}
	return math.Abs(g.Onset) < maxOnset && g.Length > 0 && g.Length <= MaxLength &&
		math.Abs(g.Position) < maxPosition && math.Abs(stride) <= maxStride &&
		finite(g.Contour.Attack+g.Contour.Release) &&
		(g.Filter.Pass == Unfiltered || finite(g.Filter.Hertz+g.Filter.Q))
}

func finite(x float64) bool { return x-x == 0 }

// stride returns the source frames that pass in one output frame.
func (p *Pool) stride(g *Grain) float64 {
	if g.Source.rate == p.rate {
		return g.Speed
	}
	return g.Speed * (g.Source.rate / p.rate)
}

// Reach returns how many source frames g's interpolation reads to each side
// of its position.
func (p *Pool) Reach(g *Grain) float64 { return p.reach(g.Interpolation, p.stride(g)) }

func (p *Pool) reach(interpolation Interpolation, stride float64) float64 {
	if interpolation == BandLimited {
		return float64(p.sincs.suiting(stride).taps/2 + 1)
	}
	return cubicReach + 1
}

// Confine moves g's Position as little as it must for the grain to read only
// frames from oldest up to newest, and shortens a grain that cannot fit. If
// there is no room at all, Length becomes 0 and Start skips the grain.
func (p *Pool) Confine(g *Grain, oldest, newest float64) {
	lowest, highest, _ := p.fit(g, oldest, newest)
	g.Position = clamp(g.Position, lowest, highest)
}

// fit shortens g until it can lie between oldest and newest. It returns the
// whole frames at which it may then start, and how far from there it ends.
func (p *Pool) fit(g *Grain, oldest, newest float64) (lowest, highest, travel float64) {
	stride := p.stride(g)
	reach := p.reach(g.Interpolation, stride)
	oldest, newest = oldest+reach, newest-reach
	// A swinging grain strays from the line between its ends by its shorter
	// turn at most, to either side.
	stray := float64(min(g.alternation.forth, g.alternation.back))
	if stray > g.Length {
		stray = g.Length
	}
	if needed := math.Abs(stride) * (g.Length + 2*stray); needed >= newest-oldest {
		g.Length = 0
		if newest > oldest {
			room := (newest - oldest) / math.Abs(stride)
			g.Length = max(room-2*stray, room/3)
		}
		stray = min(stray, g.Length)
	}
	steps := g.Length
	if g.alternation.back != 0 {
		net, _, _ := g.alternation.at(int64(min(g.Length, MaxLength)))
		steps = float64(net)
	}
	travel, stray = stride*steps, math.Abs(stride)*stray
	if travel < 0 {
		return math.Ceil(oldest + stray - travel), math.Floor(newest - stray), travel
	}
	return math.Ceil(oldest + stray), math.Floor(newest - stray - travel), travel
}

// clamp passes NaN on, and is several times as fast as min and max.
func clamp(x, low, high float64) float64 {
	switch {
	case x < low:
		return low
	case x > high:
		return high
	}
	return x
}
