package granular

import "math"

// place centres the cue's grain on the head less its offset, and keeps it
// margin frames inside the course's bounds. An offset that leads outside is
// reflected, since grains piled up at a bound would comb-filter each other.
func (s *Stretcher) place(onset int64, margin float64) {
	g, course := &s.cue.Grain, &s.course
	head := course.Position + s.pace*(float64(onset-s.since)+g.Length/2)
	if s.cycle > 0 {
		phase := s.phaseAt(onset)
		head += s.pace * (clamp(phase, 0, course.On)*clamp(course.Factor, 1, maxOnset) - phase)
		if course.Direction == Alternating {
			g.alternation.forth = max(1, int64(course.On+0.5))
			g.alternation.back = max(1, int64(s.cycle+0.5)-g.alternation.forth)
			g.alternation.phase = min(int64(phase), g.alternation.forth+g.alternation.back-1)
		}
	}
	if course.Direction == Reverse {
		g.Speed = -g.Speed
	}
	lowest, highest, travel := s.pool.fit(g, course.From+margin, course.To-margin)
	position := clamp(head-travel/2, lowest, highest) - s.cue.Offset
	if inside := clamp(position, lowest, highest); inside != position {
		position = clamp(2*inside-position, lowest, highest)
	}
	g.Position = math.RoundToEven(position)
}

func (s *Stretcher) phaseAt(frame int64) float64 {
	phase := s.phase + float64(frame-s.since)
	if phase < s.cycle {
		return phase
	}
	return max(0, phase-s.cycle*math.Floor(phase/s.cycle))
}
