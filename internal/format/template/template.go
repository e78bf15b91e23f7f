// Package template is the parts of a recording that a scene plays, and their files.
package template

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
)

// Kind says what a template holds, and so how it is played.
type Kind string

// The kinds, as a file spells them.
const (
	Sines      Kind = "sines"      // Tracks
	Transient  Kind = "transient"  // Sound
	Background Kind = "background" // Sound, to learn a texture from
	Grains     Kind = "grains"     // Grains
)

// Template is one part of a recording.
type Template struct {
	Kind  Kind
	Onset float64 // seconds into the recording that it came from

	Hop    float64 // seconds from one point of a track to the next
	Tracks []Track
	Grains []Grain
	Sound  *soundfile.Sound
}

// Track is the course of one partial. Straight lines join its points.
type Track struct {
	Start      int       `toml:"start"` // hops from the template's beginning
	Hertz      []float32 `toml:"hz"`
	Amplitudes []float32 `toml:"amplitude"` // linear; one for each frequency
}

// End is the hop after the track's last point.
func (t Track) End() int { return t.Start + len(t.Hertz) }

// Energy is the sum of the squared amplitudes.
func (t Track) Energy() (energy float64) {
	for _, amplitude := range t.Amplitudes {
		energy += float64(amplitude) * float64(amplitude)
	}
	return energy
}

// MeanHertz is the mean frequency, weighted by energy.
func (t Track) MeanHertz() float64 {
	sum := 0.0
	for i, amplitude := range t.Amplitudes {
		sum += float64(t.Hertz[i]) * float64(amplitude) * float64(amplitude)
	}
	if sum == 0 {
		return float64(t.Hertz[0])
	}
	return sum / t.Energy()
}

// Grain is a Gabor grain: a sine under granular's Gaussian envelope.
type Grain struct {
	Onset, Length float64 // seconds
	Hertz         float64
	Amplitude     float64
	Phase         float64 // turns at the onset; 0 is a rising zero crossing
}

// Hops is the number of points from the beginning to the end of the last track.
func (t *Template) Hops() (hops int) {
	for _, track := range t.Tracks {
		hops = max(hops, track.End())
	}
	return hops
}

// Seconds is the template's length.
func (t *Template) Seconds() float64 {
	if t.Sound != nil {
		return float64(t.Sound.Frames()) / float64(t.Sound.Rate)
	}
	seconds := float64(max(t.Hops()-1, 0)) * t.Hop
	for _, grain := range t.Grains {
		seconds = max(seconds, grain.Onset+grain.Length)
	}
	return seconds
}

// Energy is the integral of the squared sound over its seconds, as a mean of the channels.
func (t *Template) Energy() (energy float64) {
	for _, track := range t.Tracks {
		energy += track.Energy() * t.Hop / 2
	}
	for _, grain := range t.Grains {
		energy += grain.Amplitude * grain.Amplitude * grain.Length * math.SqrtPi / 12
	}
	if t.Sound != nil {
		for _, samples := range t.Sound.Channels {
			for _, sample := range samples {
				energy += float64(sample*sample) / float64(t.Sound.Rate*len(t.Sound.Channels))
			}
		}
	}
	return energy
}

// Render returns the template as it is, to be heard or analysed again. Tracks
// and grains are rendered at rate, and a stored sound keeps its own.
func (t *Template) Render(rate int) *soundfile.Sound {
	if t.Sound != nil {
		return t.Sound
	}
	samples := make([]float32, int(math.Ceil(t.Seconds()*float64(rate)))+1)
	for _, track := range t.Tracks {
		track.addTo(samples, t.Hop, float64(rate))
	}
	for _, grain := range t.Grains {
		grain.addTo(samples, float64(rate))
	}
	return &soundfile.Sound{Rate: rate, Channels: [][]float32{samples}}
}

func (t Track) addTo(samples []float32, hop, rate float64) {
	phase := 0.0
	for frame := int(math.Ceil(float64(t.Start) * hop * rate)); frame < len(samples); frame++ {
		place := max(float64(frame)/(hop*rate)-float64(t.Start), 0)
		point := int(place)
		if point+1 >= len(t.Hertz) {
			return
		}
		between := func(values []float32) float64 {
			return float64(values[point]) + float64(values[point+1]-values[point])*(place-float64(point))
		}
		hz := between(t.Hertz)
		if hz < rate/2 {
			samples[frame] += float32(between(t.Amplitudes) * math.Sin(phase))
		}
		phase += 2 * math.Pi * hz / rate
	}
}

func (g Grain) addTo(samples []float32, rate float64) {
	samples = samples[int(math.Round(g.Onset*rate)):]
	length := int(math.Round(g.Length * rate))
	if length == 0 || g.Hertz >= rate/2 {
		return
	}
	envelope := make([]float32, min(length, len(samples)))
	granular.Envelope{Shape: granular.Gaussian}.Fill(envelope, 0, length)
	for i, gain := range envelope {
		samples[i] += gain * float32(g.Amplitude*math.Sin(2*math.Pi*(g.Phase+g.Hertz*float64(i)/rate)))
	}
}
