package engine

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// patientTick is the longest tick, in seconds, whose end a player's change of grid.tick waits for.
const patientTick = 2

// preparer builds what changes of the patch need, off the audio path, which
// never takes its lock. It knows the playback as it will be once every change has played.
type preparer struct {
	mu       sync.Mutex
	given    atomic.Pointer[patch.Patch] // as it was sent
	patch    *patch.Patch                // with what scripts set
	playback *playback                   // of which it reads only the atomics
	strips   map[*patch.Table]*strip     // of which it reads only what never changes
	// lingering has the layers that a morph has replaced, and fades out for as long as it lasts.
	lingering map[*patch.Table]*strip
	latest    int64 // the frame of the last change
}

// change is a new patch for a running playback, with the parts that had to be made anew.
type change struct {
	patch     *patch.Patch
	settings  *automaton.Settings
	automaton *automaton.Automaton // or nil
	strips    []*strip
	rebuilt   Rebuilt
	reread    bool // files that have changed
	inherit   bool // the new automaton takes over the old cells
	cutsTick  bool // the next begins at once, with a new automaton
	movesGrid bool // the ticks of a large grid change
	listens   bool // to the live input

	dips map[*patch.Table]float32 // of the layers that a morph holds back
	// A morph crossfades a layer that it cannot glide. The one of the patch
	// that it is from lingers, with the dip in crossed.
	from      *patch.Patch
	crossed   map[*patch.Table]float32
	lingering map[*patch.Table]*strip
}

func (c *change) discard() {
	if c.automaton != nil {
		c.automaton.Close()
	}
	for _, s := range c.strips {
		s.Close()
	}
}

// Patch returns the patch of the last change that was sent. [any goroutine]
func (e *Engine) Patch() *patch.Patch { return e.preparer.given.Load() }

// LayerStarts returns, for each layer, the frame that the output had reached when the layer was made,
// less PausedFrames. [any goroutine]
func (e *Engine) LayerStarts() map[*patch.Table]int64 {
	e.preparer.mu.Lock()
	defer e.preparer.mu.Unlock()
	starts := map[*patch.Table]int64{}
	for table, s := range e.preparer.strips {
		starts[table] = s.made
	}
	return starts
}

// IsOutdated reports whether a file has changed since a layer read it. [any goroutine]
func (e *Engine) IsOutdated() bool {
	e.preparer.mu.Lock()
	defer e.preparer.mu.Unlock()
	return slices.ContainsFunc(slices.Collect(maps.Values(e.preparer.strips)), (*strip).isOutdated)
}

func (e *Engine) prepareAndPost(frame int64, event Event) error {
	r := &e.preparer
	r.mu.Lock()
	defer r.mu.Unlock()
	e.closeRetired()
	if r.latest > max(frame, e.Frame()) {
		return ErrOrder
	}
	var c *change
	switch event := event.(type) {
	case Load:
		return e.postLoad(frame, event.Patch)
	case Change:
		c = &change{patch: event.Patch, reread: event.Reread, rebuilt: event.Rebuilt}
	case MorphStep:
		c = event.change()
	}
	given := c.patch
	if r.patch.Rebuilds(given, patch.Top) {
		return e.postLoad(frame, given)
	}
	err := e.build(c)
	if err == nil {
		r.linger(c)
		err = e.post(queued{Timed: Timed{frame, withRebuilt(event, c.rebuilt)}, change: c})
	}
	if err != nil {
		c.discard()
		return err
	}
	r.given.Store(given)
	r.patch, r.lingering, r.latest = c.patch, c.lingering, frame
	maps.DeleteFunc(r.strips, func(table *patch.Table, _ *strip) bool { return !given.Has(table) })
	for _, s := range c.strips {
		r.strips[s.table] = s
	}
	return nil
}

func withRebuilt(event Event, rebuilt Rebuilt) Event {
	if step, ok := event.(MorphStep); ok {
		step.Rebuilt = rebuilt
		return step
	}
	return Change{Patch: event.(Change).Patch, Rebuilt: rebuilt}
}

