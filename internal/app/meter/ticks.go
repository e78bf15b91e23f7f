package meter

import (
	"image"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/partition"
	"github.com/chaosynth/chaosynth/viewer"
)

const (
	tickSlots = 32
	// leastTickGap thins out ticks that come faster than any screen.
	leastTickGap = 4 * time.Millisecond
	// wholeGrid is the most cells that are copied whole, so that zooming need
	// not wait for a tick. Of a larger grid only the viewport is sampled.
	wholeGrid = 1 << 20
)

// ticks holds the latest ticks from when they are made until they are heard.
// A slot is filled in three calls: addGrid, addParticle and addOnset. Nobody waits for a
// slot's lock; whoever finds it taken goes without.
type ticks struct {
	slots  [tickSlots]tickSlot
	stamps atomic.Uint64
	gap    float64       // seconds between the ticks that are kept
	latest atomic.Uint64 // bits of the seconds of the last one
	want   atomic.Pointer[viewer.Viewport]

	heard snapshot // the observer's own
}

type tickSlot struct {
	mu sync.Mutex
	// onset is one more than the output frame at which the tick begins, and 0 until that is known.
	onset atomic.Int64
	snapshot
}

// snapshot is one tick as the window shows it.
type snapshot struct {
	stamp    uint64
	grid     viewer.Grid // but for its picture
	picture  automaton.Picture
	partials []viewer.Partial
	byState  bool
}

// newTicks returns slots for ticks that are made up to lead before they are heard.
func newTicks(lead time.Duration) *ticks {
	t := &ticks{gap: max(leastTickGap, lead/(tickSlots-4)).Seconds()}
	t.latest.Store(math.Float64bits(math.Inf(-1)))
	t.want.Store(&viewer.Viewport{Pixels: image.Pt(1024, 1024)})
	for i := range t.slots {
		t.slots[i].picture.States = make([]uint8, 0, automaton.SmallGrid)
		t.slots[i].partials = make([]viewer.Partial, 0, max(partition.MaxRegions, chaos.MaxStates))
	}
	return t
}

// addGrid runs on the goroutine that steps the grid. Only off the audio path is a grid large enough to allocate.
func (t *ticks) addGrid(grid *chaos.Grid, tick *automaton.Tick) {
	if math.Abs(tick.Seconds-math.Float64frombits(t.latest.Load())) < t.gap {
		return
	}
	stamp := t.stamps.Add(1)
	slot := &t.slots[stamp%tickSlots]
	if !slot.mu.TryLock() {
		return
	}
	defer slot.mu.Unlock()
	t.latest.Store(math.Float64bits(tick.Seconds))
	slot.onset.Store(0)
	cells := automaton.CellsOf(grid)
	want := viewer.Viewport{Pixels: cells.Size}
	if tick.Cells > wholeGrid {
		want = *t.want.Load()
	}
	slot.picture.Sample(cells, want.Cells, want.Pixels)
	slot.stamp, tick.Stamp, slot.byState = stamp, stamp, tick.ByState
	slot.grid = viewer.Grid{
		Size: cells.Size, States: tick.States, Cols: tick.Cols, Rows: tick.Rows,
		Tick: tick.Index, Activity: activities[tick.Motion.Activity],
	}
	slot.partials = slot.partials[:0]
	for _, hz := range tick.Frequencies {
		slot.partials = append(slot.partials, viewer.Partial{FrequencyHz: hz})
	}
}

var activities = [...]viewer.Activity{
	automaton.Lively: viewer.Lively, automaton.Looping: viewer.Looping,
	automaton.Frozen: viewer.Frozen, automaton.Dead: viewer.Dead,
}

// claim returns the tick's slot, locked, or nil if it has none or has its onset already, as a late tick has.
func (t *ticks) claim(tick *automaton.Tick) *tickSlot {
	slot := &t.slots[tick.Stamp%tickSlots]
	if tick.Stamp == 0 || !slot.mu.TryLock() {
		return nil
	}
	if slot.stamp != tick.Stamp || slot.onset.Load() != 0 {
		slot.mu.Unlock()
		return nil
	}
	return slot
}

// addParticle notes the partials as they really sound.
func (t *ticks) addParticle(tick *automaton.Tick, particle additive.Particle) {
	if slot := t.claim(tick); slot != nil {
		for i, partial := range particle.Partials[:min(len(particle.Partials), len(slot.partials))] {
			slot.partials[i] = viewer.Partial{FrequencyHz: partial.Frequency, Amplitude: partial.Amplitude}
		}
		slot.mu.Unlock()
	}
}

// addOnset notes the output frame at which the tick begins.
func (t *ticks) addOnset(tick *automaton.Tick, frame int64) {
	if slot := t.claim(tick); slot != nil {
		slot.onset.Store(frame + 1)
		slot.mu.Unlock()
	}
}

// at returns the newest tick that has begun by a frame. It is valid until the next call.
func (t *ticks) at(frame int64) *snapshot {
	var newest *tickSlot
	onset := int64(0)
	for i := range t.slots {
		if at := t.slots[i].onset.Load(); at > onset && at <= frame+1 {
			newest, onset = &t.slots[i], at
		}
	}
	if newest == nil || !newest.mu.TryLock() {
		return &t.heard
	}
	defer newest.mu.Unlock()
	if newest.onset.Load() == onset && newest.stamp != t.heard.stamp {
		states, partials := t.heard.picture.States[:0], t.heard.partials[:0]
		states, partials = append(states, newest.picture.States...), append(partials, newest.partials...)
		t.heard = newest.snapshot
		t.heard.picture.States, t.heard.partials = states, partials
	}
	return &t.heard
}
