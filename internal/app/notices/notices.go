// Package notices collects what a player should be told.
package notices

import (
	"slices"
	"strings"
	"sync"
)

// maxNotices is how many are kept for a window that is not looking.
const maxNotices = 8

// Topic is what a lasting problem is about. Each has at most one.
type Topic int

// The topics.
const (
	Patch Topic = iota
	Speakers
	Input
	MIDI
	Recorder
	topics
)

// Board holds the notices. Any goroutine may use it, and its zero value works.
type Board struct {
	// Tell, unless nil, is given each notice, failure and new problem as it comes.
	Tell func(sentence string)

	mu       sync.Mutex
	news     []string // since the last Read
	failures []string // likewise
	problems [topics]string
}

// Notify shows the player a sentence for a moment.
func (b *Board) Notify(sentence string) { b.add(&b.news, sentence) }

// Warn is Notify for something that went wrong.
func (b *Board) Warn(sentence string) { b.add(&b.failures, sentence) }

// Confirm returns err, and gives notice of success if that is nil.
func (b *Board) Confirm(err error, success string) error {
	if err == nil {
		b.Notify(success)
	}
	return err
}

func (b *Board) add(list *[]string, sentence string) {
	b.mu.Lock()
	*list = append(*list, sentence)
	*list = slices.Delete(*list, 0, max(len(*list)-maxNotices, 0))
	b.mu.Unlock()
	if b.Tell != nil {
		b.Tell(sentence)
	}
}

// SetProblem shows a sentence until it is replaced; "" ends the problem.
func (b *Board) SetProblem(topic Topic, sentence string) {
	b.mu.Lock()
	isNew := sentence != "" && sentence != b.problems[topic]
	b.problems[topic] = sentence
	b.mu.Unlock()
	if isNew && b.Tell != nil {
		b.Tell(sentence)
	}
}

// HasProblem reports whether a problem lasts.
func (b *Board) HasProblem(topic Topic) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.problems[topic] != ""
}

// Read returns what has come since the last Read, and the lasting problems as one text.
func (b *Board) Read() (news, failures []string, problems string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	news, failures, b.news, b.failures = b.news, b.failures, nil, nil
	for _, sentence := range b.problems {
		problems = strings.TrimSpace(problems + " " + sentence)
	}
	return news, failures, problems
}
