// Package editor holds the patch that a live engine plays. It turns a player's
// edits, undoing, morphs and transport into the engine's events, whether they
// come from the window, MIDI or OSC.
package editor

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/app/history"
	"github.com/chaosynth/chaosynth/internal/app/notices"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Editor may be used from any goroutine.
type Editor struct {
	engine  *engine.Engine
	notices *notices.Board

	// mu orders changes. State is read without it, so a slow change from
	// elsewhere does not stop the window.
	mu      sync.Mutex
	state   atomic.Pointer[State]
	history history.History[step]
	morph   *morph // nil if none is under way
	onPath  func(path string)
	cells   func() *automaton.Cells

	transport transport
}

// New takes an engine that plays a document's patch.
func New(e *engine.Engine, d Document, board *notices.Board) *Editor {
	ed := &Editor{engine: e, notices: board, onPath: func(string) {}, cells: func() *automaton.Cells { return nil }}
	ed.state.Store(&State{Document: d, LayerStarts: e.LayerStarts()})
	return ed
}

// State returns the present state.
func (ed *Editor) State() *State { return ed.state.Load() }

// Patch returns the patch that is playing.
func (ed *Editor) Patch() *patch.Patch { return ed.State().Patch }

// OnPath calls changed with the document's path, now and whenever that changes
// or is saved. It must not call the editor.
func (ed *Editor) OnPath(changed func(path string)) {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	ed.onPath = changed
	changed(ed.State().Path)
}

// Edit applies settings as part of the present gesture.
func (ed *Editor) Edit(settings ...patch.Setting) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	before := ed.State().Document
	changed, err := before.Patch.Edited(settings...)
	switch {
	case err != nil:
		return err
	case ed.morph != nil:
		return ed.morph.pin(settings)
	case changed.Equal(before.Patch):
		return nil
	}
	if err := ed.engine.Apply(changed); err != nil {
		return err
	}
	if began, _ := ed.history.Gesture(); began.isStroke {
		ed.history.EndGesture()
	}
	ed.history.Remember(step{Document: before})
	before.Patch = changed
	ed.publish(before, false)
	return nil
}

// EditAlone applies settings as one step to undo.
func (ed *Editor) EditAlone(settings ...patch.Setting) error {
	ed.EndGesture()
	defer ed.EndGesture()
	return ed.Edit(settings...)
}

// SetPresent switches a layer or an effect on or off.
func (ed *Editor) SetPresent(name string, on bool) error {
	table := patch.FindTable(name)
	if table == nil || table.Role == patch.Always {
		return fmt.Errorf("%q is not a layer or an effect", name)
	}
	if !on && slices.Equal(ed.Patch().Layers(), []*patch.Table{table}) {
		return errors.New("a patch needs a layer: switch another on first")
	}
	return ed.Edit(table.SetPresent(on))
}

// EndGesture has the next edit begin a new step to undo.
func (ed *Editor) EndGesture() {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	ed.history.EndGesture()
}

// Replace plays another document, from its start if restart, as one step to undo.
func (ed *Editor) Replace(d Document, restart bool) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	before := step{Document: ed.State().Document}
	if restart {
		before = ed.leaving(false)
	}
	if err := ed.play(d.Patch, restart); err != nil {
		return err
	}
	ed.history.RememberAlone(before)
	ed.publish(d, restart)
	if restart {
		ed.Start()
		ed.warnOfWaitingNotes(d.Patch)
	}
	return nil
}

// Rename says where the patch that is playing came from, with no step to undo.
func (ed *Editor) Rename(d Document) {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	d.Patch = ed.Patch()
	ed.publish(d, false)
}

// Rewind plays the patch from its start.
func (ed *Editor) Rewind() error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	if err := ed.play(ed.Patch(), true); err != nil {
		return err
	}
	ed.publish(ed.State().Document, true)
	ed.Start()
	return nil
}

// Reload plays what the file at path now holds, as one step to undo, and reads
// again the sounds that have changed. It does nothing if the player has moved to another document.
func (ed *Editor) Reload(path string, p *patch.Patch) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	d := ed.State().Document
	if d.Path != path {
		return nil
	}
	if err := ed.engine.Send(engine.Change{Patch: p, Reread: true}); err != nil {
		return err
	}
	ed.history.RememberAlone(step{Document: d})
	ed.morph, d.Patch, d.Stored = nil, p, p
	ed.publish(d, false)
	return nil
}

// IsOutdated reports whether a file has changed since a layer read it.
func (ed *Editor) IsOutdated() bool { return ed.engine.IsOutdated() }

// Save has write store the document, with no change meanwhile. write returns its new name and path.
func (ed *Editor) Save(write func(Document) (name, path string, err error)) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	next := *ed.State()
	name, path, err := write(next.Document)
	if err == nil {
		next.Document = Document{Patch: next.Patch, Stored: next.Patch, Name: name, Path: path}
		ed.onPath(path)
		ed.store(next)
	}
	return err
}

// Undo goes back one step, if there is one.
func (ed *Editor) Undo() error { return ed.travel(ed.history.Undo) }

// Redo goes forward one step, if there is one.
func (ed *Editor) Redo() error { return ed.travel(ed.history.Redo) }

func (ed *Editor) travel(move func(func(step) (step, error)) error) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	err := move(func(goal step) (step, error) {
		if goal.isStroke {
			left := ed.leaving(true)
			left.isStroke = true
			return left, ed.restoreCells(goal)
		}
		left := step{Document: ed.State().Document}
		restart := goal.Name != left.Name
		if restart {
			left = ed.leaving(false)
		}
		if err := ed.play(goal.Patch, restart); err != nil {
			return left, err
		}
		ed.publish(goal.Inheriting(left.Document), restart)
		return left, ed.restoreCells(goal)
	})
	ed.store(*ed.State())
	return err
}

// play sends a patch to the engine, which ends a morph. The lock must be held, as for publish and store.
func (ed *Editor) play(p *patch.Patch, restart bool) error {
	var event engine.Event = engine.Change{Patch: p}
	if restart {
		event = engine.Load{Patch: p}
	}
	err := ed.engine.Send(event)
	if err == nil {
		ed.morph = nil
	}
	return err
}

// publish makes a document that the engine has taken the present one.
func (ed *Editor) publish(d Document, restarted bool) {
	next := *ed.State()
	wasMarked := next.Muted != nil || next.Solo != nil
	if restarted || d.Patch.Partials() != next.Patch.Partials() {
		next.Muted, next.Solo = nil, nil
	}
	if restarted || next.Patch.Rebuilds(d.Patch, patch.Top) || !d.Patch.Same(next.Patch, patch.GridInit.Param) {
		next.Painted = false
	}
	if d.Path != next.Path {
		ed.onPath(d.Path)
	}
	next.Document, next.Revision, next.LayerStarts = d, next.Revision+1, ed.engine.LayerStarts()
	if wasMarked { // a new seed restarts the engine, which forgets them
		ed.sendMarks(&next)
	}
	ed.store(next)
}

func (ed *Editor) store(next State) {
	next.CanUndo, next.CanRedo = ed.history.CanUndo(), ed.history.CanRedo()
	ed.state.Store(&next)
}
