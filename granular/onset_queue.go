package granular

import "slices"

// onsetQueue is up to MaxVoices numbers in rising order. A voice whose turn is over
// mostly goes to the back, which costs much less here than in a heap.
type onsetQueue struct {
	turns []int64 // slides along room
	room  [2 * MaxVoices]int64
}

func (r *onsetQueue) add(turn int64) {
	if len(r.turns) == cap(r.turns) {
		r.turns = append(r.room[:0], r.turns...)
	}
	if len(r.turns) == 0 || r.turns[len(r.turns)-1] <= turn {
		r.turns = append(r.turns, turn)
		return
	}
	at, _ := slices.BinarySearch(r.turns, turn)
	r.turns = slices.Insert(r.turns, at, turn)
}

// takeBefore removes the first turn and returns it, if it is below limit.
func (r *onsetQueue) takeBefore(limit int64) (turn int64, ok bool) {
	if len(r.turns) == 0 || r.turns[0] >= limit {
		return 0, false
	}
	turn, r.turns = r.turns[0], r.turns[1:]
	return turn, true
}
