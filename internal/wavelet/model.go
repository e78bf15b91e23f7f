package wavelet

import "math"

const (
	// poles is the order of the filter that carries the sound's colour.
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
		for i := 0; i+poles < len(samples); i++ {
			rest := float64(samples[i+poles])
			for j, past := range (*[poles]float32)(samples[i:]) {
				rest -= m.colour[j] * float64(past)
			}
			white[i] = float32(rest)
		}
		m.white = append(m.white, white)
	}
	return m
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
				sum := 0.0
				for i, sample := range block[lag:] {
					sum += sample * block[i]
				}
				lags[lag] += sum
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
