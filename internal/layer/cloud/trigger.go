package cloud

import (
	"math"
	"sort"

	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/partition"
)

const (
	// maxRate is the most grains per frame: half the sample rate.
	maxRate   = 0.5
	queueSize = 1 << 15

	// Inserted grains have serials of their own, so that they leave the stream's values alone.
	firstListed = 1 << 62
	firstStruck = 1 << 63
)

// drawnGrain is an inserted grain that gives no value of its own.
var drawnGrain patch.ListedGrain

// trigger decides when grains start.
type trigger struct {
	queue     queue
	dice      modulation.Stream
	streams   []stream // one for each region that there can be
	crossings crossings
	firingNow float64 // grains per frame, smoothed over ticks

	strikes, struck uint64
}

// stream is a sequence of grains. It keeps its time in expected grains rather
// than in frames, so a change of density acts at once, even in a long wait.
type stream struct {
	count uint64
	wait  float64 // until the next grain
	rate  float64 // grains per frame
	fired float64 // the part of a grain that firing cells have earned
}

func newTrigger(setup layer.Setup) (*trigger, error) {
	t := &trigger{
		queue: queue{onsets: make([]onset, 0, queueSize)}, dice: setup.Stream("cloud trigger"),
		streams: make([]stream, partition.MaxRegions),
	}
	// The first stream starts at once, and the golden ratio spreads any number of others evenly.
	for i := range t.streams {
		_, t.streams[i].wait = math.Modf(float64(i) * math.Phi)
	}
	return t, t.crossings.open(setup)
}

// plan queues the grains that frames from up to to of this block decide on. They lie within one step.
func (t *trigger) plan(now *layer.Now, from, to int) {
	frame := now.Frame + int64(from)
	onStep := frame%stepFrames == 0
	switch kind := patch.CloudTrigger.Of(now.Patch); {
	case kind == patch.CrossingsTrigger:
		t.crossings.plan(&t.queue, now, from, to)
	case kind == patch.FiringTrigger:
		if from == 0 && now.OnTick {
			t.planFiring(now)
		}
	case onStep && kind == patch.RegionsTrigger:
		t.planStreams(now, frame, t.streams[:now.Tick.Cols*now.Tick.Rows])
	case onStep:
		t.planStreams(now, frame, t.streams[:1])
	}
	t.planListed(now, frame, now.Frame+int64(to))
	for ; t.struck < t.strikes; t.struck++ {
		t.queue.push(onset{frame: float64(frame), serial: firstStruck + t.struck, listed: &drawnGrain})
	}
}

// planStreams queues one step of streams that share the density. A serial's
// remainder is its stream, which makes that the region that its drivers follow.
func (t *trigger) planStreams(now *layer.Now, frame int64, streams []stream) {
	count, whole := uint64(len(streams)), 0.0
	rateAt := func(serial uint64, frame float64) float64 {
		density := now.Draw(patch.CloudDensity, modulation.Grain{Serial: serial, Seconds: frame / now.Rate})
		return min(density/now.Rate, maxRate) / float64(count)
	}
	for i := range streams {
		streams[i].rate = rateAt(streams[i].count*count+uint64(i), float64(frame))
		whole += streams[i].rate
	}
	for i := range streams {
		s, passed := &streams[i], 0.0
		for s.wait < (stepFrames-passed)*s.rate {
			passed += s.wait / s.rate
			at := onset{frame: float64(frame) + passed, serial: s.count*count + uint64(i), rate: whole}
			t.queue.push(at)
			s.count++
			s.wait, s.rate = t.interval(now, at), rateAt(at.serial+count, at.frame)
		}
		s.wait -= (stepFrames - passed) * s.rate
		if s.rate == 0 { // this grain would never come, and the next may draw another density
			s.count++
		}
	}
}

// interval is the wait after a grain. It blends a constant with an exponential wait, both of mean 1.
func (t *trigger) interval(now *layer.Now, after onset) float64 {
	jitter := now.Draw(patch.CloudJitter, modulation.Grain{Serial: after.serial, Seconds: after.frame / now.Rate})
	if jitter == 0 {
		return 1
	}
	return 1 - jitter - jitter*math.Log(1-t.dice.At(after.serial))
}

// planFiring queues the grains of the cells that fire in this tick. Jitter scatters them over it.
func (t *trigger) planFiring(now *layer.Now) {
	tick, firing := now.Tick, 0
	for _, cells := range tick.Firing {
		firing += cells
	}
	frames := float64(tick.Frames)
	most := min(maxRate*frames, queueSize/2)
	cells := max(now.Draw(patch.CloudCells, now.Grain(uint64(tick.Index), now.Frame)), float64(firing)/most)
	rate := float64(firing) / cells / frames
	t.firingNow = max(rate, (3*t.firingNow+rate)/4)
	for region, burned := range tick.Firing {
		s := &t.streams[region]
		for s.fired += float64(burned) / cells; s.fired >= 1; s.fired-- {
			serial := s.count*uint64(len(tick.Firing)) + uint64(region)
			scatter := now.Draw(patch.CloudJitter, now.Grain(serial, now.Frame)) * t.dice.At(serial)
			t.queue.push(onset{frame: float64(now.Frame) + scatter*frames, serial: serial, rate: t.firingNow})
			s.count++
		}
	}
}

func (t *trigger) planListed(now *layer.Now, from, to int64) {
	if now.TimeHeld {
		return
	}
	grains, from, to := patch.CloudGrains.Of(now.Patch), from-now.PausedFrames, to-now.PausedFrames
	first := sort.Search(len(grains), func(i int) bool { return grains[i].Seconds*now.Rate >= float64(from) })
	for i := first; i < len(grains) && grains[i].Seconds*now.Rate < float64(to); i++ {
		t.queue.push(onset{frame: grains[i].Seconds*now.Rate + float64(now.PausedFrames), serial: firstListed + uint64(i), listed: &grains[i]})
	}
}
