// Package fidelity measures how much of a sound survives a stretch, and makes sounds to try that on.
// Tests and the benchmark beside other stretchers share it. It shares no analysis with the stretchers.
package fidelity

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

// Sound is samples by channel, and their rate.
type Sound struct {
	Channels [][]float32
	Rate     float64
}

// Frames is the length.
func (s Sound) Frames() int { return len(s.Channels[0]) }

// sizeNear returns the power of two from one to two times some seconds.
func (s Sound) sizeNear(seconds float64) int { return 1 << bits.Len(uint(seconds*s.Rate)) }

// eachSpectrum visits the power of all channels under a Hann window around frame 0, hop, 2·hop and so on.
func (s Sound) eachSpectrum(size, hop int, visit func(power []float64)) {
	transform, samples, window := fft.New(size), make([]float64, size), make([]float64, size)
	bins, power := make([]complex128, size/2+1), make([]float64, size/2+1)
	for i := range window {
		window[i] = math.Pow(math.Sin(math.Pi*float64(i)/float64(size)), 2)
	}
	for first := -size / 2; first < s.Frames()-size/2; first += hop {
		clear(power)
		for _, channel := range s.Channels {
			clear(samples)
			for i := max(0, -first); i < min(size, len(channel)-first); i++ {
				samples[i] = float64(channel[first+i]) * window[i]
			}
			for k, bin := range transform.Forward(bins, samples) {
				power[k] += real(bin)*real(bin) + imag(bin)*imag(bin)
			}
		}
		visit(power)
	}
}

// meanSpectrum has bins of 1.4 Hz or less.
func (s Sound) meanSpectrum() []float64 {
	size := s.sizeNear(0.7)
	sum := make([]float64, size/2+1)
	s.eachSpectrum(size, size/3, func(power []float64) {
		for k, p := range power {
			sum[k] += p
		}
	})
	return sum
}

// Purity is the percentage of a result's energy that lies within 20 cents of the source's 24 strongest partials.
func Purity(source, result Sound) float64 {
	const partials, cents = 24, 20
	spectrum := source.meanSpectrum()
	var peaks []int
	for k := 2; k < len(spectrum)-2; k++ {
		if spectrum[k] > 0 && spectrum[k] == slices.Max(spectrum[k-2:k+3]) {
			peaks = append(peaks, k)
		}
	}
	slices.SortFunc(peaks, func(a, b int) int { return cmp.Compare(spectrum[b], spectrum[a]) })
	peaks = peaks[:min(partials, len(peaks))]
	var near, all float64
	for k, power := range result.meanSpectrum() {
		all += power
		if slices.ContainsFunc(peaks, func(peak int) bool { return math.Abs(1200*math.Log2(float64(k)/float64(peak))) <= cents }) {
			near += power
		}
	}
	return 100 * near / all
}

// Periodicity is the highest autocorrelation of the sound's slope at lags from 5 to 100 ms,
// as a mean over pieces of about a third of a second. It is near 0 for noise, and 1 for a tone.
func Periodicity(s Sound) float64 {
	size, samples := s.sizeNear(0.25), s.Channels[0]
	transform, padded, bins := fft.New(2*size), make([]float64, 2*size), make([]complex128, size+1)
	var sum, pieces float64
	for first := 1; first+size <= len(samples); first += size {
		clear(padded)
		for i := range size {
			padded[i] = float64(samples[first+i] - samples[first+i-1])
		}
		for k, bin := range transform.Forward(bins, padded) {
			bins[k] = complex(real(bin)*real(bin)+imag(bin)*imag(bin), 0)
		}
		if lags := transform.Inverse(padded, bins); lags[0] > 0 {
			sum, pieces = sum+slices.Max(lags[int(0.005*s.Rate):int(0.1*s.Rate)])/lags[0], pieces+1
		}
	}
	return sum / pieces
}

// Correlation is that of the first two channels.
func Correlation(s Sound) float64 {
	var left, right, both float64
	for i, l := range s.Channels[0] {
		l, r := float64(l), float64(s.Channels[1][i])
		left, right, both = left+l*l, right+r*r, both+l*r
	}
	return both / math.Sqrt(left*right)
}

// SpectralDistance is the log-spectral distance in decibels between a source and a result that is factor
// times as long. It compares third octaves from 80 Hz up, in each 46 ms or so of the source and the
// part of the result that stands for it. Levels more than 60 dB below the source's highest count as that.
func SpectralDistance(source, result Sound, factor float64) float64 {
	const hops = 4 // in a window
	size := source.sizeNear(0.03)
	wanted, got := source.thirdOctaves(size, size/hops), result.thirdOctaves(size, size/hops)
	var floor float64
	for _, bands := range wanted {
		floor = max(floor, 1e-6*slices.Max(bands))
	}
	// A window of the result, moved over this reach, covers as much of the sound as one of the source.
	reach := hops / 2 * math.Sqrt(max(factor*factor-1, 0.01))
	var sum float64
	for frame, bands := range wanted {
		centre, squares := float64(frame)*factor, 0.0
		for band, power := range bands {
			var mean, weights float64
			for i := int(math.Floor(centre - reach)); i <= int(math.Ceil(centre+reach)); i++ {
				weight := math.Pow(math.Cos(math.Pi/2*min(math.Abs(float64(i)-centre)/reach, 0.99)), 4)
				if weights += weight; i >= 0 && i < len(got) {
					mean += weight * got[i][band]
				}
			}
			squares += math.Pow(10*math.Log10(max(mean/weights, floor)/max(power, floor)), 2)
		}
		sum += math.Sqrt(squares / float64(len(bands)))
	}
	return sum / float64(len(wanted))
}

// thirdOctaves returns the power in each band of each window. Bands are at least two bins wide.
func (s Sound) thirdOctaves(size, hop int) (frames [][]float64) {
	binHertz := s.Rate / float64(size)
	s.eachSpectrum(size, hop, func(power []float64) {
		var bands []float64
		for from, to := int(80/binHertz), 0; float64(from)*binHertz < min(16000, 0.35*s.Rate); from = to {
			to = min(max(from+2, int(float64(from)*math.Cbrt(2))), len(power))
			var sum float64
			for _, p := range power[from:to] {
				sum += p
			}
			bands = append(bands, sum)
		}
		frames = append(frames, bands)
	})
	return frames
}
