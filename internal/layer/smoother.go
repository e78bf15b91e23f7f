package layer

import (
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// smoothFrames is the time between a Smoother's draws: about 5 ms.
const smoothFrames = 256

// Smoother turns a parameter that acts on every frame, such as a gain, into a
// line without jumps. It draws on a fixed grid of frames, so its values do not
// depend on the size of a block.
type Smoother struct {
	Key     patch.Number
	Convert func(float64) float64 // such as Amplitude; nil for none

	line    fade.Line
	started bool
}

// Fill sets values to the parameter's path over this block, and reports whether it is flat.
func (s *Smoother) Fill(values []float32, now *Now) (flat bool) {
	flat = true
	for frame := now.Frame; len(values) > 0; {
		offset := int(frame % smoothFrames)
		if offset == 0 || !s.started {
			s.draw(now, frame)
		}
		span := values[:min(len(values), smoothFrames-offset)]
		if s.line.From == s.line.To {
			span[0] = s.line.To
			for filled := 1; filled < len(span); filled *= 2 {
				copy(span[filled:], span[:filled])
			}
		} else {
			flat = false
			for i := range span {
				span[i] = s.line.At(offset+i, smoothFrames)
			}
		}
		values, frame = values[len(span):], frame+int64(len(span))
	}
	return flat
}

func (s *Smoother) draw(now *Now, frame int64) {
	value := now.Draw(s.Key, now.Grain(uint64(frame/smoothFrames), frame))
	if s.Convert != nil {
		value = s.Convert(value)
	}
	s.line.Toward(float32(value))
	if !s.started {
		s.line.From, s.started = s.line.To, true
	}
}
