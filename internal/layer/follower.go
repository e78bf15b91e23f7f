package layer

import "github.com/chaosynth/chaosynth/internal/patch"

// followFrames is the time between a Follower's draws: about 5 ms.
const followFrames = 256

// Follower turns a parameter that acts on every frame, such as a gain, into a
// line without jumps. It draws on a fixed grid of frames, so its values do not
// depend on the size of a block.
type Follower struct {
	Key     patch.Number
	Convert func(float64) float64 // such as Amplitude; nil for none

	from, to float32
	started  bool
}

// Fill sets values to the parameter's path over this block, and reports whether it is flat.
func (f *Follower) Fill(values []float32, now *Now) (flat bool) {
	flat = true
	for frame := now.Frame; len(values) > 0; {
		offset := int(frame % followFrames)
		if offset == 0 || !f.started {
			f.draw(now, frame)
		}
		span := values[:min(len(values), followFrames-offset)]
		if f.from == f.to {
			span[0] = f.to
			for filled := 1; filled < len(span); filled *= 2 {
				copy(span[filled:], span[:filled])
			}
		} else {
			flat = false
			for i := range span {
				span[i] = f.from + (f.to-f.from)*float32(offset+i)/followFrames
			}
		}
		values, frame = values[len(span):], frame+int64(len(span))
	}
	return flat
}

func (f *Follower) draw(now *Now, frame int64) {
	value := now.Draw(f.Key, now.Grain(uint64(frame/followFrames), frame))
	if f.Convert != nil {
		value = f.Convert(value)
	}
	f.from, f.to = f.to, float32(value)
	if !f.started {
		f.from, f.started = f.to, true
	}
}
