package granular

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

func tone(hertz, rate float64, frames int) *Source {
	samples := make([]float32, frames)
	for i := range samples {
		samples[i] = float32(math.Sin(2 * math.Pi * hertz * float64(i) / rate))
	}
	return must(NewSource([][]float32{samples}, rate))
}

// amplitudeAt measures one frequency through a Hann window.
func amplitudeAt(samples []float32, hertz float64) float64 {
	var sum complex128
	for i, sample := range samples {
		sum += cmplx.Rect(float64(sample)*hann(float64(i)/float64(len(samples))), 2*math.Pi*hertz*float64(i)/testRate)
	}
	return 4 * cmplx.Abs(sum) / float64(len(samples))
}

func decibels(gain float64) float64 { return 20 * math.Log10(gain) }

func peakOf(samples []float32) float64 {
	return float64(max(slices.Max(samples), -slices.Min(samples)))
}

// flat is a grain with a gain of 1 from its second frame to its last.
func flat(source *Source, length float64) Grain {
	return Grain{Source: source, Length: length, Speed: 1, Contour: Contour{Attack: 1e-9}, Gains: [MaxChannels]float32{1, 1, 1, 1}}
}

func steady() Grain {
	g := flat(must(NewSource([][]float32{{1}}, testRate)), 1000)
	g.Loop = true
	return g
}

func solo(t *testing.T, kernel Kernel, g Grain, frames int) []float32 {
	return play(openPool(t, PoolConfig{Channels: 1, Limit: 1, Kernel: kernel}), []Grain{g}, frames, 700)[0]
}

func TestGrainsReadTheRightPlace(t *testing.T) {
	const hertz, rate = 300, 44100
	source := tone(hertz, rate, 147*20)
	for _, kernel := range simd.Available() {
		for interpolation, within := range map[Interpolation]float64{TwoPoint: 3e-4, Cubic: 5e-6, BandLimited: 1e-4} {
			for _, speed := range []float64{1, -1, 0.37, 1.9, -1.97, 7.3} {
				g := flat(source, 800)
				g.Onset, g.Position, g.Speed, g.Interpolation, g.Loop = 0.3, 3e9+0.25, speed*(1+1e-3), interpolation, true
				step := math.Round(g.Speed*rate/testRate*wholeFrame) / wholeFrame
				for i, got := range solo(t, kernel, g, 800)[1:] {
					want := math.Sin(2 * math.Pi * hertz / rate * (math.Mod(g.Position, 147) + (float64(i)+0.7)*step))
					if math.Abs(float64(got)-want) > within {
						t.Fatalf("%v, interpolation %d, speed %v: frame %d is %v, want %v", kernel, interpolation, speed, i+1, got, want)
					}
				}
			}
		}
	}
}

func TestBandLimitedGrainsDoNotAliasTwoOctavesUp(t *testing.T) {
	worst := map[Interpolation]float64{}
	for hertz := 6600.0; hertz < 24000; hertz += 1130 {
		for _, interpolation := range []Interpolation{Cubic, BandLimited} {
			g := flat(tone(hertz, testRate, 3000), 600)
			g.Position, g.Speed, g.Interpolation = 200.3, 3.999, interpolation
			worst[interpolation] = max(worst[interpolation], peakOf(solo(t, Auto, g, 600)))
		}
	}
	t.Logf("aliases: %.1f dB band-limited, %.1f dB cubic", decibels(worst[BandLimited]), decibels(worst[Cubic]))
	if decibels(worst[BandLimited]) > -80 || decibels(worst[Cubic]) < -1 {
		t.Error("want under -80 dB band-limited, and cubic to show that the test provokes aliases")
	}
	g := flat(tone(4500, testRate, 5000), 1000)
	g.Position, g.Speed, g.Interpolation = 200, 4, BandLimited
	if level := decibels(amplitudeAt(solo(t, Auto, g, 1000), 18000)); math.Abs(level) > 0.1 {
		t.Errorf("18 kHz comes through at %.2f dB", level)
	}
}

func TestSineIsPure(t *testing.T) {
	for _, kernel := range simd.Available() {
		g := flat(Sine(375), 500)
		g.Speed, g.Position = -3, 7.25
		for i, got := range solo(t, kernel, g, 500)[1:] {
			if want := math.Cos(2 * math.Pi * 1125 * float64(i+1) / testRate); math.Abs(float64(got)-want) > 1e-6 {
				t.Fatalf("%v: frame %d is %v, want %v", kernel, i+1, got, want)
			}
		}
	}
}

