package engine

// fadeSeconds is the crossfade when a layer or a whole patch is replaced.
const fadeSeconds = 0.04

// fade is how far something has come in or gone out. Its zero value is about to come in.
type fade struct {
	progress float32 // 0 out to 1 in
	leaving  bool
}

var fullyIn = fade{progress: 1}

func (f *fade) isOver() bool { return f.leaving && f.progress == 0 }

// add mixes sound into out under the fade, and moves the fade on.
func (f *fade) add(out, sound [][]float32, rate int) {
	step := 1 / (fadeSeconds * float32(rate))
	if f.leaving {
		step = -step
	}
	progress := f.progress
	for channel, samples := range sound {
		progress = f.progress
		for i, sample := range samples {
			progress = min(max(progress+step, 0), 1)
			out[channel][i] += sample * progress * progress * (3 - 2*progress)
		}
	}
	f.progress = progress
}
