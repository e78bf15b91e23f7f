package water

import "github.com/chaosynth/chaosynth/internal/dsp/planar"

// future is the sound from the present step on, as far as a bubble can reach.
type future struct {
	samples [][]float32
	view    *planar.Buffer
	first   int64 // the frame of samples' first
	reach   int
	used    int // samples beyond this are silent
}

// newFuture has room to spare, so that it moves its samples only now and then.
func newFuture(channels, reach int) future {
	return future{samples: planar.Make(channels, reach+reach/4), view: planar.NewBuffer(channels, 0), reach: reach}
}

// index is where a frame lies in samples. They are in use up to there.
func (f *future) index(frame int64) int {
	at := int(frame - f.first)
	f.used = max(f.used, at)
	return at
}

func (f *future) span(from, to int64) [][]float32 {
	return f.view.View(f.samples, f.index(from), f.index(to))
}

// dropBefore forgets what has been played, if the reach from a frame on would not fit.
func (f *future) dropBefore(frame int64) {
	played := f.index(frame)
	if played+f.reach <= len(f.samples[0]) {
		return
	}
	for _, samples := range f.samples {
		clear(samples[copy(samples, samples[played:f.used]):f.used])
	}
	f.first, f.used = frame, f.used-played
}
