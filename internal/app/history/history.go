// Package history is undo and redo.
package history

import "slices"

// maxSteps is how many steps can be taken back.
const maxSteps = 256

// History is the states to go back and forward to. Its zero value is empty.
type History[State any] struct {
	past, future []State // the nearest last
	// inGesture says that the last of past is where the present gesture began.
	inGesture bool
}

// Remember takes the state before a change. The changes of one gesture make one step.
func (h *History[State]) Remember(before State) {
	if !h.inGesture {
		h.past = append(h.past, before)
		h.past = slices.Delete(h.past, 0, max(len(h.past)-maxSteps, 0))
	}
	h.future, h.inGesture = nil, true
}

// RememberAlone is Remember for a change that is a gesture in itself.
func (h *History[State]) RememberAlone(before State) {
	h.EndGesture()
	h.Remember(before)
	h.EndGesture()
}

// EndGesture has the next change begin a new step.
func (h *History[State]) EndGesture() { h.inGesture = false }

// Gesture returns the state from which the present gesture began, and false if there is none.
func (h *History[State]) Gesture() (began State, ok bool) {
	if h.inGesture {
		began = h.past[len(h.past)-1]
	}
	return began, h.inGesture
}

// CanUndo reports whether there is a state to go back to.
func (h *History[State]) CanUndo() bool { return len(h.past) > 0 }

// CanRedo reports whether there is a state to go forward to.
func (h *History[State]) CanRedo() bool { return len(h.future) > 0 }

// Undo gives restore the state before, if there is one, and takes from it the
// state that was left. If restore fails, the history stays as it was.
func (h *History[State]) Undo(restore func(goal State) (left State, err error)) error {
	return h.move(&h.past, &h.future, restore)
}

// Redo is the reverse of Undo.
func (h *History[State]) Redo(restore func(goal State) (left State, err error)) error {
	return h.move(&h.future, &h.past, restore)
}

func (h *History[State]) move(from, to *[]State, restore func(State) (State, error)) error {
	last := len(*from) - 1
	if last < 0 {
		return nil
	}
	left, err := restore((*from)[last])
	if err != nil {
		return err
	}
	*from, *to, h.inGesture = (*from)[:last], append(*to, left), false
	return nil
}
