package stretch_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// rate is low to keep the tests quick.
const rate = 16000

// signal is a sound's value at a time in seconds.
type signal func(seconds float64) float64

func sine(hertz, amplitude float64) signal {
	return func(seconds float64) float64 { return amplitude * math.Sin(2*math.Pi*hertz*seconds+1) }
}

func noise(amplitude float64) signal {
	random := rand.New(rand.NewPCG(1, 2))
	return func(float64) float64 { return amplitude * (2*random.Float64() - 1) }
}

// scale is a note each quarter of a second, at 500, 1000, 1500 Hz and so on.
func scale(seconds float64) float64 { return sine(500*(1+math.Floor(4*seconds)), 0.2)(seconds) }

// noteAt returns which note of scale sounds at a time, from 0.
func noteAt(samples []float32, seconds float64) int {
	hertz, _ := measure.NewSpectrum(between(samples, seconds-0.04, seconds+0.04), rate).Strongest(100, rate)
	return int(math.Round(hertz/500)) - 1
}

func recording(soundRate int, seconds float64, channels ...signal) *soundfile.Sound {
	sound := &soundfile.Sound{Rate: soundRate}
	for _, channel := range channels {
		samples := make([]float32, int(seconds*float64(soundRate)))
		for i := range samples {
			samples[i] = float32(channel(float64(i) / float64(soundRate)))
		}
		sound.Channels = append(sound.Channels, samples)
	}
	return sound
}

func between(samples []float32, from, to float64) []float32 {
	return samples[int(from*rate):int(to*rate)]
}

func level(samples, reference []float32) float64 {
	return measure.Decibels(measure.RMS(samples) / measure.RMS(reference))
}

// centre is the mean frequency, by power, within a third of an octave of hertz.
func centre(samples []float32, hertz float64) float64 {
	spectrum := measure.NewSpectrum(samples, rate)
	var moment, power float64
	for bin := int(hertz / 1.26 / spectrum.BinHz); bin < int(hertz*1.26/spectrum.BinHz); bin++ {
		moment += spectrum.Bins[bin] * spectrum.Bins[bin] * float64(bin) * spectrum.BinHz
		power += spectrum.Bins[bin] * spectrum.Bins[bin]
	}
	return moment / power
}

// stretchPatch has the given keys of [stretch], and a grid that costs nothing.
func stretchPatch(t testing.TB, channels int, keys string) *patch.Patch {
	t.Helper()
	p, err := enginetest.Parse(t, "output.rate = 16000\ngrid = { width = 10, height = 10 }\n[stretch]\n"+keys).
		With(patch.Setting{Key: "output.channels", Value: patch.OutputChannels.Format(float64(channels))})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// start plays a patch with sound as its source, or as its live input.
func start(t testing.TB, p *patch.Patch, sound *soundfile.Sound) *engine.Engine {
	t.Helper()
	options := engine.Options{Sounds: engine.NewSounds(nil), Input: &microphone{sound: sound}}
	options.Workers = 1
	options.Sounds.Add(disk.Files, patch.StretchSource.Of(p), sound)
	return enginetest.Start(t, p, options)
}

// play returns the first seconds of a sound under the keys, in its own channels.
func play(t testing.TB, sound *soundfile.Sound, keys string, seconds float64) [][]float32 {
	t.Helper()
	return enginetest.Next(start(t, stretchPatch(t, len(sound.Channels), keys), sound), seconds)
}

// microphone plays a sound once.
type microphone struct {
	sound *soundfile.Sound
	frame int
}

func (m *microphone) Channels() int { return len(m.sound.Channels) }

func (m *microphone) Read(block [][]float32) {
	for c, samples := range block {
		clear(samples[copy(samples, m.sound.Channels[c][min(m.frame, m.sound.Frames()):]):])
	}
	m.frame += len(block[0])
}
