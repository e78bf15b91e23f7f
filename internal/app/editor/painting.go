package editor

import (
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
)

// step is what undo goes back to.
type step struct {
	Document
	// cells is the grid before a stroke, or the painted grid of a document that
	// was replaced. It is nil for any other step.
	cells    *automaton.Cells
	painted  bool // as State.Painted was
	isStroke bool
}

// ReadCellsFrom gives the editor a way to copy the grid, which returns nil if
// it cannot. Call it before any edit.
func (ed *Editor) ReadCellsFrom(cells func() *automaton.Cells) { ed.cells = cells }

// Paint changes cells as part of the present gesture. Undo brings back the grid from before it.
func (ed *Editor) Paint(edit automaton.Edit) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	next := *ed.State()
	before := step{Document: next.Document, painted: next.Painted, isStroke: true}
	if began, _ := ed.history.Gesture(); !began.isStroke { // OSC may be in the middle of a gesture of its own
		ed.history.EndGesture()
		before.cells = ed.cells()
	}
	if err := ed.EditGrid(edit); err != nil {
		return err
	}
	ed.history.Remember(before)
	next.Painted, next.Stored = true, nil
	ed.store(next)
	return nil
}

// RestoreCells puts back a grid that was kept, with no step to undo.
func (ed *Editor) RestoreCells(cells *automaton.Cells) error {
	ed.mu.Lock()
	defer ed.mu.Unlock()
	return ed.restoreCells(step{cells: cells, painted: true})
}

// leaving returns the present as a step, with its grid if that is painted or is wanted anyway.
func (ed *Editor) leaving(withCells bool) step {
	now := ed.State()
	present := step{Document: now.Document, painted: now.Painted}
	if withCells || now.Painted {
		present.cells = ed.cells()
	}
	return present
}

func (ed *Editor) restoreCells(goal step) error {
	if goal.cells == nil {
		if goal.isStroke {
			ed.notices.Warn("Painting cannot be undone on a grid of more than a million cells")
		}
		return nil
	}
	if err := ed.engine.Send(engine.GridEdit{Kind: automaton.Restore, Cells: goal.cells}); err != nil {
		return err
	}
	next := *ed.State()
	if next.Painted = goal.painted; goal.isStroke {
		next.Stored = nil
	}
	ed.store(next)
	return nil
}
