package engine

import (
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// patientTick is the longest tick, in seconds, whose end a player's change of grid.tick waits for.
const patientTick = 2

// ErrBusy says that the audio path has stopped taking changes.
var ErrBusy = errors.New("the sound has stalled, so the change was not made")

// director prepares changes off the audio path. It knows the performance as it
// will be once every message has arrived. The audio path never takes its lock.
type director struct {
	mu     sync.Mutex
	patch  *patch.Patch
	voices map[*patch.Table]*voice // of which it reads only what never changes
	// lingering has the layers that a morph has replaced, and fades out for as long as it lasts.
	lingering map[*patch.Table]*voice
	began     time.Time
	paused    bool
}

func (d *director) follow(p *patch.Patch, fresh *performance) {
	d.patch, d.voices, d.began, d.paused = p, map[*patch.Table]*voice{}, time.Now(), false
	d.lingering = nil
	for _, v := range fresh.voices {
		d.voices[v.table] = v
	}
}

// Apply changes the patch while it plays. Time runs on, and only the parts
// whose Rebuild keys changed are made anew. Fixed keys must not differ. Unless
// the engine is live, Apply must not run beside Render.
func (e *Engine) Apply(p *patch.Patch) error { return e.apply(&change{patch: p}) }

// Reload is Apply that also makes anew the layers whose files have changed.
func (e *Engine) Reload(p *patch.Patch) error { return e.apply(&change{patch: p, rereads: true}) }

// IsOutdated reports whether a file has changed since a layer read it.
func (e *Engine) IsOutdated() bool {
	e.director.mu.Lock()
	defer e.director.mu.Unlock()
	return slices.ContainsFunc(slices.Collect(maps.Values(e.director.voices)), (*voice).isOutdated)
}

func (e *Engine) apply(c *change) error {
	p := c.patch
	if err := e.checkInput(p); err != nil {
		return err
	}
	d := &e.director
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.patch.Rebuilds(p, patch.Top) {
		return e.restart(p)
	}
	err := e.prepare(c)
	if err == nil {
		d.linger(c)
		err = e.post(func() { e.current.adopt(c) })
	}
	if err != nil {
		c.discard()
		return err
	}
	d.patch, d.lingering = p, c.lingering
	for table := range d.voices {
		if !p.Has(table) {
			delete(d.voices, table)
		}
	}
	for _, v := range c.voices {
		d.voices[v.table] = v
	}
	return nil
}

func (e *Engine) prepare(c *change) error {
	d := &e.director
	var running layer.Layer
	if d.suits(patch.Scene, c) {
		running = d.voices[patch.Scene].layer
	}
	p, scene, err := e.conduct(c.patch, running)
	if err != nil {
		return err
	}
	if c.patch, c.settings = p, automaton.Prepare(p); scene != nil {
		c.voices = append(c.voices, scene)
	}
	_, longestTick := patch.GridTick.Bounds(d.patch)
	c.cutsTick = e.options.Live && longestTick > patientTick && !d.patch.Same(p, patch.GridTick.Param)
	if c.cutsTick || d.patch.Rebuilds(p, patch.Grid) {
		config := e.options.Config
		config.Paused = d.paused
		if config.Live { // the audio path's clock is not ours to read
			config.Seconds, config.Frames = time.Since(d.began).Seconds(), 0
		} else {
			config.Seconds = float64(e.current.nextTick) / float64(e.rate)
		}
		c.inherit = d.patch.Same(p, patch.GridInit.Param) && d.patch.Same(p, patch.GridStates.Param) && d.patch.Same(p, patch.GridWarmup.Param)
		config.Cold = c.inherit // so that a slider of size does not wait for a warm-up at each step
		if c.automaton, err = automaton.New(p, config); err != nil {
			return err
		}
	}
	for _, table := range patch.Tables() {
		if makers[table] == nil || !p.Has(table) || table == patch.Scene || d.suits(table, c) {
			continue
		}
		v, err := e.newVoice(table, p)
		if err != nil {
			return err
		}
		c.voices = append(c.voices, v)
	}
	return nil
}

// linger decides which replaced layers go on sounding through a change, and has the automaton serve them.
func (d *director) linger(c *change) {
	for table := range c.crossed {
		old := d.lingering[table]
		if patch.Crosses(d.patch, c.patch, table) {
			old = d.voices[table]
		}
		if old != nil {
			c.lingering[table] = old
		}
	}
	if len(c.lingering) > 0 {
		c.settings.Serve(c.from)
	}
}

func (c *change) discard() {
	if c.automaton != nil {
		c.automaton.Close()
	}
	for _, v := range c.voices {
		v.Close()
	}
}

// suits reports whether the table's running layer can go on through a change.
func (d *director) suits(table *patch.Table, c *change) bool {
	running := d.voices[table]
	if running == nil || d.patch.Rebuilds(c.patch, table) || c.rereads && running.isOutdated() || c.cutsTick && table == patch.Particles {
		return false
	}
	fitter, ok := running.layer.(layer.Fitter)
	return !ok || fitter.Fits(c.patch)
}

// Restart crossfades to the start of a patch. Fixed keys must not differ.
func (e *Engine) Restart(p *patch.Patch) error {
	e.director.mu.Lock()
	defer e.director.mu.Unlock()
	return e.restart(p)
}

func (e *Engine) restart(p *patch.Patch) error {
	fresh, err := e.newPerformance(p)
	if err != nil {
		return err
	}
	if e.messages.Len() >= maxMessages {
		fresh.Close()
		return ErrBusy
	}
	e.director.follow(p, fresh)
	return e.post(func() {
		if len(e.leaving) == cap(e.leaving) {
			e.retired.Push(e.leaving[0])
			e.leaving = slices.Delete(e.leaving, 0, 1)
		}
		e.current.fade.leaving = true
		e.leaving, e.current = append(e.leaving, e.current), fresh
	})
}

// Edit paints, reseeds, pauses or steps the automaton.
func (e *Engine) Edit(edit automaton.Edit) error {
	e.director.mu.Lock()
	defer e.director.mu.Unlock()
	switch edit.Kind {
	case automaton.Pause, automaton.Step, automaton.Resume:
		e.director.paused = edit.Kind != automaton.Resume
	}
	paused := e.director.paused
	return e.post(func() {
		e.current.automaton.Edit(edit)
		e.current.now.Paused = paused
	})
}

// Paused reports whether the automaton is held.
func (e *Engine) Paused() bool {
	e.director.mu.Lock()
	defer e.director.mu.Unlock()
	return e.director.paused
}

// Perform sets off an action of a layer that is playing.
func (e *Engine) Perform(action *patch.Param) error {
	return e.send(func() { e.current.perform(action) })
}

// Silence mutes the marked regions, until the next restart. The engine keeps the slice.
func (e *Engine) Silence(regions []bool) error {
	return e.send(func() { e.current.now.Silenced = regions })
}

// Tidy closes what the audio path has finished with. Changes call it, and a
// player should now and then.
func (e *Engine) Tidy() {
	e.director.mu.Lock()
	defer e.director.mu.Unlock()
	e.tidy()
}

func (e *Engine) tidy() {
	for old, ok := e.retired.Pop(); ok; old, ok = e.retired.Pop() {
		old.Close()
	}
}

func (e *Engine) send(message func()) error {
	e.director.mu.Lock()
	defer e.director.mu.Unlock()
	return e.post(message)
}

// post queues a message for the start of the next Render. The director's lock must be held.
func (e *Engine) post(message func()) error {
	e.tidy()
	if !e.messages.Push(message) {
		return ErrBusy
	}
	return nil
}
