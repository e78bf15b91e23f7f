package vocoder

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/fidelity"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
)

const rate = 24000

func prepared(sound fidelity.Sound) *Source {
	return NewSource(sound.Channels, sound.Rate).Prepare(sound.Frames())
}

// follow returns the first frames that a stretcher makes while steer gives its course.
func follow(s Stretcher, source *Source, frames int, steer func(frame int) Course) fidelity.Sound {
	result := fidelity.Sound{Channels: make([][]float32, source.channels), Rate: source.rate}
	for s.Start(source, 1); result.Frames() < frames; {
		for channel, block := range s.Next(steer(result.Frames())) {
			result.Channels[channel] = append(result.Channels[channel], block[:min(len(block), frames-len(result.Channels[channel]))]...)
		}
	}
	return result
}

func stretched(s Stretcher, sound fidelity.Sound, factor float64) fidelity.Sound {
	frames := float64(sound.Frames())
	return follow(s, prepared(sound), int(factor*frames), func(int) Course { return Course{Pace: 1 / factor, To: frames} })
}

func newClean(sound fidelity.Sound) *Clean {
	return NewClean(NewWorkspace(sound.Rate, len(sound.Channels)))
}

func clean(sound fidelity.Sound, factor float64) fidelity.Sound {
	return stretched(newClean(sound), sound, factor)
}

func tone(rate, hertz, seconds float64) fidelity.Sound {
	return fidelity.Make(rate, seconds, func(at float64) (left, right float64) {
		return 0.5 * math.Sin(2*math.Pi*hertz*at), -0.5 * math.Sin(2*math.Pi*hertz*at)
	})
}

func middle(s fidelity.Sound) []float32 { return s.Channels[0][s.Frames()/5 : s.Frames()*4/5] }

func gain(source, result fidelity.Sound) float64 {
	return measure.Decibels(measure.RMS(middle(result)) / measure.RMS(middle(source)))
}

func TestAFactorOfOneChangesNothing(t *testing.T) {
	for _, sound := range []fidelity.Sound{fidelity.Mix(rate), fidelity.Noise(44100), fidelity.Drum(8000)} {
		if difference := measure.Difference(slices.Concat(clean(sound, 1).Channels...), slices.Concat(sound.Channels...)); !(difference < 1e-4) {
			t.Errorf("at %g Hz a sample changed by %g", sound.Rate, difference)
		}
	}
}

func TestAToneKeepsItsPitchAndLevelAndStaysPure(t *testing.T) {
	for _, hertz := range []float64{55, 1234, 9000} {
		for _, factor := range []float64{0.5, 1.7, 8} {
			spectrum := measure.NewSpectrum(middle(clean(tone(rate, hertz, 1), factor)), rate)
			got, amplitude := spectrum.Strongest(20, rate/2)
			if rest := 10 * math.Log10(1-spectrum.PowerShare(hertz-20, hertz+20)); math.Abs(got-hertz) > 0.1 || math.Abs(amplitude-0.5) > 0.01 || rest > -50 {
				t.Errorf("%g Hz at a factor of %g is %.2f Hz at %.3f, with %.0f dB of other sound", hertz, factor, got, amplitude, rest)
			}
		}
	}
}

func TestAVeryShortToneKeepsItsPitch(t *testing.T) {
	for _, hertz := range []float64{300, 440, 1000} {
		for _, factor := range []float64{4, 30} {
			if got, _ := measure.NewSpectrum(clean(tone(48000, hertz, 0.03), factor).Channels[0], 48000).Strongest(20, 20000); math.Abs(measure.Cents(got, hertz)) > 5 {
				t.Errorf("30 ms of %g Hz at a factor of %g is %.1f Hz", hertz, factor, got)
			}
		}
	}
}

func TestAHitComesOnceSharpAndOnTime(t *testing.T) {
	for name, sound := range map[string]fidelity.Sound{"alone": fidelity.Drum(rate), "over a chord": fidelity.Mix(rate)} {
		for _, factor := range []float64{0.6, 2, 8} {
			result := clean(sound, factor)
			if hits := fidelity.MeasureHits(sound, result, factor); hits.Count != 4 || hits.Peaks != 1 || hits.RiseMilliseconds > 1.5 {
				t.Errorf("%s, at a factor of %g: %+v", name, factor, hits)
			}
			due, slack := int(0.75*factor*rate), int(0.001*factor*rate)
			if early, onTime := measure.Kink(result.Channels[0][due-20*slack:due-slack]), measure.Kink(result.Channels[0][due-slack:due+2*slack]); early > onTime/8 {
				t.Errorf("%s, at a factor of %g: %.3f before the hit's time and %.3f at it", name, factor, early, onTime)
			}
		}
	}
}

