package fidelity

import (
	"math"
	"testing"
)

const rate = 16000

// changed returns a sound whose frame i is made from the frames of another.
func changed(s Sound, frames int, at func(samples []float32, i int) float32) Sound {
	result := Sound{Rate: s.Rate}
	for _, samples := range s.Channels {
		made := make([]float32, frames)
		for i := range made {
			made[i] = at(samples, i)
		}
		result.Channels = append(result.Channels, made)
	}
	return result
}

func echoed(s Sound, seconds float64) Sound {
	return changed(s, s.Frames(), func(samples []float32, i int) float32 { return samples[i] + samples[max(0, i-int(seconds*rate))] })
}

func TestEachMeasureSeesItsFault(t *testing.T) {
	chord, drum, noise := Chord(rate), Drum(rate), Noise(rate)
	flat := changed(chord, chord.Frames(), func(samples []float32, i int) float32 { return samples[i*97/100] })
	dull := changed(drum, drum.Frames(), func(samples []float32, i int) float32 {
		return samples[i] * min(1, float32((i+rate/4)%(rate/2))/(0.02*rate))
	})
	louder := changed(noise, noise.Frames(), func(samples []float32, i int) float32 { return 2 * samples[i] })
	for _, c := range []struct {
		name                 string
		got, want, tolerance float64
	}{
		{"purity of a chord", Purity(chord, chord), 97, 3},
		{"purity of a chord half a semitone flat", Purity(chord, flat), 0, 10},
		{"peaks of a hit", MeasureHits(drum, drum, 1).Peaks, 1, 0},
		{"peaks of a doubled hit", MeasureHits(drum, echoed(drum, 0.04), 1).Peaks, 2, 0},
		{"rise of a hit", MeasureHits(drum, drum, 1).RiseMilliseconds, 0.5, 0.5},
		{"rise of a hit that fades in", MeasureHits(drum, dull, 1).RiseMilliseconds, 8, 4},
		{"periodicity of noise", Periodicity(noise), 0.05, 0.03},
		{"periodicity of noise with an echo", Periodicity(echoed(noise, 0.01)), 0.5, 0.05},
		{"correlation", Correlation(noise), 0.8, 0.01},
		{"distance of a sound from itself", SpectralDistance(noise, noise, 1), 0, 0.01},
		{"distance of a louder sound", SpectralDistance(noise, louder, 1), 6.02, 0.05},
	} {
		if !(math.Abs(c.got-c.want) <= c.tolerance) {
			t.Errorf("the %s is %.2f, want %g", c.name, c.got, c.want)
		}
	}
}
