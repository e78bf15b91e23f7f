package explore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
)

const (
	// A texture is measured in short windows, which tell drops from noise.
	textureWindow, textureHop = 256, 128
	textureBands              = 7
)

var (
	// textureEdges are the bands' first bins and the end: octaves from 94 Hz.
	textureEdges = [textureBands + 1]int{1, 2, 4, 8, 16, 32, 64, 128}
	// textureLags are the times over which an envelope is compared with itself, in hops: 5 ms to 1.4 s.
	textureLags = [...]int{1, 2, 4, 16, 64, 256}
)

// Texture is statistics of a sound's envelope in each octave, after McDermott and Simoncelli.
type Texture [textureBands]BandTexture

// BandTexture is one octave of a Texture.
type BandTexture struct {
	Level float64 `json:"level"` // dB, from that of all bands
	// Spread is the deviation of the envelope in dB, and Skew how far that leans to loud moments.
	Spread float64 `json:"spread"`
	Skew   float64 `json:"skew"`
	// Ringing is how far, in dB, the band's power lies in few of its bins at a time.
	Ringing float64 `json:"ringing"`
	// Kurtosis is the base-2 logarithm of the waveform's: 1.6 for noise, and more for single drops and clicks.
	Kurtosis float64 `json:"kurtosis"`
	// Coupling is the envelope's correlation with that of the band below.
	Coupling float64 `json:"coupling"`
	// Modulation is its correlation with itself after each of textureLags.
	Modulation [len(textureLags)]float64 `json:"modulation"`
}

// distance adds about 1 for each plain difference: 8 dB in the levels, 2 dB in spread or ringing,
// half an octave of kurtosis, 0.25 in a correlation.
func (t *Texture) distance(other *Texture) (sum float64) {
	for band, a := range t {
		b := other[band]
		// The envelope of a band that is hardly heard in either says little.
		heard := min(max(1+(max(a.Level, b.Level)+20)/30, 0.1), 1)
		sum += math.Abs(a.Level-b.Level)/8 + heard*(math.Abs(a.Spread-b.Spread)/2+math.Abs(a.Skew-b.Skew)/2+
			math.Abs(a.Ringing-b.Ringing)/2+math.Abs(a.Kurtosis-b.Kurtosis)/0.5+math.Abs(a.Coupling-b.Coupling)/0.5+
			floats.Distance(a.Modulation[:], b.Modulation[:], 1)/(0.25*float64(len(textureLags))))
	}
	return sum / textureBands
}

// textureOf takes a sound that is not silent.
func textureOf(samples []float32) *Texture {
	var (
		t         Texture
		envelopes [textureBands][]float64 // dB
		powers    [textureBands]float64
	)
	analyser, count := spectrum.New(spectrum.Hann(textureWindow, 4.0/textureWindow)), max(len(samples)/textureHop-1, 2)
	floor := 1e-7 * math.Pow(measure.RMS(samples), 2)
	for frame := range count {
		bins := analyser.Analyse(samples, frame*textureHop)
		for band := range t {
			own, power, amplitude := bins[textureEdges[band]:textureEdges[band+1]], floor, math.Sqrt(floor)
			for _, bin := range own {
				power, amplitude = power+spectrum.Power(bin), amplitude+math.Sqrt(spectrum.Power(bin))
			}
			envelopes[band], powers[band] = append(envelopes[band], 10*math.Log10(power)), powers[band]+power
			t[band].Ringing += power * float64(len(own)) / (amplitude * amplitude) / float64(count)
		}
	}
	for band, envelope := range envelopes {
		b := &t[band]
		b.Level, b.Ringing = 10*math.Log10(powers[band]/floats.Sum(powers[:])), 10*math.Log10(b.Ringing)
		b.Spread, b.Skew = stat.StdDev(envelope, nil), finite(stat.Skew(envelope, nil))
		if band > 0 {
			b.Coupling = finite(stat.Correlation(envelope, envelopes[band-1], nil))
		}
		for i, lag := range textureLags {
			if 2*lag < count {
				b.Modulation[i] = finite(stat.Correlation(envelope[lag:], envelope[:count-lag], nil))
			}
		}
	}
	t.measureKurtosis(samples)
	return &t
}

// measureKurtosis splits off one octave after another, from the top, by Haar's wavelet.
func (t *Texture) measureKurtosis(samples []float32) {
	rest := slices.Clone(samples)
	for band := textureBands - 1; band >= 0; band-- {
		var second, fourth float64
		for i := range len(rest) / 2 {
			detail := float64(rest[2*i] - rest[2*i+1])
			rest[i] = (rest[2*i] + rest[2*i+1]) / 2
			second, fourth = second+detail*detail, fourth+detail*detail*detail*detail
		}
		rest = rest[:len(rest)/2]
		t[band].Kurtosis = finite(math.Log2(fourth * float64(len(rest)) / (second * second)))
	}
}

// finite is 0 for a statistic that a steady envelope does not have.
func finite(x float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return x
}
