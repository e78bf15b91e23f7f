package granular

import "math"

// unisonSeconds is how closely two grains must agree in their place in the
// source to add as one waveform.
const unisonSeconds = 0.0002

// unison follows whether grains play the same stretch of the source at the
// same time, as they do at a factor of 1 with a fixed offset. Their amplitudes
// then add, where otherwise their powers do.
type unison struct {
	astray int     // voices whose grains do not keep pace with the head
	lag    float64 // source frames from the latest grain that does to the head
	// The last grain's gain, and the power that it made up for.
	power, gain float64
}

func (u *unison) note(st *stream, astray bool) {
	switch {
	case astray && !st.astray:
		u.astray++
	case st.astray && !astray:
		u.astray--
	}
	st.astray = astray
}

// level returns the gain at which the cue's grain keeps an output as loud as
// the source. duty is the share of the time for which a voice sounds. Grains
// too sparse to overlap are not turned up to fill the gaps.
func (s *Stretcher) level(st *stream, duty float64) float64 {
	g := &s.cue.Grain
	mean, power := g.Contour.means()
	overlap := clamp(float64(s.course.Crowd)*duty, 1, MaxVoices)
	tolerance := unisonSeconds * g.Source.rate
	s.unison.note(st, g.alternation.back != 0 || math.Abs(s.pool.stride(g)-s.pace)*g.Length > tolerance)
	if !st.astray {
		lag := s.course.Position + s.pace*(g.Onset-float64(s.since)) - g.Position
		if math.Abs(lag-s.unison.lag) < tolerance {
			together := overlap * (1 - float64(s.unison.astray)/float64(s.course.Voices))
			power = max(power, together*mean*mean)
		}
		s.unison.lag = lag
	}
	if power *= overlap; power != s.unison.power {
		s.unison.power, s.unison.gain = power, 1/math.Sqrt(power)
	}
	return s.unison.gain
}
