package additive

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

// BenchmarkTick plays crossfading 30 ms particles in stereo. Each partial has
// its own pan, and a new frequency at every tick.
func BenchmarkTick(b *testing.B) {
	for _, kernel := range simd.Available() {
		for _, load := range []struct{ partials, glide, workers int }{
			{25, 0, 1}, {25, 0, 2}, {25, tick, 1}, {400, 0, 1}, {400, 0, 2}, {1024, 0, 1}, {1024, 0, 2}, {1024, tick, 1},
		} {
			b.Run(fmt.Sprintf("%v/partials=%d/glide=%d/workers=%d", kernel, load.partials, load.glide, load.workers), func(b *testing.B) {
				c := configFor(b, 2, load.partials)
				c.Kernel, c.Workers = kernel, load.workers
				benchmarkTicks(b, c, load.glide)
			})
		}
	}
}

func benchmarkTicks(b *testing.B, c Config, glide int) {
	s, out, random := newSynth(b, c), silence(2, tick), rand.New(rand.NewPCG(1, 0))
	partials := randomPartials(random, c.Partials)
	frequencies := make([]float64, c.Partials+101)
	for i := range frequencies {
		frequencies[i] = 110 + 7890*random.Float64()
	}
	for index := 0; b.Loop(); index++ {
		for i, hz := range frequencies[index%101:][:c.Partials] {
			partials[i].Frequency = hz
		}
		clear(out[0])
		clear(out[1])
		s.Start(crossfading(index, glide, partials...))
		s.Mix(out, int64(index)*tick)
	}
	b.ReportMetric(float64(b.N)*tick/rate/b.Elapsed().Seconds(), "x-real-time")
}
