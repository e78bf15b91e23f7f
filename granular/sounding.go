package granular

import "math"

// Sounding is a grain as a display shows it.
type Sounding struct {
	Source   *Source
	Position float64 // the source frame being read; 0 for a sine
	Speed    float64
	Progress float64 // from 0 at the onset to 1 at the end
	Level    float64 // the envelope's gain times the root of the gains' power
	Tag      int
}

// Sounding appends the grains that sound at Now to dst, without growing it.
// If there are more than fit, it takes an even sample of them.
func (p *Pool) Sounding(dst []Sounding) []Sounding {
	room, listed := cap(dst)-len(dst), 0
	for v := range p.each {
		if v.shownAt(p.now) {
			listed++
		}
	}
	credit := 0
	for v := range p.each {
		if !v.shownAt(p.now) {
			continue
		}
		if credit += min(room, listed); credit >= listed {
			credit -= listed
			dst = append(dst, v.describe(p.now, p.rate))
		}
	}
	return dst
}

func (v *voice) shownAt(now int64) bool { return v.listed && v.first <= now && now < v.end }

func (v *voice) describe(now int64, rate float64) Sounding {
	power := 0.0
	for output, gain := range v.gains {
		if v.outputs&(1<<output) != 0 {
			power += float64(gain * gain)
		}
	}
	position, step, _ := v.locate(now - v.first)
	s := Sounding{
		Source:   v.source,
		Speed:    float64(step) * rate / v.source.rate,
		Progress: float64(now-v.first) / float64(v.end-v.first),
		Level:    math.Abs(float64(v.envelopeAt(now))) * math.Sqrt(power),
		Tag:      v.tag,
	}
	if v.source.isSine() {
		s.Speed /= 1 << 32
		return s
	}
	frame := position >> fractionBits
	if v.loop {
		frame = v.source.looped(frame)
	}
	s.Position, s.Speed = float64(frame), s.Speed/wholeFrame
	return s
}
