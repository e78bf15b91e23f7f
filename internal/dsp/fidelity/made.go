package fidelity

import (
	"math"
	"math/rand/v2"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

// Make returns a stereo sound from its value at each time in seconds.
func Make(rate, seconds float64, at func(seconds float64) (left, right float64)) Sound {
	s := Sound{planar.Make(2, int(rate*seconds)), rate}
	for i := range s.Frames() {
		left, right := at(float64(i) / rate)
		s.Channels[0][i], s.Channels[1][i] = float32(left), float32(right)
	}
	return s
}

// Excerpt returns a copy of a sound's first seconds. It fades out, since a cut would be a click.
func (s Sound) Excerpt(seconds float64) Sound {
	const fadeSeconds = 0.1
	excerpt := Sound{planar.Make(len(s.Channels), min(s.Frames(), int(seconds*s.Rate))), s.Rate}
	for channel, samples := range excerpt.Channels {
		for i := range samples {
			samples[i] = s.Channels[channel][i] * fade.Ease(float32(min(1, float64(len(samples)-i)/(fadeSeconds*s.Rate))))
		}
	}
	return excerpt
}

// Chord is four plucked strings of six partials, 2 s long, each in its own place.
func Chord(rate float64) Sound {
	return Make(rate, 2, func(seconds float64) (left, right float64) {
		for i, hertz := range []float64{110, 164.8, 277.2, 392} {
			for partial := 1.0; partial <= 6; partial++ {
				value := 0.08 / partial * math.Exp(-seconds*(0.6+0.3*partial)) * math.Sin(2*math.Pi*hertz*partial*seconds)
				left, right = left+value*(1-0.2*float64(i)), right+value*(0.4+0.2*float64(i))
			}
		}
		return left, right
	}).Excerpt(2)
}

// Drum is four hits of noise and a short tone, at 0.25 s and each half second after.
func Drum(rate float64) Sound {
	random := rand.New(rand.NewPCG(1, 1))
	return Make(rate, 2, func(seconds float64) (left, right float64) {
		since := math.Mod(seconds+0.25, 0.5)
		middle, side := 0.15*random.NormFloat64()+0.15*math.Sin(2*math.Pi*190*since), 0.04*random.NormFloat64()
		return (middle + side) * math.Exp(-since/0.02), (middle - side) * math.Exp(-since/0.02)
	})
}

// Noise is 2 s of white noise whose channels have a correlation of 0.8.
func Noise(rate float64) Sound {
	random := rand.New(rand.NewPCG(2, 2))
	return Make(rate, 2, func(float64) (left, right float64) {
		middle, side := 0.09*random.NormFloat64(), 0.03*random.NormFloat64()
		return middle + side, middle - side
	})
}

// Mix is Chord with Drum over it.
func Mix(rate float64) Sound {
	s := Chord(rate)
	planar.Add(s.Channels, Drum(rate).Channels, 0)
	return s
}
