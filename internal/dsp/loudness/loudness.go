// Package loudness measures integrated loudness, after ITU-R BS.1770-4.
package loudness

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// A gating block is four hops of 100 ms.
	hopSeconds, hopsInBlock = 0.1, 4
	// Blocks count if they pass the absolute gate, in LUFS, and the relative one, in LU from the mean of those.
	absoluteGate, relativeGate = -70, -10
	offset                     = -0.691
)

// The speakers of a WAVE channel mask that do not have a weight of 1.
const (
	lowFrequency = 0x8
	surround     = 0x10 | 0x20 | 0x100 | 0x200 | 0x400
)

// Meter takes a sound block by block. It keeps one number for each 100 ms.
type Meter struct {
	channels  []channel
	hopFrames int
	hops      []float64 // the weighted energy of each whole hop
	energy    float64   // of the hop under way
	frames    int       // likewise
}

type channel struct {
	weight          float64
	shelf, highpass biquad
}

type biquad struct{ b0, b1, b2, a1, a2, z1, z2 float64 }

func (f *biquad) next(x float64) float64 {
	y := f.b0*x + f.z1
	f.z1, f.z2 = f.b1*x-f.a1*y+f.z2, f.b2*x-f.a2*y
	return y
}

// kWeighting returns the standard's two filters, which it gives for 48 kHz, at any rate.
func kWeighting(rate float64) (shelf, highpass biquad) {
	section := func(hertz, q, high, middle, low float64) biquad {
		k := math.Tan(math.Pi * min(hertz/rate, 0.45))
		a0 := 1 + k/q + k*k
		return biquad{
			b0: (high + middle*k/q + low*k*k) / a0, b1: 2 * (low*k*k - high) / a0, b2: (high - middle*k/q + low*k*k) / a0,
			a1: 2 * (k*k - 1) / a0, a2: (1 - k/q + k*k) / a0,
		}
	}
	boost := math.Pow(10, 3.99984/20)
	shelf, highpass = section(1681.974, 0.707175, boost, math.Pow(boost, 0.499667), 1), section(38.1355, 0.500327, 1, 0, 0)
	highpass.b0, highpass.b1, highpass.b2 = 1, -2, 1
	return shelf, highpass
}

// NewMeter takes the WAVE channel mask of the speakers, or 0 to weigh all channels alike.
func NewMeter(rate, channels int, mask uint32) *Meter {
	m := &Meter{hopFrames: max(int(math.Round(hopSeconds*float64(rate))), 1)}
	shelf, highpass := kWeighting(float64(rate))
	for range channels {
		c, speaker := channel{1, shelf, highpass}, mask&-mask
		switch mask &^= speaker; {
		case speaker == lowFrequency:
			c.weight = 0
		case speaker&surround != 0:
			c.weight = 1.41
		}
		m.channels = append(m.channels, c)
	}
	return m
}

// Add takes the next block.
func (m *Meter) Add(block [][]float32) {
	for from := 0; from < len(block[0]); {
		to := min(len(block[0]), from+m.hopFrames-m.frames)
		for i, samples := range block {
			c, energy := m.channels[i], 0.0
			for _, sample := range samples[from:to] {
				y := c.highpass.next(c.shelf.next(float64(sample) + 1e-20)) // never subnormal
				energy += y * y
			}
			m.channels[i], m.energy = c, m.energy+c.weight*energy
		}
		if m.frames, from = m.frames+to-from, to; m.frames == m.hopFrames {
			m.hops, m.energy, m.frames = append(m.hops, m.energy), 0, 0
		}
	}
}

// LUFS returns the loudness so far, or minus infinity if nothing passes the
// gate. A sound shorter than one block is measured as a whole.
func (m *Meter) LUFS() float64 {
	var powers []float64
	for i := range len(m.hops) - hopsInBlock + 1 {
		powers = append(powers, floats.Sum(m.hops[i:i+hopsInBlock])/float64(hopsInBlock*m.hopFrames))
	}
	if powers == nil {
		powers = append(powers, (floats.Sum(m.hops)+m.energy)/float64(len(m.hops)*m.hopFrames+m.frames))
	}
	return meanAbove(powers, max(meanAbove(powers, absoluteGate)+relativeGate, absoluteGate))
}

func meanAbove(powers []float64, gate float64) float64 {
	least, sum, count := math.Pow(10, (gate-offset)/10), 0.0, 0.0
	for _, power := range powers {
		if power > least {
			sum, count = sum+power, count+1
		}
	}
	return offset + 10*math.Log10(sum/max(count, 1))
}
