// Package water is the [water] layer. Cells that fire release bubbles, each a
// damped sine after Minnaert and van den Doel, over the hiss of the flow.
//
// A bubble is rendered whole as it is born, into a buffer that reaches ahead of
// the output. So there is no pool of voices, and memory is constant.
package water

import (
	"fmt"
	"math"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// stepFrames is the grid on which bubbles are born, so that the size of a block does not decide.
	stepFrames = 256
	// usualShare is the share of firing cells at which the bubbles are as many as water.flow.
	usualShare = 0.1
	// maxRate is the most bubbles in a second, and maxRinging the most that sound at once, on average.
	maxRate, maxRinging = 200_000, 4096
	// ceilingDecibels bounds the power of all channels together.
	ceilingDecibels = -12
	// A stroke of the brush releases a burst from each of its places in a tick, up to so many in a second.
	strokeBursts = 400
)

// Layer plays water.
type Layer struct {
	rate    float64
	layout  *granular.Layout
	ringer  *additive.Ringer
	random  modulation.Stream
	pitches []float64 // its own, or nil

	ahead   future
	planned int64 // the frame up to which bubbles have been born
	tick    tickSpan
	wait    float64 // until the next burst, in expected bursts
	bursts  uint64
	means   means
	hiss    hiss
	births  births

	thinned, lowered bool

	setup layer.Setup
	ratio float64 // of its pitch to the patch's
	// notes is nil until they first play the layer, and then the one that was allocated.
	notes, allocated *notes
}

// tickSpan is the present tick. The share of firing cells glides over it from
// the last tick's, so that the flow has no steps at the rate of the ticks.
type tickSpan struct {
	from, to int64
	share    fade.Line
}

// means are running means over the latest bubbles, from which the layer foresees its power and its work.
type means struct{ count, energy, seconds float64 }

func (m *means) add(energy, seconds float64) {
	const remembered = 512
	m.count = min(m.count+1, remembered)
	m.energy += (energy - m.energy) / m.count
	m.seconds += (seconds - m.seconds) / m.count
}

// New makes the layer for a patch.
func New(setup layer.Setup) (layer.Layer, error) { return newLayer(setup) }

func newLayer(setup layer.Setup) (*Layer, error) {
	ringer, err := additive.NewRinger(setup.Kernel)
	if err != nil {
		return nil, err
	}
	rate := float64(setup.Rate)
	l := &Layer{
		rate: rate, layout: setup.Layout, ringer: ringer, random: setup.Stream("water"), planned: -1, setup: setup, ratio: 1,
		ahead: newFuture(setup.Layout.Channels(), int((longestRing+longestBurst+impactLead)*rate)+stepFrames+additive.RingMultiple),
		hiss:  newHiss(setup),
	}
	l.wait = -math.Log(1 - l.random.At(0))
	l.pitches, err = setup.Patch.WaterPitches()
	return l, err
}

// Mix implements layer.Layer.
func (l *Layer) Mix(out [][]float32, now *layer.Now) {
	if l.notes == nil && now.NotesPlay(patch.Water) {
		l.notes = l.allocated
		l.notes.gates.Start(now, patch.Water, l.planned >= 0)
	}
	if l.planned < 0 {
		l.planned, l.ahead.first = now.Frame, now.Frame
	}
	if now.OnTick {
		l.beginTick(now)
	}
	if l.births.now = now.Frame; l.notes != nil {
		l.notes.mix(out, now)
		return
	}
	for frame, end := now.Frame, now.Frame+int64(len(out[0])); frame < end; {
		sound := l.next(now, frame, end)
		planar.Add(out, sound, int(frame-now.Frame))
		frame += int64(len(sound[0]))
	}
}

// next returns the sound from a frame up to end, or to the end of its step if that comes first.
func (l *Layer) next(now *layer.Now, frame, end int64) [][]float32 {
	if frame == l.planned {
		l.plan(now)
	}
	return l.ahead.span(frame, min(end, l.planned))
}

func (l *Layer) beginTick(now *layer.Now) {
	share := float32(now.Tick.FiringShare)
	if now.Tick.Motion.Activity == automaton.Dead {
		share = 0
	}
	if l.tick.share.Toward(share); l.tick.to == 0 || share == 0 {
		l.tick.share.From = share
	}
	l.tick.from, l.tick.to = now.Frame, now.Frame+now.Tick.Frames
}

// plan gives birth to the bubbles of one step, which ends with the tick at the latest, and adds its hiss.
func (l *Layer) plan(now *layer.Now) {
	from, to := l.planned, l.planned+stepFrames-l.planned%stepFrames
	l.ahead.dropBefore(from)
	if from < l.tick.to { // a layer that is fading out gets no more ticks
		to = min(to, l.tick.to)
		l.flow(now, from, to)
		if from == l.tick.from {
			l.splash(now)
		}
	}
	l.hiss.add(l.ahead.span(from, to), now, from)
	l.planned = to
}

// flow releases the firing cells' bursts, at random times.
func (l *Layer) flow(now *layer.Now, from, to int64) {
	cells, grain := now.Tick.FiringCells, now.Grain(uint64(from/stepFrames), from)
	share := float64(l.tick.share.At(int(from-l.tick.from), int(l.tick.to-l.tick.from)))
	bubbles := now.Draw(patch.WaterFlow, grain) * share / usualShare // in a second
	if most := min(maxRate, maxRinging/max(l.means.seconds, 1e-6)); bubbles > most {
		bubbles, l.thinned = most, true
	}
	size := burstSize(now.Draw(patch.WaterTurbulence, grain))
	pace, passed := bubbles/size/l.rate, 0.0 // bursts in a frame
	for len(cells) > 0 && l.wait < (float64(to-from)-passed)*pace {
		passed += l.wait / pace
		l.bursts++
		random := l.random.Branch(l.bursts)
		l.wait = -math.Log(1 - random.At(chanceOfWait))
		l.burst(now, burst{
			cell: cells[int(random.At(chanceOfCell)*float64(len(cells)))], frame: from + int64(passed),
			size: size, perSecond: bubbles, random: random,
		})
	}
	l.wait -= (float64(to-from) - passed) * pace
}

// splash releases bursts along the strokes that were painted in this tick, whatever the flow.
func (l *Layer) splash(now *layer.Now) {
	const size = 6
	places := now.Tick.PaintedCells
	count := min(len(places), int(strokeBursts*float64(now.Tick.Frames)/l.rate)+1)
	for i := range count {
		l.bursts++
		l.burst(now, burst{
			cell: places[i*len(places)/count], frame: now.Frame, size: size, perSecond: size * strokeBursts,
			painted: true, random: l.random.Branch(l.bursts),
		})
	}
}

// Report implements layer.Reporter.
func (l *Layer) Report() (sentences []string) {
	if l.thinned {
		sentences = append(sentences, fmt.Sprintf(
			"the water was thinned to %d bubbles a second or %d at once; lower water.flow or raise water.damping", maxRate, maxRinging))
	}
	if l.lowered {
		sentences = append(sentences, fmt.Sprintf("the water was held down to %d dBFS; lower water.level or water.flow to leave it free", ceilingDecibels))
	}
	return sentences
}

// Close implements layer.Layer.
func (l *Layer) Close() {}
