package instrument

import (
	"slices"
	"strings"
	"sync"

	"github.com/chaosynth/chaosynth/viewer"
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
	news     []string // since the window last looked
	failures []string // likewise
	problems [problemKinds]string
}

// Notify shows the player a sentence for a moment.
func (in *Instrument) Notify(sentence string) { in.notices.add(&in.notices.news, sentence) }

// Warn is Notify for something that went wrong.
func (in *Instrument) Warn(sentence string) { in.notices.add(&in.notices.failures, sentence) }

func (n *notices) add(list *[]string, sentence string) {
	n.mu.Lock()
	*list = append(*list, sentence)
	*list = slices.Delete(*list, 0, max(len(*list)-maxNotices, 0))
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

func (n *notices) has(kind problemKind) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.problems[kind] != ""
}

// describe gives a frame the problems as one text, and what has not been shown yet.
func (n *notices) describe(frame *viewer.Frame) {
	n.mu.Lock()
	defer n.mu.Unlock()
	frame.Notices, n.news = append(frame.Notices[:0], n.news...), n.news[:0]
	frame.Failures, n.failures = append(frame.Failures[:0], n.failures...), n.failures[:0]
	frame.Problem = ""
	for _, sentence := range n.problems {
		frame.Problem = strings.TrimSpace(frame.Problem + " " + sentence)
	}
}
