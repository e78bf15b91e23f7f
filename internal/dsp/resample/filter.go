// Package resample changes a sound's rate with a windowed sinc.
//
// Every band-limited reader takes its weights from a [Filter]. Two have loops of
// their own: live input, whose speed changes from block to block, and grains,
// which read through vector kernels.
package resample

import (
	"math"

	"gonum.org/v1/gonum/blas/gonum"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

// Filter is a low-pass filter at the lower of two rates.
type Filter struct {
	Reach  float64 // frames to each side
	Cutoff float64 // at -6 dB, as a fraction of the rate
	// Window runs from -1 to 1.
	Window func(float64) float64
}

// Weight is that of a frame at a distance, under a window that ends reach frames
// away, when reading stride frames for each one made. stride is at least 1.
func (f Filter) Weight(distance, reach, stride float64) float64 {
	x := 2 * math.Pi * f.Cutoff * distance / stride
	weight := 2 * f.Cutoff / stride * f.Window(distance/reach)
	if x == 0 {
		return weight
	}
	return weight * math.Sin(x) / x
}

// Phases returns the weights of the frames around each of count+1 places, from
// one frame to the next inclusive. That frame is the last of the first half.
func (f Filter) Phases(count int, stride float64) [][]float32 {
	half := int(math.Ceil(f.Reach * stride))
	phases := planar.Make(count+1, 2*half)
	for phase, weights := range phases {
		for i := range weights {
			weights[i] = float32(f.Weight(float64(i+1-half)-float64(phase)/float64(count), float64(half), stride))
		}
	}
	return phases
}

// Kaiser returns Kaiser's window.
func Kaiser(beta float64) func(float64) float64 {
	peak := besselI0(beta)
	return func(x float64) float64 { return besselI0(beta*math.Sqrt(max(0, 1-x*x))) / peak }
}

// BlackmanHarris is the window of four terms.
func BlackmanHarris(x float64) float64 {
	return 0.35875 + 0.48829*math.Cos(math.Pi*x) + 0.14128*math.Cos(2*math.Pi*x) + 0.01168*math.Cos(3*math.Pi*x)
}

func besselI0(x float64) float64 {
	sum := 1.0
	for k, term := 1.0, 1.0; term > 1e-12*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

// Dot applies weights from frame first on, with silence around the samples.
func Dot(samples []float32, first int, weights []float32) float32 {
	from, to := max(first, 0), min(first+len(weights), len(samples))
	if from >= to {
		return 0
	}
	return gonum.Implementation{}.Sdot(to-from, samples[from:], 1, weights[from-first:], 1)
}
