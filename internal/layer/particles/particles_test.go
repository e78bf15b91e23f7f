package particles_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const oneRegion = "output.channels = 1\ngrid.cols = 1\ngrid.rows = 1\nparticles.amplitudes = -6\n"

// record returns the first seconds of a patch and its particles.
func record(t *testing.T, text string, seconds float64) ([][]float32, []additive.Particle) {
	var particles []additive.Particle
	e := enginetest.Start(t, enginetest.Parse(t, text), engine.Options{OnParticle: func(_ *automaton.Tick, p additive.Particle) {
		p.Partials = slices.Clone(p.Partials)
		particles = append(particles, p)
	}})
	return enginetest.Next(e, seconds), particles
}

func TestConforms(t *testing.T) {
	enginetest.Conform(t, patch.Default(), 0.3, nil)
	enginetest.Conform(t, enginetest.Parse(t, "output.channels = 6\nparticles = { mapping = 'histogram', envelope = 'gaussian', amplitudes = -6 }"), 0.3, nil)
}

func TestALoneSineIsPureAcrossParticles(t *testing.T) {
	for _, setting := range []string{"", "output.rate = 44100\ngrid.tick = '7.3ms'", "grid.tick = { min = '20ms', max = '50ms' }", "particles.envelope = 'hann'", "particles.glide = 1"} {
		p := enginetest.Parse(t, oneRegion+"particles.frequencies = 997\n"+setting)
		rate := patch.OutputRate.Value(p)
		spectrum := measure.NewSpectrum(enginetest.Next(enginetest.Start(t, p, engine.Options{}), 0.7)[0][4800:], rate)
		hz, amplitude := spectrum.Strongest(0, rate)
		_, below := spectrum.Strongest(0, 975)
		_, above := spectrum.Strongest(1019, rate)
		if distortion := measure.Decibels(max(below, above) / amplitude); math.Abs(hz-997) > 0.01 || math.Abs(measure.Decibels(amplitude)+6) > 0.01 || distortion > -90 {
			t.Errorf("%q: %.3f Hz at %.2f dB, distortion %.1f dB", setting, hz, measure.Decibels(amplitude), distortion)
		}
	}
}

func TestPartialsAboveNyquistAreSilent(t *testing.T) {
	sound, particles := record(t, oneRegion+"particles.frequencies = 12000\nparticles.pitch = 12.5", 0.1)
	if peak := measure.Peak(sound[0]); peak != 0 || particles[0].Partials[0].Amplitude != 0 {
		t.Errorf("peak %v, partial %+v", peak, particles[0].Partials[0])
	}
}

func TestAParticleHasItsOnsetAndLength(t *testing.T) {
	sound := enginetest.Render(t, oneRegion+"grid.tick = '100ms'\nparticles.length = '10ms'", 0.3)[0]
	for tick := 1; tick < 3; tick++ {
		onset := tick * 4800
		if measure.Peak(sound[onset-4320:onset+1]) != 0 || measure.Peak(sound[onset+1:onset+3]) == 0 || measure.Peak(sound[onset+478:onset+480]) == 0 {
			t.Errorf("particle %d does not span frames %d to %d", tick, onset, onset+480)
		}
	}
}

func TestTheAutomatonDrivesLength(t *testing.T) {
	// With frequencies in equal steps, a region's frequency tells its level.
	_, particles := record(t, oneRegion+`
		grid.states = 3
		grid.k = 0
		particles.frequencies = [100, 200, 300]
		particles.length = { min = "100ms", max = "600ms", grid = 0 }`, 0.3)
	for _, particle := range particles {
		want := 4800 + 24000*(particle.Partials[0].Frequency-100)/200
		if math.Abs(float64(particle.Length)-want) > 2 {
			t.Errorf("length %d at %.2f Hz, want %.0f", particle.Length, particle.Partials[0].Frequency, want)
		}
	}
}

func TestEachRegionHasItsLevelPitchAndPlace(t *testing.T) {
	sound := enginetest.Render(t, `
		grid = { cols = 2, rows = 1 }
		particles = { frequencies = "A4", amplitudes = [-6, -20], transpose = [0, 12], pan = [-1, 1] }`, 0.3)
	for channel, want := range []string{"440.0 Hz, -6.0 dB", "880.0 Hz, -20.0 dB"} {
		hz, amplitude := measure.NewSpectrum(sound[channel][2400:], 48000).Strongest(0, 24000)
		if got := fmt.Sprintf("%.1f Hz, %.1f dB", hz, measure.Decibels(amplitude)); got != want {
			t.Errorf("channel %d has %s, want %s", channel, got, want)
		}
	}
}

func TestRegionsSoundWhereTheyAre(t *testing.T) {
	for speaker, amplitudes := range []string{"[0, -200, -200, -200]", "[-200, 0, -200, -200]", "[-200, -200, 0, -200]", "[-200, -200, -200, 0]"} {
		sound := enginetest.Render(t, "output = { layout = 'quad', gain = -6 }\ngrid = { cols = 2, rows = 2 }\nparticles.amplitudes = "+amplitudes, 0.05)
		for channel, samples := range sound {
			if loud := measure.Peak(samples) > 0.001; loud != (channel == speaker) {
				t.Errorf("region %d has peak %v on channel %d", speaker, measure.Peak(samples), channel)
			}
		}
	}
}

func TestHistogramPartialsShareOneAmplitude(t *testing.T) {
	_, particles := record(t, "particles = { mapping = 'histogram', amplitudes = 0 }", 0.2)
	for _, particle := range particles {
		sum := 0.0
		for _, partial := range particle.Partials {
			sum += partial.Amplitude
		}
		if len(particle.Partials) != 40 || math.Abs(sum-1) > 1e-9 {
			t.Fatalf("%d partials sum to %v", len(particle.Partials), sum)
		}
	}
}

func TestSnapKeepsToTheScale(t *testing.T) {
	_, particles := record(t, "particles = { snap = true, frequencies = { from = 100, to = 1600, scale = [1200] } }", 0.2)
	for _, particle := range particles {
		for _, partial := range particle.Partials {
			if !slices.Contains([]float64{100, 200, 400, 800, 1600}, partial.Frequency) {
				t.Fatalf("%v Hz is no octave of 100", partial.Frequency)
			}
		}
	}
}
