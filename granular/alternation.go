package granular

// alternation makes a grain read forward and backward by turns.
type alternation struct {
	forth, back int64 // frames; with back 0 the grain never turns
	phase       int64 // the frames of the cycle that have passed at the first frame
}

// at returns how many steps from its start a grain is at a frame, whether it
// heads forward (1) or backward (-1), and the frames until it turns.
func (s alternation) at(frame int64) (steps, heading, frames int64) {
	cycles, phase := (s.phase+frame)/(s.forth+s.back), (s.phase+frame)%(s.forth+s.back)
	steps = cycles*(s.forth-s.back) + s.within(phase) - s.within(s.phase)
	if phase < s.forth {
		return steps, 1, s.forth - phase
	}
	return steps, -1, s.forth + s.back - phase
}

func (s alternation) within(phase int64) int64 { return min(phase, 2*s.forth-phase) }
