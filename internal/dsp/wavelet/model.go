package wavelet

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// poles is the order of the filter that carries the sound's colour; a multiple of 4.
	poles = 48
	// colourBlock and colourBlocks bound the sound from which the colour is measured.
	colourBlock, colourBlocks = 4096, 128
)

// Model is a sound that is ready to be learned. It never changes, so textures may share one.
//
// It holds the sound whitened. Moving a wavelet uncovers aliases that its
// neighbours had cancelled, and in a steep spectrum those of a loud octave
// would bury a quiet one.
type Model struct {
	white  [][]float32
	colour [poles]float64 // predicts a sample from those before it, the oldest first
}

// NewModel prepares channels of one length, which is not 0.
func NewModel(channels [][]float32) *Model {
	m := &Model{colour: predictor(autocorrelation(channels))}
	for _, samples := range channels {
		// The first frames have no past to be predicted from.
		skip := min(poles, len(samples)-1)
		white := make([]float32, len(samples)-skip)
		var memory filter
		for _, sample := range samples[:skip] {
			memory.remember(float64(sample))
		}
		for i := 0; i+poles < len(samples); i++ {
			white[i] = float32(memory.whiten(float64(samples[i+poles]), &m.colour))
		}
		m.white = append(m.white, white)
	}
	return m
}

// filter is the memory of a predictor. It holds the last samples twice over, so that they can be read in one run.
type filter struct {
	past   [2 * poles]float64
	oldest int
}

func (f *filter) predict(weights *[poles]float64) float64 {
	past := (*[poles]float64)(f.past[f.oldest:])
	var a, b, c, d float64 // four sums, so that none waits for another
	for i := 0; i < poles-3; i += 4 {
		a, b, c, d = a+weights[i]*past[i], b+weights[i+1]*past[i+1], c+weights[i+2]*past[i+2], d+weights[i+3]*past[i+3]
	}
	return a + b + c + d
}

func (f *filter) remember(sample float64) {
	f.past[f.oldest], f.past[f.oldest+poles] = sample, sample
	f.oldest = (f.oldest + 1) % poles
}

// whiten returns what could not be predicted of a sample.
func (f *filter) whiten(sample float64, weights *[poles]float64) float64 {
	rest := sample - f.predict(weights)
	f.remember(sample)
	return rest
}

// colour is the inverse of whiten.
func (f *filter) colour(rest float64, weights *[poles]float64) float64 {
	// The offset keeps a decay into silence clear of subnormal numbers.
	sample := rest + 1e-25 + f.predict(weights)
	f.remember(sample)
	return sample
}

// Channels counts the channels.
func (m *Model) Channels() int { return len(m.white) }

// autocorrelation sums over windowed blocks from all through the sound.
func autocorrelation(channels [][]float32) (lags [poles + 1]float64) {
	frames := len(channels[0])
	window, block := make([]float64, min(colourBlock, frames)), make([]float64, min(colourBlock, frames))
	for i := range window {
		window[i] = math.Sin(math.Pi * (float64(i) + 0.5) / float64(len(window)))
	}
	for _, samples := range channels {
		for from := 0; from+len(block) <= frames; from += max(colourBlock/2, frames/colourBlocks) {
			for i := range block {
				block[i] = float64(samples[from+i]) * window[i] * window[i]
			}
			for lag := range min(len(lags), len(block)) {
				lags[lag] += floats.Dot(block[lag:], block[:len(block)-lag])
			}
		}
	}
	return lags
}

// predictor is the Levinson-Durbin recursion. A floor of -90 dB keeps the filter stable.
func predictor(lags [poles + 1]float64) (oldestFirst [poles]float64) {
	var weights [poles]float64
	unexplained := lags[0]*(1+1e-9) + 1e-30
	for order := range poles {
		reflection := lags[order+1]
		for i := range order {
			reflection -= weights[i] * lags[order-i]
		}
		reflection /= unexplained
		before := weights
		for i := range order {
			weights[i] -= reflection * before[order-1-i]
		}
		weights[order] = reflection
		unexplained *= 1 - reflection*reflection
	}
	for i, weight := range weights {
		oldestFirst[poles-1-i] = weight
	}
	return oldestFirst
}
