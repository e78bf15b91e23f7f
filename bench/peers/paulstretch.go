package main

import (
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
	"github.com/chaosynth/chaosynth/internal/dsp/fidelity"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

// paulstretch follows the method of Nasca Octavian Paul's paulstretch_stereo.py, which Debian does not
// package: windows of a quarter second that overlap by half, with new random phases for each channel.
// Unlike that script it centres each window on its time, and restores the level, so as to be compared fairly.
func paulstretch(sound fidelity.Sound, factor float64) fidelity.Sound {
	length := int(0.25*sound.Rate) &^ 1
	size := 1 << bits.Len(uint(length))
	transform, samples, bins, window := fft.New(size), make([]float64, size), make([]complex128, size/2+1), make([]float64, length)
	var power float64
	for i := range window {
		x := 2*float64(i)/float64(length-1) - 1
		window[i] = math.Pow(1-x*x, 1.25)
		power += window[i] * window[i]
	}
	gain := 1 / math.Sqrt(power/float64(size)*2*power/float64(length)) / float64(size)
	result := fidelity.Sound{Channels: planar.Make(len(sound.Channels), int(factor*float64(sound.Frames()))), Rate: sound.Rate}
	random := rand.New(rand.NewPCG(1, 1))
	for channel, out := range result.Channels {
		for centre := 0; centre < len(out)+length/2; centre += length / 2 {
			clear(samples)
			first := int(float64(centre)/factor) - length/2
			for i := max(0, -first); i < min(length, sound.Frames()-first); i++ {
				samples[i] = float64(sound.Channels[channel][first+i]) * window[i]
			}
			for k, bin := range transform.Forward(bins, samples) {
				bins[k] = cmplx.Rect(cmplx.Abs(bin), 2*math.Pi*random.Float64())
			}
			transform.Inverse(samples, bins)
			first = centre - length/2
			for i := max(0, -first); i < min(length, len(out)-first); i++ {
				out[first+i] += float32(samples[i] * window[i] * gain)
			}
		}
	}
	return result
}
