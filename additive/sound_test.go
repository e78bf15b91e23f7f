package additive

import (
	"math"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

const (
	rate    = 48000
	tick    = 1440
	overlap = tick / 4
)

func configFor(t testing.TB, channels, partials int) Config {
	t.Helper()
	layout, err := granular.NewLayout(channels)
	if err != nil {
		t.Fatal(err)
	}
	return Config{Rate: rate, Layout: layout, Partials: partials, Particles: 2, Workers: 1}
}

func newSynth(t testing.TB, c Config) *Synth {
	t.Helper()
	s, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func silence(channels, frames int) [][]float32 {
	out := make([][]float32, channels)
	for channel := range out {
		out[channel] = make([]float32, frames)
	}
	return out
}

// play renders particles in blocks, to a little past the end of the last.
func play(t testing.TB, c Config, particles []Particle, block int) [][]float32 {
	t.Helper()
	s, last := newSynth(t, c), particles[len(particles)-1]
	frames := int(last.Onset) + last.Length + 10
	out, view := silence(c.Layout.Channels(), frames), make([][]float32, c.Layout.Channels())
	for frame := 0; frame < frames; frame += block {
		end := min(frame+block, frames)
		for ; len(particles) > 0 && particles[0].Onset < int64(end); particles = particles[1:] {
			s.Start(particles[0])
		}
		for channel := range view {
			view[channel] = out[channel][frame:end]
		}
		s.Mix(view, int64(frame))
	}
	return out
}

func crossfading(index, glide int, partials ...Partial) Particle {
	return Particle{
		Onset: int64(index) * tick, Length: tick + overlap, Glide: glide, Partials: partials,
		Envelope: granular.Envelope{Attack: overlap, Release: overlap},
	}
}

// melody is one full-scale partial that takes a frequency each tick.
func melody(glide int, frequencies ...float64) (particles []Particle) {
	for i, hz := range frequencies {
		particles = append(particles, crossfading(i, glide, Partial{Frequency: hz, Amplitude: 1}))
	}
	return particles
}

func eachKernel(t *testing.T, c Config, test func(t *testing.T, c Config)) {
	for _, c.Kernel = range simd.Available() {
		t.Run(c.Kernel.String(), func(t *testing.T) { test(t, c) })
	}
}

// worstError is the peak difference, in dBFS, from a sine whose phase in turns is given.
func worstError(sound []float32, from, to int, turnsAt func(frame float64) float64) float64 {
	worst := 0.0
	for i := from; i < to; i++ {
		worst = max(worst, math.Abs(float64(sound[i])-math.Sin(2*math.Pi*turnsAt(float64(i)))))
	}
	return 20 * math.Log10(worst)
}

func peak(sound []float32) float32 { return max(slices.Max(sound), -slices.Min(sound)) }

// testFrequencies sweeps the band, and dwells around multiples of 1500 Hz:
// there a row is a whole number of half turns, and the recurrence is weakest.
func testFrequencies() []float64 {
	frequencies := []float64{23999.9}
	for hz := 20.0; hz < rate/2; hz *= 1.2 {
		frequencies = append(frequencies, hz)
	}
	for offset := 0.0; offset < 12; offset += 0.37 {
		frequencies = append(frequencies, 1500+offset, 21000-offset)
	}
	return frequencies
}

func TestLoneSineStaysPureAcrossParticles(t *testing.T) {
	eachKernel(t, configFor(t, 1, 1), func(t *testing.T, c Config) {
		worst := math.Inf(-1)
		for i, hz := range testFrequencies() {
			ticks := 4
			if i == 20 {
				ticks = 200
			}
			sound := play(t, c, melody(i%2*tick, slices.Repeat([]float64{hz}, ticks)...), tick)[0]
			level := worstError(sound, overlap, ticks*tick, func(frame float64) float64 { return hz * frame / rate })
			if worst = max(worst, level); !(level < -90) {
				t.Errorf("%v Hz is off by %.1f dB", hz, level)
			}
		}
		t.Logf("worst peak error %.1f dB", worst)
	})
}

func TestGlideIsAnEvenBendInPhaseAtMidOverlap(t *testing.T) {
	eachKernel(t, configFor(t, 1, 1), func(t *testing.T, c Config) {
		for _, glide := range []float64{1, 100, 1111, 5000} {
			for _, hz := range [][2]float64{{440, 660}, {23900, 20}, {1000, 1000.01}} {
				turns := func(age float64) float64 {
					bending := min(age, glide)
					return (hz[0]*bending + (hz[1]-hz[0])/glide*bending*(bending-1)/2 + hz[1]*(age-bending)) / rate
				}
				offset := hz[0]*(tick+overlap/2)/rate - turns(overlap/2)
				sound := play(t, c, melody(int(glide), hz[:]...), 128)[0]
				level := worstError(sound, tick+overlap, 2*tick, func(frame float64) float64 { return offset + turns(frame-tick) })
				if !(level < -100) {
					t.Errorf("%v Hz over %v frames is off by %.1f dB", hz, glide, level)
				}
			}
		}
	})
}

func TestChangeOfFrequencyDoesNotDip(t *testing.T) {
	for hz := 2000.0; hz < 2040; hz += 3 {
		sound := play(t, configFor(t, 1, 1), melody(0, hz, hz+30), tick)[0]
		for frame := tick; frame < tick+overlap; frame += 24 {
			if level := peak(sound[frame : frame+24]); level < 0.95 {
				t.Fatalf("from %v Hz the level dips to %v", hz, level)
			}
		}
	}
}

func TestParticleFillsExactlyItsFrames(t *testing.T) {
	particle := Particle{Onset: 77, Length: 1001, Partials: []Partial{{}, {Frequency: 997, Amplitude: 1}}}
	sound := play(t, configFor(t, 1, 2), []Particle{particle}, 50)[0]
	if peak(sound[:77]) != 0 || sound[77] == 0 || sound[1077] == 0 || peak(sound[1078:]) != 0 {
		t.Errorf("the edges are %v and %v", sound[75:79], sound[1076:1080])
	}
}

func TestUnplayablePartialsAreSilentAndFree(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	partials := []Partial{
		{rate / 2, 1, 0}, {30000, 1, 0}, {inf, 1, 0}, {nan, 1, 0}, {0, 1, 0}, {-440, 1, 0},
		{440, 0, 0}, {440, nan, 0}, {440, inf, 0}, {440, 1e300, 0}, {440, 1e-40, 0},
	}
	s := newSynth(t, configFor(t, 2, len(partials)))
	s.Start(crossfading(0, 0, slices.Repeat([]Partial{{Frequency: 440}}, len(partials))...))
	s.Start(crossfading(1, tick, partials...))
	if size := s.playing[1].size; size != 0 {
		t.Errorf("%d oscillators run", size)
	}
	out := silence(2, 3*tick)
	if s.Mix(out, 0); peak(out[0]) != 0 || peak(out[1]) != 0 {
		t.Errorf("the peaks are %v and %v", peak(out[0]), peak(out[1]))
	}
}

func TestGlideNeverComesFromAboveNyquist(t *testing.T) {
	sound := play(t, configFor(t, 1, 1), melody(tick, 40000, 440), tick)[0]
	if level := worstError(sound, tick+overlap, 2*tick, func(frame float64) float64 { return 440 * (frame - tick) / rate }); !(level < -90) {
		t.Errorf("the second particle is %.1f dB from a steady 440 Hz", level)
	}
}

func TestLargeBankBeginsWithoutAPeak(t *testing.T) {
	for _, spacing := range []float64{0, 7.7, 20} {
		partials := make([]Partial, 1024)
		for i := range partials {
			partials[i] = Partial{Frequency: 100 + spacing*float64(i), Amplitude: 1}
		}
		// In phase they would reach 1024; noise of their power peaks near 90.
		if level := peak(play(t, configFor(t, 1, 1024), []Particle{{Length: 6400, Partials: partials}}, tick)[0]); level > 90 {
			t.Errorf("partials %v Hz apart peak at %v", spacing, level)
		}
	}
}

func TestEveryLayoutGetsEachPartialAtItsGains(t *testing.T) {
	const frames = 70
	partials := make([]Partial, 321)
	for i := range partials {
		partials[i] = Partial{Frequency: 50 + 61.3*float64(i), Amplitude: 0.02, Pan: float64(i*37%321)/160 - 1}
	}
	layouts := []*granular.Layout{granular.AmbiX()}
	for channels := 1; channels <= granular.MaxChannels; channels++ {
		layouts = append(layouts, configFor(t, channels, 1).Layout)
	}
	for _, layout := range layouts {
		want, gains := silence(layout.Channels(), frames+10), make([]float32, layout.Channels())
		for i, p := range partials {
			layout.Pan(gains, p.Pan)
			for frame := range frames {
				y := p.Amplitude * math.Cos(2*math.Pi*(float64(firstPhase(i))/0x1p64+p.Frequency*float64(frame)/rate))
				for channel, gain := range gains {
					want[channel][frame] += gain * float32(y)
				}
			}
		}
		c := Config{Rate: rate, Layout: layout, Partials: len(partials), Particles: 1}
		if off := difference(play(t, c, []Particle{{Length: frames, Partials: partials}}, tick), want); !(off < 1e-5) {
			t.Errorf("speakers at %v are off by %v", layout.Speakers(), off)
		}
	}
}

func difference(a, b [][]float32) (worst float64) {
	for channel := range a {
		for i := range a[channel] {
			worst = max(worst, math.Abs(float64(a[channel][i]-b[channel][i])))
		}
	}
	return worst
}
