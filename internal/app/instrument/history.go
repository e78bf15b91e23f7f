package instrument

import "slices"

// maxUndo is how many steps can be taken back.
const maxUndo = 256

// history is the documents to go back and forward to, the nearest last.
type history struct {
	past, future []document
	// inGesture says that the last of past is where the present gesture began.
	inGesture bool
}

func (h *history) remember(d document) {
	if !h.inGesture {
		h.past = append(h.past, d)
		h.past = slices.Delete(h.past, 0, max(len(h.past)-maxUndo, 0))
	}
	h.future, h.inGesture = nil, true
}

// rememberAlone is remember for a change that is a gesture in itself.
func (h *history) rememberAlone(d document) {
	h.inGesture = false
	h.remember(d)
	h.inGesture = false
}

// travel undoes or redoes: it plays the last document of from, and leaves the present one in to.
func (in *Instrument) travel(from, to *[]document) error {
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(*from) == 0 {
		return nil
	}
	present, goal := in.state.Load().document, (*from)[len(*from)-1]
	goal.inherit(present)
	next, err := in.sounding(goal, goal.name != present.name)
	if err != nil {
		return err
	}
	*from, *to, in.history.inGesture = (*from)[:len(*from)-1], append(*to, present), false
	in.publish(next)
	return nil
}

// EndGesture implements viewer.Panel.
func (in *Instrument) EndGesture() {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.history.inGesture = false
}
