package additive

// Clear drops every particle at once, with no fade. The next one begins as the
// first did.
func (s *Synth) Clear() {
	s.idle = append(s.idle, s.playing...)
	s.playing = s.playing[:0]
	s.tracks.current = s.tracks.current[:0]
}
