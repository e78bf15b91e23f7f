package engine

import (
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/resample"
	"github.com/chaosynth/chaosynth/internal/layer"
)

const (
	// oversampling misses a peak by at most 0.17 dB.
	oversampling = 8
	// truePeakReach is the frames to each side that the interpolation reads, if the look-ahead allows.
	truePeakReach = 32
)

// truePeakMeter finds the peaks of the waveform between its samples.
type truePeakMeter struct {
	reach  int
	phases [][]float32 // the weights for each place between two frames
	// overshoot is the most by which an interpolation can exceed the samples that it reads.
	overshoot float32
	samples   []float32
	peaks     []float32
}

func newTruePeakMeter(reach int) truePeakMeter {
	filter := resample.Filter{Reach: float64(reach), Cutoff: 0.5, Window: resample.Kaiser(4)}
	m := truePeakMeter{
		reach: reach, phases: filter.Phases(oversampling, 1)[:oversampling],
		samples: make([]float32, 0, 2*reach+layer.MaxBlock), peaks: make([]float32, layer.MaxBlock),
	}
	for _, weights := range m.phases {
		var sum float32
		for _, weight := range weights {
			sum += max(weight, -weight)
		}
		m.overshoot = max(m.overshoot, sum)
	}
	return m
}

// measure returns, for each frame of a block, the peak of all channels from reach
// frames earlier up to the next. past has the frames before the block.
// Peaks that are under floor may read lower.
func (m *truePeakMeter) measure(past, block [][]float32, floor float32) []float32 {
	peaks, taps := m.peaks[:len(block[0])], 2*m.reach
	clear(peaks)
	for channel, before := range past {
		samples := append(append(m.samples, before[len(before)-taps+1:]...), block[channel]...)
		if planar.Peak(samples)*m.overshoot < floor {
			continue
		}
		for i := range peaks {
			for _, weights := range m.phases {
				value := resample.Dot(samples, i, weights)
				peaks[i] = max(peaks[i], value, -value)
			}
		}
	}
	return peaks
}
