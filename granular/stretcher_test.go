package granular

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
)

// stretched renders a course in blocks, with cues of 400 frames that spoil may change.
func stretched(t *testing.T, course Course, block int, spoil func(*Cue)) []float32 {
	p, out := openPool(t, PoolConfig{Channels: 1, Limit: 64}), planes(1, 3000)
	s := NewStretcher(p, func(_ int, cue *Cue) {
		cue.Length, cue.Speed, cue.Gains[0] = 400, 1, 1
		spoil(cue)
	})
	s.Steer(course)
	for from := 0; from < len(out[0]); from += block {
		to := min(from+block, len(out[0]))
		s.Schedule(int64(to))
		p.Render(cut(out, from, to))
	}
	return out[0]
}

func TestAPairAtFactorOneIsTheSourceItself(t *testing.T) {
	sound := noise(1, 9000)
	course := Course{Source: must(NewSource(sound, testRate)), Position: 2000, To: 9000, Factor: 1, Voices: 1, Paired: true}
	if got := stretched(t, course, 77, func(*Cue) {}); !gainsAgree(got[100:], sound[0][2100:5000], 1e-6) {
		t.Error("the sound was changed")
	}
}

func TestAlternatingGrainsRetraceTheirSteps(t *testing.T) {
	line := make([]float32, 9000)
	for i := range line {
		line[i] = float32(i)
	}
	course := Course{Source: must(NewSource([][]float32{line}, testRate)), Position: 4000, To: 9000, Factor: 2.5, On: 20, Direction: Alternating, Voices: 1}
	flatTop := func(cue *Cue) { cue.Contour.Attack = 1e-9 }
	got := stretched(t, course, 3000, flatTop)
	for i := 1; i < 399; i++ {
		want := 1.0
		if i%50 >= 20 {
			want = -1
		}
		if step := float64(got[i+1] - got[i]); math.Abs(step-want) > 0.01 {
			t.Fatalf("frame %d moves by %v, want %v", i, step, want)
		}
	}
	if !slices.Equal(stretched(t, course, 7, flatTop), got) {
		t.Error("small blocks change the sound")
	}
}

func TestStretcherSurvivesAnyNumber(t *testing.T) {
	source := must(NewSource(noise(1, 9000), testRate))
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, -1, 1e300, 1e-300} {
		for field := range 11 {
			for kind := range 4 {
				course := Course{Source: source, To: 9000, Factor: 3, On: 9, Voices: 2, Crowd: 2, Paired: kind%2 == 0, Direction: Direction(kind &^ 1)}
				if fields := []*float64{&course.Position, &course.From, &course.To, &course.Factor, &course.On, &course.Tempo}; field < len(fields) {
					*fields[field] = bad
				}
				sound := stretched(t, course, 1000, func(cue *Cue) {
					if field >= 6 && cue.Onset > 0 {
						*[]*float64{&cue.Length, &cue.Speed, &cue.Offset, &cue.Delay, &cue.Contour.Release}[field-6] = bad
					}
				})
				if peak := peakOf(sound); !(peak < 4) {
					t.Errorf("field %d at %v, kind %d: the peak is %v", field, bad, kind, peak)
				}
			}
		}
	}
}

func TestVoicesStayApartOnASourceShorterThanAGrain(t *testing.T) {
	sound := noise(1, 240)
	course := Course{Source: must(NewSource(sound, testRate)), To: 240, Factor: 100, Voices: 8, Crowd: 8}
	got := stretched(t, course, 256, func(cue *Cue) { cue.Contour.Shape = Hann })
	if gain := measure.Decibels(measure.RMS(got[1000:]) / measure.RMS(sound[0])); math.Abs(gain) > 3 {
		t.Errorf("the level is %.1f dB from the source's", gain)
	}
}

func TestRotaGivesTurnsInOrder(t *testing.T) {
	random, r := rand.New(rand.NewPCG(5, 6)), new(onsetQueue)
	var want []int64
	for turn := range int64(5 * MaxVoices) {
		if len(want) == MaxVoices {
			first := slices.Min(want)
			if _, early := r.takeBefore(first); early {
				t.Fatalf("a turn was given before %d", first)
			}
			if got, _ := r.takeBefore(first + 1); got != first {
				t.Fatalf("turn %d came, want %d", got, first)
			}
			want[slices.Index(want, first)] = want[MaxVoices-1]
			want = want[:MaxVoices-1]
		}
		want = append(want, turn+random.Int64N(3*MaxVoices))
		r.add(want[len(want)-1])
	}
	if last := &r.turns[:cap(r.turns)][cap(r.turns)-1]; last != &r.room[len(r.room)-1] {
		t.Error("the rota has left its room")
	}
}