func (e *Engine) postLoad(frame int64, p *patch.Patch) error {
	fresh, err := e.newPlayback(p)
	if err != nil {
		return err
	}
	// Once it is posted, the audio path may change these.
	automated, strips := fresh.patch, slices.Clone(fresh.strips)
	if err := e.post(queued{Timed: Timed{frame, Load{p, new(PlayerState)}}, playback: fresh}); err != nil {
		fresh.Close()
		return err
	}
	r := &e.preparer
	r.given.Store(p)
	r.patch, r.playback, r.latest = automated, fresh, frame
	r.strips, r.lingering = map[*patch.Table]*strip{}, nil
	for _, s := range strips {
		r.strips[s.table] = s
	}
	return nil
}

// build makes the automaton and the layers that cannot go on through a change.
func (e *Engine) build(c *change) (err error) {
	r := &e.preparer
	if c.listens, err = e.checkInput(c.patch); err != nil {
		return err
	}
	_, longestTick := patch.GridTick.Bounds(r.patch)
	c.cutsTick = e.options.Performed && longestTick > patientTick && !r.patch.Same(c.patch, patch.GridTick.Param)
	if c.patch, c.strips, err = e.newStrips(c.patch, func(table *patch.Table, p *patch.Patch) *strip { return r.survivor(table, p, c) }); err != nil {
		return err
	}
	c.rebuilt.Layers = nil
	for _, s := range c.strips {
		c.rebuilt.Layers = append(c.rebuilt.Layers, s.table)
	}
	c.settings = automaton.Prepare(c.patch)
	c.movesGrid = e.options.Live && automaton.IsLarge(c.patch) && !automaton.SameTicks(r.patch, c.patch)
	if c.cutsTick || r.patch.Rebuilds(c.patch, patch.Grid) {
		c.automaton, err = e.rebuildAutomaton(c)
	}
	return err
}

// survivor returns the table's running layer if that can go on through a change to p, and otherwise nil.
func (r *preparer) survivor(table *patch.Table, p *patch.Patch, c *change) *strip {
	running := r.strips[table]
	if running == nil || r.patch.Rebuilds(p, table) || slices.Contains(c.rebuilt.Layers, table) ||
		c.reread && running.isOutdated() || c.cutsTick && table.PerTick {
		return nil
	}
	if fitter, ok := running.layer.(layer.Fitter); ok && !fitter.Fits(p) {
		return nil
	}
	return running
}

func (e *Engine) rebuildAutomaton(c *change) (*automaton.Automaton, error) {
	before, after := e.preparer.patch, c.patch
	if c.rebuilt.GridSeconds == 0 {
		c.rebuilt.GridSeconds = float64(e.preparer.playback.nextTick.Load()) / float64(e.rate)
	}
	config := e.preparer.playback.automatonConfig()
	config.Seconds, config.Paused = c.rebuilt.GridSeconds, e.Paused()
	// Keeping the cells spares a slider of size the wait for a warm-up at each step.
	config.Cold = before.Same(after, patch.GridInit.Param) && before.Same(after, patch.GridStates.Param) && before.Same(after, patch.GridWarmup.Param)
	c.inherit = config.Cold
	if e.options.Performed {
		config.Frames = 0 // a large grid's clock starts before it is swapped in, so it cannot know the last tick
		c.inherit = c.inherit && !automaton.IsLarge(before) && !automaton.IsLarge(after)
	}
	return automaton.New(after, config)
}

// linger decides which replaced layers go on sounding through a change, and has the automaton serve them.
func (r *preparer) linger(c *change) {
	for table := range c.crossed {
		old := r.lingering[table]
		if patch.Crosses(r.patch, c.patch, table) {
			old = r.strips[table]
		}
		if old != nil {
			c.lingering[table] = old
		}
	}
	if len(c.lingering) > 0 {
		c.settings.Serve(c.from)
	}
}

// Check reports whether a patch could be played, and leaves its sounds in the cache. [any goroutine]
func (e *Engine) Check(p *patch.Patch) error {
	if _, err := e.checkInput(p); err != nil {
		return err
	}
	_, strips, err := e.newStrips(p, nil)
	(&change{strips: strips}).discard()
	return err
}

// CloseRetired closes what the audio path has finished with. Changes call it,
// and a host should now and then. [any goroutine]
func (e *Engine) CloseRetired() {
	e.preparer.mu.Lock()
	defer e.preparer.mu.Unlock()
	e.closeRetired()
}

func (e *Engine) closeRetired() {
	for old, ok := e.retired.Pop(); ok; old, ok = e.retired.Pop() {
		old.Close()
	}
}
