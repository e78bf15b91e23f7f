package expander

import (
	"math"
	"sync"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// phaseSteps divides a grain into the phases at which a voice can be.
	phaseSteps = 32
	// farthestCents bounds a transposition, up or down.
	farthestCents = 7200
	// autoScatterSeconds is a whole cycle of any tone above 33 Hz.
	autoScatterSeconds = 0.03
	// combOverlapSeconds is the overlap up to which grains in step would only filter each other.
	// From twice that, it is taken to be meant as a row of delays.
	combOverlapSeconds = 0.001
)

// The random choices of a grain.
const (
	chanceOfSize = iota
	chanceOfPosition
	chanceOfDetune
	chanceOfHarmony
	chanceOfInterval
)

// hannTails has, at each index, that many phase steps from the end of a Hann window.
var hannTails = sync.OnceValue(func() (tails [phaseSteps]*granular.Table) {
	for steps := 1; steps < phaseSteps; steps++ {
		gains := make([]float32, 1025)
		for i := range gains {
			left := float64(steps) / phaseSteps * (1 - float64(i)/float64(len(gains)-1))
			gains[i] = float32(math.Pow(math.Sin(math.Pi*left), 2))
		}
		tails[steps], _ = granular.NewTable(gains) // they are finite
	}
	return tails
})

// row is a buffer player's eight voices. Each plays one grain after another, as the paper's phasors do.
type row struct {
	voices  [patch.ExpanderGrains]grainStream
	routing *routing
	tails   [phaseSteps]*granular.Table
	dice    modulation.Stream
	grain   granular.Grain

	paired bool // with the other row, in dual mode
	second bool // and its grains are numbers 9 to 16
}

type grainStream struct {
	count uint64
	next  int64 // the frame at which its next grain begins
	phase int   // in steps
	// opens says that the next grain is a pass's first, of which only the last phase steps are left.
	opens bool
}

// balanceGain returns the conversion from expander.balance to a buffer player's gain.
func (r *row) balanceGain(player int) func(float64) float64 {
	return func(balance float64) float64 {
		if !r.paired {
			return 1
		}
		return math.Sqrt((1 + float64(2*player-1)*balance) / 2)
	}
}

// open starts every voice at once, as if they had been running.
func (r *row) open(frame int64) {
	for i := range r.voices {
		r.voices[i].next, r.voices[i].opens = frame, true
	}
}

// run starts the grains from a frame, at which written frames were recorded, up to the buffer player's present.
func (r *row) run(d *bufferPlayer, now *layer.Now, frame, written int64) {
	for {
		first := 0
		for i := range r.voices {
			if r.voices[i].next < r.voices[first].next {
				first = i
			}
		}
		onset := r.voices[first].next
		if onset >= d.now {
			return
		}
		r.grain.Onset = float64(d.pool.Now() + onset - frame)
		r.start(d, now, first, min(written+onset-frame, d.buffer.written))
	}
}

// draws gives one grain's values.
type draws struct {
	now    *layer.Now
	grain  modulation.Grain
	dice   modulation.Stream
	number int // from 0 to 15
}

func (d draws) of(key patch.Number) float64 { return d.now.Draw(key, d.grain) }

func (r *row) start(d *bufferPlayer, now *layer.Now, index int, written int64) {
	v, g, number := &r.voices[index], &r.grain, index
	if r.second {
		number += patch.ExpanderGrains
	}
	onset, serial := v.next, v.count*2*patch.ExpanderGrains+uint64(number)
	draw := draws{now, now.Grain(serial, onset), r.dice.Branch(serial), number}
	size := draw.of(patch.ExpanderSize) * (1 + draw.of(patch.ExpanderVary)*(2*draw.dice.At(chanceOfSize)-1))
	size = max(math.Round(size*now.Rate), 2)
	// Grains n and n+8 share a speaker, and are half a grain apart.
	phase := int(math.Round(draw.of(patch.ExpanderPhase) * float64((index*phaseSteps/patch.ExpanderGrains+number/patch.ExpanderGrains*phaseSteps/2)%phaseSteps)))
	g.Length, g.Contour = size, granular.Contour{Shape: granular.Hann}
	wait := size * (1 + float64(phase-v.phase)/phaseSteps)
	if v.opens {
		if phase > 0 {
			g.Length, g.Contour.Table = size*float64(phase)/phaseSteps, r.tails[phase]
		}
		wait = g.Length
	}
	g.Source, g.Speed, g.Gains, g.Tag = d.buffer.source, draw.speed(), r.routing.gains[index], index
	r.setPosition(d, draw, d.head(onset), written, v.opens)
	g.Position -= r.lag(d, draw, size)
	d.pool.Start(g)
	*v = grainStream{count: v.count + 1, next: onset + max(int64(math.Round(wait)), 1), phase: phase}
}

