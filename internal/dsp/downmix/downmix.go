// Package downmix folds any speaker layout to stereo, for a sound card or a video that has no more.
package downmix

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
)

// Stereo is the left and right gain of each channel of a layout.
type Stereo [][2]float32

// NewStereo pans each speaker, with equal power, by how far it stands to the side.
func NewStereo(layout *granular.Layout) Stereo {
	gains := make(Stereo, layout.Channels())
	speakers := layout.Speakers()
	if len(speakers) == 0 { // AmbiX: two cardioids, from W and Y
		gains[0], gains[1] = [2]float32{0.5, 0.5}, [2]float32{0.5, -0.5}
		return gains
	}
	widest := 1e-6
	for _, degrees := range speakers {
		widest = max(widest, math.Abs(math.Sin(degrees*math.Pi/180)))
	}
	const lowFrequency = 3 // the channel of 5.1 that has no angle
	for speaker, degrees := range speakers {
		channel := speaker
		if len(speakers) < len(gains) && speaker >= lowFrequency {
			channel++
		}
		right, left := math.Sincos((math.Sin(degrees*math.Pi/180)/widest + 1) * math.Pi / 4)
		gains[channel] = [2]float32{float32(left), float32(right)}
	}
	return gains
}

// Frame folds one frame of a block, and keeps it within full scale. [audio path]
func (s Stereo) Frame(block [][]float32, frame int) (left, right float32) {
	for channel, gain := range s {
		left += gain[0] * block[channel][frame]
		right += gain[1] * block[channel][frame]
	}
	return soften(left), soften(right)
}

// soften bends what lies above a knee, since the limiter has not seen the folded sum.
func soften(sample float32) float32 {
	const knee = 0.8
	over := math.Abs(float64(sample)) - knee
	if over <= 0 {
		return sample
	}
	return float32(math.Copysign(knee+(1-knee)*math.Tanh(over/(1-knee)), float64(sample)))
}
