package analysis

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
)

// overlap is the number of hops in a window.
const overlap = 4

// stft takes spectra under a Hann window. Frame k is centred on k hops.
type stft struct {
	size, hop int
	*spectrum.Analyser
	power []float64
}

func newSTFT(size int) *stft {
	return &stft{size: size, hop: size / overlap, Analyser: spectrum.New(spectrum.Hann(size, 1)), power: make([]float64, size/2+1)}
}

// count is the number of frames, of which the last is at or past the sound's end.
func (s *stft) count(length int) int { return (length+s.hop-1)/s.hop + 1 }

// spectrum returns the bins around a sample. They are valid until the next call.
func (s *stft) spectrum(samples []float32, centre int) []complex128 {
	return s.Analyse(samples, centre-s.size/2)
}

// powers returns each bin's mean power over the channels, on a scale where a
// sine reads as its squared amplitude. It is never 0.
func (s *stft) powers(channels [][]float32, centre int) []float64 {
	scale := 16 / float64(s.size*s.size*len(channels))
	for bin := range s.power {
		s.power[bin] = 1e-30
	}
	for _, samples := range channels {
		for bin, value := range s.spectrum(samples, centre) {
			s.power[bin] += scale * spectrum.Power(value)
		}
	}
	return s.power
}

// rewrite changes a sound in place, spectrum by spectrum, for as long as edit
// returns true. It skips the frames that wanted refuses.
func (s *stft) rewrite(samples []float32, wanted func(frame int) bool, edit func(frame int, bins []complex128) bool) {
	// Changes wait here until no later frame reads their samples.
	changes, before := make([]float64, s.size), make([]complex128, len(s.Bins))
	scale := 1 / (1.5 * float64(s.size)) // squared Hann windows sum to 1.5
	for frame := -1; frame*s.hop-s.size/2 < len(samples); frame++ {
		if wanted(frame) {
			copy(before, s.spectrum(samples, frame*s.hop))
			if !edit(frame, s.Bins) {
				return
			}
			for bin := range before {
				s.Bins[bin] -= before[bin]
			}
			for i, change := range s.Inverse() {
				changes[i] += change * s.Window[i] * scale
			}
		}
		start := frame*s.hop - s.size/2
		for i := max(-start, 0); i < min(s.hop, len(samples)-start); i++ {
			samples[start+i] += float32(changes[i])
		}
		clear(changes[copy(changes, changes[s.hop:]):])
	}
}

// band returns the first and last bin of the rectangle.
func (j *job) band(s *stft) (low, high int) {
	binHz := j.rate / float64(s.size)
	low, high = int(j.Low/binHz), s.size/2
	if j.High != 0 {
		high = min(high, int(math.Ceil(j.High/binHz)))
	}
	return low, high
}
