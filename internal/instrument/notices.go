package instrument

import (
	"slices"
	"strings"
	"sync"
)

// maxNotices is how many are kept for a window that is not looking.
const maxNotices = 8

// problemKind is what a lasting problem is about. Each kind has at most one.
type problemKind int

const (
	patchProblem problemKind = iota
	speakersProblem
	inputProblem
	midiProblem
	recorderProblem
	problemKinds
)

// notices holds what the player should be told.
type notices struct {
	tell     func(string) // or nil
	mu       sync.Mutex
	fresh    []string
	problems [problemKinds]string
}

// Notify shows the player a sentence for a moment.
func (in *Instrument) Notify(sentence string) {
	n := &in.notices
	n.mu.Lock()
	n.fresh = append(n.fresh, sentence)
	n.fresh = slices.Delete(n.fresh, 0, max(len(n.fresh)-maxNotices, 0))
	n.mu.Unlock()
	if n.tell != nil {
		n.tell(sentence)
	}
}

// setProblem shows a sentence until it is replaced; "" ends the problem.
func (n *notices) setProblem(kind problemKind, sentence string) {
	n.mu.Lock()
	isNew := sentence != "" && sentence != n.problems[kind]
	n.problems[kind] = sentence
	n.mu.Unlock()
	if isNew && n.tell != nil {
		n.tell(sentence)
	}
}

// collect returns the problems as one text, and moves the fresh notices to the end of into.
func (n *notices) collect(into []string) (problem string, fresh []string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	into, n.fresh = append(into, n.fresh...), n.fresh[:0]
	for _, sentence := range n.problems {
		problem = strings.TrimSpace(problem + " " + sentence)
	}
	return problem, into
}
