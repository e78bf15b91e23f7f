package stretch

import "github.com/chaosynth/chaosynth/internal/dsp/planar"

// peaks is the largest sample of each step of a sound. For a delay line it
// holds only the latest.
type peaks struct {
	values  []float32 // a ring
	count   int64
	loudest float32
}

func newPeaks(frames int) *peaks {
	return &peaks{values: make([]float32, (frames+stepFrames-1)/stepFrames)}
}

func peaksOf(sound [][]float32) *peaks {
	frames := len(sound[0])
	p := newPeaks(frames)
	for from := 0; from < frames; from += stepFrames {
		p.add(peakOf(sound, from, min(from+stepFrames, frames)))
	}
	return p
}

func peakOf(sound [][]float32, from, to int) (peak float32) {
	for _, samples := range sound {
		peak = max(peak, planar.Peak(samples[from:to]))
	}
	return peak
}

func (p *peaks) add(peak float32) {
	p.values[p.count%int64(len(p.values))] = peak
	p.count, p.loudest = p.count+1, max(p.loudest, peak)
}

// ofBlock cuts the sound into blocks of about blockFrames, and returns the peak
// of the one that holds a position, or if late of the one before. What is not
// held counts as silence.
func (p *peaks) ofBlock(position, blockFrames float64, late bool) float64 {
	steps, held := max(1, int64(blockFrames/stepFrames+0.5)), int64(len(p.values))
	first := int64(position) / stepFrames / steps * steps
	if late {
		first -= steps
	}
	var peak float32
	for i := max(first, p.count-held, 0); i < min(first+steps, p.count); i++ {
		peak = max(peak, p.values[i%held])
	}
	return float64(peak)
}
