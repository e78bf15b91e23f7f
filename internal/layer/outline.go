package layer

import "github.com/chaosynth/chaosynth/internal/dsp/planar"

// Outline returns the peak of each of a number of equal parts of a sound.
func Outline(channels [][]float32, bins int) []float32 {
	peaks := make([]float32, bins)
	for _, samples := range channels {
		for bin := range peaks {
			from := bin * len(samples) / bins
			to := min(max((bin+1)*len(samples)/bins, from+1), len(samples))
			peaks[bin] = planar.Raise(peaks[bin], samples[from:to])
		}
	}
	return peaks
}

// Trail is the outline of the latest frames of a sound that is being recorded.
type Trail struct {
	peaks     []float32 // a ring
	binFrames int64
	frames    int64
}

// NewTrail returns a trail that spans a number of frames in up to that many bins.
func NewTrail(frames, bins int) *Trail {
	binFrames := (frames + bins - 1) / bins
	return &Trail{peaks: make([]float32, (frames+binFrames-1)/binFrames), binFrames: int64(binFrames)}
}

// Add takes the next frames.
func (t *Trail) Add(samples []float32) {
	for len(samples) > 0 {
		peak, filled := &t.peaks[t.frames/t.binFrames%int64(len(t.peaks))], t.frames%t.binFrames
		if filled == 0 {
			*peak = 0
		}
		count := min(int64(len(samples)), t.binFrames-filled)
		*peak = planar.Raise(*peak, samples[:count])
		samples, t.frames = samples[count:], t.frames+count
	}
}

// Clear empties the trail.
func (t *Trail) Clear() {
	clear(t.peaks)
	t.frames = 0
}

// AppendTo appends the peaks, the oldest first. They fill from the left, and then scroll.
func (t *Trail) AppendTo(outline []float32) []float32 {
	begun, size := (t.frames+t.binFrames-1)/t.binFrames, int64(len(t.peaks))
	oldest := max(begun-size, 0) % size
	return append(append(outline, t.peaks[oldest:]...), t.peaks[:oldest]...)
}