// Onsets rounded to frames would put sidebands between the harmonics.
func TestPeriodicStreamIsACleanPitch(t *testing.T) {
	for _, hertz := range []float64{1234.5, 9876.5, 23456} {
		grains := make([]Grain, int(hertz/8))
		for i := range grains {
			grains[i] = flat(Sine(hertz), 60.5)
			grains[i].Onset, grains[i].Contour = float64(i)*testRate/hertz, Contour{Shape: Hann}
		}
		sound := play(openPool(t, PoolConfig{Channels: 1, Limit: 99}), grains, 4196, 128)[0][100:]
		pitch := amplitudeAt(sound, hertz)
		for other := 50.0; other < 23900; other += 211 {
			if level := decibels(amplitudeAt(sound, other) / pitch); math.Abs(math.Remainder(other, hertz)) > 300 && math.Abs(other+hertz-testRate) > 1500 && level > -70 {
				t.Fatalf("a stream at %v Hz has %.0f dB at %v Hz", hertz, level, other)
			}
		}
	}
}

func TestContours(t *testing.T) {
	triangle := must(NewBreakpointTable([]Breakpoint{{2, 0}, {3, 1}, {6, 0}}))
	lopsided := func(x float64) float64 { return min(4*x, (1-x)/0.75) }
	for name, c := range map[string]struct {
		contour Contour
		want    func(float64) float64
		within  float64
	}{
		"trapezoid":   {Contour{Attack: 0.1, Release: 0.4}, func(x float64) float64 { return min(10*x, 1, 2.5*(1-x)) }, 1e-6},
		"shrunk":      {Contour{Attack: 1, Release: 3}, lopsided, 1e-6},
		"hann":        {Contour{Shape: Hann}, hann, 1e-5},
		"gaussian":    {Contour{Shape: Gaussian}, gaussian, 2e-3},
		"decay":       {Contour{Shape: Decay}, decay, 2e-3},
		"breakpoints": {Contour{Table: triangle}, lopsided, 1e-5},
	} {
		for _, reversed := range []bool{false, true} {
			g := steady()
			g.Onset, g.Length, g.Contour = 3.4, 987.3, c.contour
			g.Contour.Reversed = reversed
			for i, got := range solo(t, Auto, g, 1100) {
				x, want := (float64(i)-g.Onset)/g.Length, 0.0
				if reversed {
					x = 1 - x
				}
				if x > 0 && x < 1 {
					want = c.want(x)
				}
				if math.Abs(float64(got)-want) > c.within {
					t.Fatalf("%s, reversed %v: frame %d is %v, want %v", name, reversed, i, got, want)
				}
			}
		}
	}
}

func TestMinuteLongGrainKeepsItsShape(t *testing.T) {
	const frames = 60 * testRate
	g := flat(Sine(1), frames)
	g.Speed, g.Position, g.Contour = 0, 0.25, Contour{Shape: Hann}
	sound := solo(t, Auto, g, frames)
	for i := frames - 1; i > 0; i -= 9973 {
		if want := hann(float64(i) / frames); math.Abs(float64(sound[i])-want) > 1e-5 {
			t.Fatalf("frame %d is %v, want %v", i, sound[i], want)
		}
	}
}

func TestFilterResponse(t *testing.T) {
	for _, c := range []struct {
		filter      Filter
		hertz, want float64
	}{
		{Filter{LowPass, 1000, math.Sqrt2 / 2}, 100, 0},
		{Filter{LowPass, 1000, math.Sqrt2 / 2}, 1000, -3},
		{Filter{LowPass, 1000, math.Sqrt2 / 2}, 4000, -24.5},
		{Filter{LowPass, 1000, 10}, 1000, 10},
		{Filter{HighPass, 1000, math.Sqrt2 / 2}, 250, -24.1},
		{Filter{HighPass, 1000, math.Sqrt2 / 2}, 9000, 0},
		{Filter{BandPass, 1000, 10}, 1000, 0},
		{Filter{BandPass, 1000, 10}, 2000, -23.6},
	} {
		g := flat(Sine(c.hertz), 6000)
		g.Filter = c.filter
		if got := decibels(amplitudeAt(solo(t, Auto, g, 6000)[1200:], c.hertz)); math.Abs(got-c.want) > 0.2 {
			t.Errorf("%+v passes %v Hz at %.1f dB, want %v", c.filter, c.hertz, got, c.want)
		}
	}
	for _, hertz := range []float64{-5, 30, 23999, 1e300} {
		for pass := LowPass; pass <= HighPass; pass++ {
			g := flat(must(NewSource(noise(1, 9000), testRate)), 9000)
			g.Filter = Filter{pass, hertz, 1e9}
			if peak := peakOf(solo(t, Auto, g, 9000)); !(peak < 2) {
				t.Errorf("%+v peaks at %v", g.Filter, peak)
			}
		}
	}
}
