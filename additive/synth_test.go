package additive

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/chaosynth/chaosynth/granular"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func randomPartials(random *rand.Rand, count int) []Partial {
	partials := make([]Partial, count)
	for i := range partials {
		partials[i] = Partial{Frequency: 25000 * random.Float64(), Amplitude: 0.2 / math.Sqrt(float64(count)), Pan: 2*random.Float64() - 1}
	}
	return partials
}

// randomScore has gaps, overlaps, glides and every shape, and overfills the pool.
func randomScore(seed uint64, partials int) (particles []Particle) {
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range 8 {
		particles = append(particles, Particle{
			Onset:    int64(300*i + random.IntN(300)),
			Length:   1 + random.IntN(1300),
			Envelope: granular.Envelope{Shape: granular.Shape(i % 4), Attack: random.IntN(400), Release: random.IntN(400)},
			Glide:    random.IntN(2) * random.IntN(900),
			Partials: randomPartials(random, partials-random.IntN(partials/2+1)),
		})
	}
	return particles
}

func TestBlocksAndWorkersDoNotChangeABit(t *testing.T) {
	for channels, partials := range map[int]int{2: 900, 5: 30} {
		eachKernel(t, configFor(t, channels, partials), func(t *testing.T, c Config) {
			score := randomScore(uint64(channels), partials)
			want := play(t, c, score, 128)
			for workers, block := range map[int]int{1: 1, 2: 37, 3: 600} {
				c.Workers = workers
				if off := difference(play(t, c, score, block), want); off != 0 {
					t.Errorf("%d workers with blocks of %d differ by %v", workers, block, off)
				}
			}
		})
	}
}

func TestKernelsAgree(t *testing.T) {
	scores := [][]Particle{melody(0, testFrequencies()...)}
	for seed := range 20 {
		scores = append(scores, randomScore(uint64(seed), 1+seed))
	}
	c := configFor(t, 2, 20)
	c.Kernel = granular.Go
	var want [][][]float32
	for _, score := range scores {
		want = append(want, play(t, c, score, 512))
	}
	eachKernel(t, c, func(t *testing.T, c Config) {
		for i, score := range scores {
			if level := 20 * math.Log10(difference(play(t, c, score, 500), want[i])); !(level < -100) {
				t.Errorf("score %d is %.1f dBFS from the Go kernel", i, level)
			}
		}
	})
}

func TestStartAndMixDoNotAllocate(t *testing.T) {
	c := configFor(t, 6, 500)
	c.Workers = 2
	eachKernel(t, c, func(t *testing.T, c Config) {
		s, out, random := newSynth(t, c), silence(6, tick), rand.New(rand.NewPCG(1, 0))
		chords, index := [][]Partial{randomPartials(random, 500), randomPartials(random, 500)}, 0
		if count := testing.AllocsPerRun(4, func() {
			s.Start(crossfading(index, 100, chords[index%2]...))
			s.Mix(out, int64(index)*tick)
			index++
		}); count != 0 {
			t.Errorf("%v allocations per tick", count)
		}
	})
}

func TestPoolCountsParticlesSoundingAtTheOnset(t *testing.T) {
	s := newSynth(t, configFor(t, 1, 1))
	for _, c := range []struct {
		onset int64
		want  bool
	}{{0, true}, {50, true}, {99, false}, {100, true}, {149, false}, {150, true}} {
		if got := s.Start(Particle{Onset: c.onset, Length: 100}); got != c.want {
			t.Errorf("Start at frame %d returns %v", c.onset, got)
		}
	}
}

func TestMixAddsAndALateParticlePlaysItsRest(t *testing.T) {
	c := configFor(t, 1, 1)
	want := play(t, c, melody(0, 440), tick)[0][700:800]
	s, out := newSynth(t, c), silence(1, 100)
	for i := range want {
		out[0][i], want[i] = 0.25, want[i]+0.25
	}
	s.Start(melody(0, 440)[0])
	if s.Mix(out, 700); difference(out, [][]float32{want}) != 0 {
		t.Errorf("got %v, want %v", out[0][:4], want[:4])
	}
}

func TestExtremeParticlesStayWithinTheirAmplitude(t *testing.T) {
	s, out := newSynth(t, configFor(t, 1, 1)), silence(1, 2000)
	for i, length := range []int{-1, 0, math.MaxInt, math.MaxInt} {
		partials := []Partial{{100 * float64(i), 0.25, math.NaN()}, {440, 100, 0}}
		s.Start(Particle{Onset: 1<<60 + int64(i), Length: length, Glide: length, Partials: partials})
	}
	if s.Mix(out, 1<<60); !(peak(out[0]) > 0.4 && peak(out[0]) < 0.5001) {
		t.Errorf("two partials of 0.25 peak at %v", peak(out[0]))
	}
}

func TestBadConfigsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"sample rate":   func(c *Config) { c.Rate = 0 },
		"layout":        func(c *Config) { c.Layout = nil },
		"partials, not": func(c *Config) { c.Partials = 0 },
		"at once, not":  func(c *Config) { c.Particles = 1 << 30 },
		"sines":         func(c *Config) { c.Partials, c.Particles = 1<<20, 100 },
		"workers":       func(c *Config) { c.Workers = -1 },
		"kernel":        func(c *Config) { c.Kernel = 99 },
	} {
		c := configFor(t, 2, 1)
		spoil(&c)
		if _, err := New(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