// setPosition sets the grain's position, so that its middle reads where the head then
// is. It is moved back as far as it must be to stay behind the write point.
func (r *row) setPosition(d *bufferPlayer, draw draws, head float64, written int64, opens bool) {
	g, rate, reverse := &r.grain, draw.now.Rate, patch.ExpanderReverse.Of(draw.now.Patch)
	travel, scatter := g.Speed*g.Length, draw.of(patch.ExpanderScatter)*rate
	if opens {
		scatter = 0 // a pass is heard without delay
	} else if patch.ExpanderScatter.IsAuto(draw.now.Patch) {
		scatter = draw.autoScatter(g.Length, g.Speed, d.factor)
	}
	latest := float64(d.buffer.length) - travel + g.Length*min(1/d.factor, 1)
	position := max(min(head+(g.Length/d.factor-travel+scatter)/2, latest), scatter)
	lead := max(travel-g.Length, 0)
	if reverse {
		position, g.Speed, lead = position+travel, -g.Speed, 0
	}
	if written < d.buffer.length {
		position = min(position, float64(written)-lead-d.pool.Reach(g))
	}
	g.Position = position - scatter*draw.dice.At(chanceOfPosition)
}

// autoScatter is in frames. Grains that keep pace with the head need none, and are spared its delay.
func (d draws) autoScatter(length, speed, factor float64) float64 {
	if patch.ExpanderReverse.Of(d.now.Patch) {
		return autoScatterSeconds * d.now.Rate
	}
	return min(math.Abs(math.Abs(speed)*length-length/factor)*2, autoScatterSeconds*d.now.Rate)
}

// lag is the frames by which a grain reads behind the first voice. Voices that
// share a speaker would be a comb filter once the automatic scatter is gone, so
// a short overlap goes with it.
func (r *row) lag(d *bufferPlayer, draw draws, size float64) float64 {
	overlap, voices, rate := draw.of(patch.ExpanderOverlap), float64(draw.number), draw.now.Rate
	kept := max(draw.autoScatter(size, r.grain.Speed, d.factor)/(autoScatterSeconds*rate), overlap/combOverlapSeconds-1)
	if kept < 1 && patch.ExpanderScatter.IsAuto(draw.now.Patch) {
		if voices *= kept; r.routing.separate {
			voices += (1 - kept) * float64(draw.number%patch.ExpanderGrains)
		}
	}
	return voices * overlap * rate
}

// speed is the paper's 2^(x·f/1200), with x in steps of f cents.
func (d draws) speed() float64 {
	shift, spread := patch.ExpanderShift, d.of(patch.ExpanderSpread)
	if d.number >= patch.ExpanderGrains {
		shift = patch.ExpanderShift2
	}
	if d.number/2%2 == 1 { // in pairs, so that each side of stereo has both directions
		spread = -spread
	}
	var steps float64
	if list := patch.ExpanderTranspose.Of(d.now.Patch).List; list != nil {
		steps = list[d.number%len(list)]
	} else {
		steps = d.of(patch.ExpanderTranspose)
	}
	cents := (steps+d.of(shift)+spread)*d.of(patch.ExpanderStep) + d.of(patch.ExpanderDetune)*(2*d.dice.At(chanceOfDetune)-1)
	if chord := patch.ExpanderChord.Of(d.now.Patch); len(chord) > 0 && d.dice.At(chanceOfHarmony) < d.of(patch.ExpanderHarmonize) {
		cents += 100 * chord[int(d.dice.At(chanceOfInterval)*float64(len(chord)))]
	}
	return layer.Ratio(min(max(cents, -farthestCents), farthestCents) / 100)
}
