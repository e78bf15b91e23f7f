package cloud

import "github.com/chaosynth/chaosynth/internal/patch"

// onset is a grain that is yet to be drawn.
type onset struct {
	frame  float64 // since the patch began
	serial uint64
	rate   float64            // grains per frame in the whole cloud, at this time
	listed *patch.ListedGrain // or nil
}

func (o *onset) before(other *onset) bool {
	return o.frame < other.frame || o.frame == other.frame && o.serial < other.serial
}

// queue is a binary heap of fixed size. container/heap would allocate for each onset.
type queue struct {
	onsets  []onset
	dropped int64
}

func (q *queue) hasBefore(frame float64) bool { return len(q.onsets) > 0 && q.onsets[0].frame < frame }

func (q *queue) push(o onset) {
	at := len(q.onsets)
	if at == cap(q.onsets) {
		q.dropped++
		return
	}
	q.onsets = q.onsets[:at+1]
	for ; at > 0 && o.before(&q.onsets[(at-1)/2]); at = (at - 1) / 2 {
		q.onsets[at] = q.onsets[(at-1)/2]
	}
	q.onsets[at] = o
}

func (q *queue) pop() onset {
	size := len(q.onsets) - 1
	first, last, at := q.onsets[0], q.onsets[size], 0
	for child := 1; child < size; at, child = child, 2*child+1 {
		if child+1 < size && q.onsets[child+1].before(&q.onsets[child]) {
			child++
		}
		if !q.onsets[child].before(&last) {
			break
		}
		q.onsets[at] = q.onsets[child]
	}
	q.onsets[at] = last
	q.onsets = q.onsets[:size]
	return first
}
