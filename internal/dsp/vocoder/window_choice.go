package vocoder

import "math"

// The best window for a sound is the one under which its spectra are sparsest: long for a chord,
// and short for a drum or a bird. All windows see the same energy, so the one with the
// least sum of magnitudes has it in the fewest bins. That sum is called the spread here.

// spreadBias settles near ties, as in steady noise, for the windows in the middle.
var spreadBias = [windowCount]float32{1.04, 1.02, 1, 1.03}

// spreadWeights makes the spreads of all windows equal for steady noise. Low frequencies
// count for more, since they have few bins and suffer most from a window that is too short.
func spreadWeights(t *transform, rate float64) []float32 {
	const cornerHertz = 200
	weights := make([]float32, t.bins)
	for k := range weights {
		hertz := float64(k) * rate / float64(t.size)
		weights[k] = float32(math.Sqrt(float64(t.size)) / math.Sqrt(cornerHertz+hertz))
	}
	weights[0] /= 2 // it has half the width
	return weights
}

// measureSection measures the next section, and chooses the window of the one before it.
func (g *guide) measureSection() {
	s := g.survey
	copy(s.spreads[:], s.spreads[1:])
	for i, t := range s.windows {
		var spread float32
		for from := int64(0); from < g.sectionFrames; from += int64(t.size / 2) {
			t.measure(s.power[:t.bins], s.spectrum, g.source, g.measured*g.sectionFrames+from+int64(t.size/4))
			for _, sum := range loops.sumRoots(s.power[:t.bins], s.weights[i]) {
				spread += sum
			}
		}
		s.spreads[2][i] = spread
	}
	power, section := s.power[:g.sectionFrames], g.section(g.measured) // under the longest window
	section.colour, section.holdsTone = colourOf(power), holdsTone(power, s.peakAges)
	if g.measured++; g.measured == 1 {
		return
	}
	best, least := 0, float32(math.Inf(1))
	for i, bias := range spreadBias {
		if spread := bias * (s.spreads[0][i] + s.spreads[1][i] + s.spreads[2][i]); spread <= least {
			best, least = i, spread
		}
	}
	g.section(g.chosen).window = uint8(best)
	g.chosen++
}
