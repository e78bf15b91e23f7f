// Package ring is a bounded queue between two goroutines that never locks or
// allocates, so either end may be the audio path.
package ring

import "sync/atomic"

// Queue has one pushing goroutine and one popping goroutine.
type Queue[T any] struct {
	items          []T
	pushed, popped atomic.Uint64
}

// New makes a queue that holds capacity items.
func New[T any](capacity int) *Queue[T] {
	return &Queue[T]{items: make([]T, capacity)}
}

// Len is the number of items waiting.
func (q *Queue[T]) Len() int {
	popped := q.popped.Load()
	return int(q.pushed.Load() - popped)
}

// Push appends item, or reports false if the queue is full.
func (q *Queue[T]) Push(item T) bool {
	if q.Len() == len(q.items) {
		return false
	}
	q.items[q.index(&q.pushed)] = item
	q.pushed.Add(1)
	return true
}

// Pop takes the oldest item, or reports false if there is none.
func (q *Queue[T]) Pop() (item T, ok bool) {
	if q.Len() == 0 {
		return item, false
	}
	i := q.index(&q.popped)
	item, q.items[i] = q.items[i], item // zeroed, so the queue keeps nothing alive
	q.popped.Add(1)
	return item, true
}

// Write appends all of items, or none if they do not fit.
func (q *Queue[T]) Write(items []T) bool {
	if len(items) > len(q.items)-q.Len() {
		return false
	}
	n := copy(q.items[q.index(&q.pushed):], items)
	copy(q.items, items[n:])
	q.pushed.Add(uint64(len(items)))
	return true
}

// Read fills as much of items as it can and returns how much.
func (q *Queue[T]) Read(items []T) int {
	items = items[:min(len(items), q.Len())]
	n := copy(items, q.items[q.index(&q.popped):])
	copy(items[n:], q.items)
	q.popped.Add(uint64(len(items)))
	return len(items)
}

func (q *Queue[T]) index(count *atomic.Uint64) int {
	return int(count.Load() % uint64(len(q.items)))
}
