package granular

// Restart drops the pool's grains and stops the voices, so that all of them
// begin at once with the next course. Call it between Render and Steer.
func (s *Stretcher) Restart() {
	s.pool.FadeAll(1)
	clear(s.streams[:])
	s.due.turns, s.unison, s.course.Voices = s.due.turns[:0], unison{}, 0
}