func TestAToneRingsThroughAHit(t *testing.T) {
	sound, hits := tone(rate, 70, 2), fidelity.Drum(rate)
	for channel, samples := range sound.Channels {
		for i := 1; i < len(samples); i++ {
			samples[i] += (hits.Channels[channel][i] - hits.Channels[channel][i-1]) / 2
		}
	}
	// A new phase at each hit would scatter it.
	spectrum := measure.NewSpectrum(middle(clean(sound, 3)), rate)
	if share := spectrum.PowerShare(69, 71) / spectrum.PowerShare(20, 120); share < 0.99 {
		t.Errorf("%.3f of the bass is at its pitch", share)
	}
}

func TestNoiseStaysNoiseAndKeepsItsLevelAndImage(t *testing.T) {
	sound := fidelity.Noise(rate).Excerpt(1)
	for name, s := range map[string]Stretcher{"clean": newClean(sound), "smooth": NewSmooth(2, rate/4), "short smooth": NewSmooth(2, 1500)} {
		for _, factor := range []float64{2, 8} {
			result := stretched(s, sound, factor)
			periodicity, correlation, level := fidelity.Periodicity(result), fidelity.Correlation(result), gain(sound, result)
			if periodicity > 0.11 || math.Abs(correlation-0.8) > 0.03 || math.Abs(level) > 1 {
				t.Errorf("%s at a factor of %g: periodicity %.2f, correlation %.2f, %.1f dB", name, factor, periodicity, correlation, level)
			}
		}
	}
}

func TestAFreezeHoldsAChord(t *testing.T) {
	sound := fidelity.Chord(rate)
	for least, s := range map[float64]Stretcher{95: newClean(sound), 50: NewSmooth(2, rate/4)} {
		held := follow(s, prepared(sound), 6*rate, func(int) Course { return Course{Position: rate / 2, To: 2 * rate} })
		change := measure.Decibels(measure.RMS(held.Channels[0][3*rate:]) / measure.RMS(sound.Channels[0][rate*4/10:rate*6/10]))
		if purity := fidelity.Purity(sound, held); purity < least || math.Abs(change) > 1.5 {
			t.Errorf("%T holds %.0f%% at its partials, at %.1f dB", s, purity, change)
		}
	}
}

// countHits counts the times that a sound of Drum's rises out of near silence.
func countHits(s fidelity.Sound) (count int) {
	quiet := true
	for piece := range slices.Chunk(s.Channels[0], rate/100) {
		if level := measure.RMS(piece); quiet && level > 0.08 {
			quiet, count = false, count+1
		} else if level < 0.03 {
			quiet = true
		}
	}
	return count
}

func TestEachHitComesOnceWhileThePaceJumpsAbout(t *testing.T) {
	sound, random := fidelity.Drum(rate), rand.New(rand.NewPCG(1, 1))
	course := Course{To: 2 * rate}
	result := follow(newClean(sound), prepared(sound), 7*rate, func(frame int) Course {
		course.Position += course.Pace * (float64(frame) - course.Frame)
		course.Frame, course.Pace = float64(frame), 0.7*random.Float64()
		return course
	})
	if count := countHits(result); count != 4 {
		t.Errorf("%d hits of 4", count)
	}
}

func TestALoopPlaysItsHitsAgainButNotTheOneAtItsEnd(t *testing.T) {
	sound := fidelity.Drum(rate)
	result := follow(newClean(sound), prepared(sound), rate*39/10, func(int) Course {
		return Course{Position: 0.25 * rate, Pace: 0.5, From: 0.25 * rate, To: 0.75 * rate, Loops: true}
	})
	if count, late := countHits(result), measure.Peak(result.Channels[0][rate*8/10:rate*99/100]); count != 4 || late > 0.01 {
		t.Errorf("%d hits of 4, and %.3f just before the second", count, late)
	}
}

func TestASeamlessLoopHasNoGap(t *testing.T) {
	sound := tone(rate, 400, 0.5)
	result := follow(newClean(sound), prepared(sound), 4*rate, func(int) Course { return Course{Pace: 0.4, To: rate / 2, Loops: true} })
	for piece := range slices.Chunk(result.Channels[0], rate/100) {
		if peak := measure.Peak(piece); math.Abs(peak-0.5) > 0.05 {
			t.Fatalf("10 ms of it peak at %.2f", peak)
		}
	}
}

func TestALoopsStartStaysOutOfItsFirstRound(t *testing.T) {
	sound := fidelity.Chord(rate)
	for _, s := range []Stretcher{newClean(sound), NewSmooth(2, rate/4)} {
		result := follow(s, prepared(sound), 6*rate, func(int) Course { return Course{Pace: 1.0 / 3, To: 2 * rate, Loops: true} })
		if last, earlier := measure.Peak(result.Channels[0][rate*59/10:]), measure.Peak(result.Channels[0][5*rate:rate*55/10]); last > earlier {
			t.Errorf("%T ends at %.3f, after %.3f", s, last, earlier)
		}
	}
}

func TestAnySourceAndCourseGiveFiniteSound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, rate := range []float64{1000, 8000, 192000} {
		for _, frames := range []int{1, 7, 300, 9000} {
			samples := make([]float32, frames)
			for i := range samples {
				samples[i] = []float32{0, 0, 1e-30, 1, -1e6, 1e30, float32(math.NaN())}[(i/500+random.IntN(2))%7]
			}
			sound := fidelity.Sound{Channels: [][]float32{samples}, Rate: rate}
			for _, s := range []Stretcher{newClean(sound), NewSmooth(1, frames)} {
				result := follow(s, prepared(sound), 30*s.Lookahead(), func(frame int) Course {
					return Course{
						Position: random.Float64() * float64(frames), Frame: float64(frame), To: float64(frames),
						Pace: []float64{0, 1e-12, 0.3, 1, 1e4}[random.IntN(5)], Loops: random.IntN(2) == 0,
					}
				})
				if peak := measure.Peak(result.Channels[0]); !(peak < 1e8) {
					t.Errorf("%T of %d frames at %g Hz peaks at %g", s, frames, rate, peak)
				}
			}
		}
	}
}

func TestStretchersThatShareAWorkspaceDoNotHearEachOther(t *testing.T) {
	sounds := []fidelity.Sound{fidelity.Mix(rate).Excerpt(0.5), fidelity.Noise(rate).Excerpt(0.5)}
	sources, shared := []*Source{prepared(sounds[0]), prepared(sounds[1])}, NewCrowdWorkspace(rate, 2)
	for i, pace := range []float64{0.3, 0.3, 0.7, 1.2, 0.1, 0.7} {
		play := func(w *Workspace) []float32 {
			return follow(NewClean(w), sources[i%2], rate, func(int) Course { return Course{Pace: pace, To: rate / 2} }).Channels[1]
		}
		if difference := measure.Difference(play(shared), play(NewCrowdWorkspace(rate, 2))); difference != 0 {
			t.Errorf("stretcher %d differs by %g", i, difference)
		}
	}
}

func TestKernelsGiveTheSameBitsAsTheirTwins(t *testing.T) {
	sound := fidelity.Mix(rate).Excerpt(1)
	both := func() []float32 {
		return slices.Concat(slices.Concat(clean(sound, 3).Channels, stretched(NewSmooth(2, 3000), sound, 3).Channels)...)
	}
	fast := both()
	loops = portable
	defer func() { loops = fastestKernels() }()
	if difference := measure.Difference(both(), fast); difference != 0 {
		t.Errorf("they differ by %g", difference)
	}
}

func BenchmarkStereo(b *testing.B) {
	sound := fidelity.Mix(48000)
	b.Run("Prepare", func(b *testing.B) {
		for b.Loop() {
			prepared(sound)
		}
		b.ReportMetric(2*float64(b.N)/b.Elapsed().Seconds(), "x-real-time")
	})
	for _, s := range []Stretcher{newClean(sound), NewSmooth(2, 12000)} {
		b.Run(fmt.Sprintf("%T", s), func(b *testing.B) {
			frames := 0
			for s.Start(prepared(sound), 1); b.Loop(); {
				frames += len(s.Next(Course{Pace: 0.125, To: float64(sound.Frames()), Loops: true})[0])
			}
			b.ReportMetric(float64(frames)/sound.Rate/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}
