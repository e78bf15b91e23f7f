package granular

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

// workload is a stream of randomly placed grains. The zero changes give the
// workload of bench's SuperCollider peer: 500 cubic grains of 50 ms at once.
type workload struct {
	config               PoolConfig
	sounding, length     float64
	speed                float64
	sourceSeconds, block int
	interpolation        Interpolation
	filter               Filter
}

func peerWorkload() workload {
	return workload{config: PoolConfig{Channels: 2}, sounding: 500, length: 2400, speed: 1, sourceSeconds: 6, block: 1440}
}

func (w workload) run(b *testing.B) {
	p, out := openPool(b, w.config), planes(2, w.block)
	random := rand.New(rand.NewPCG(5, 6))
	g := Grain{Source: must(NewSource(noise(1, w.sourceSeconds*testRate), testRate)), Length: w.length}
	g.Interpolation, g.Filter, g.Contour.Shape = w.interpolation, w.filter, Hann
	block := func() {
		for ; g.Onset < float64(p.Now())+float64(w.block); g.Onset += w.length / w.sounding {
			right := random.Float64()
			g.Gains[0], g.Gains[1] = float32(math.Sqrt(1-right)), float32(math.Sqrt(right))
			g.Position, g.Speed = (0.05+0.8*random.Float64())*float64(g.Source.Frames()), w.speed*(1+0.2*random.Float64())
			p.Start(&g)
		}
		clear(out[0])
		clear(out[1])
		p.Render(out)
	}
	for float64(p.Now()) < w.length {
		block()
	}
	for b.Loop() {
		block()
	}
	frames := float64(b.N * w.block)
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/frames/w.sounding, "ns/grain-frame")
	b.ReportMetric(frames/testRate/b.Elapsed().Seconds(), "x-real-time")
}

func BenchmarkPool(b *testing.B) {
	vary := func(name string, change func(*workload)) {
		w := peerWorkload()
		change(&w)
		b.Run(name, w.run)
	}
	for _, kernel := range simd.Available() {
		vary(fmt.Sprint("kernel=", kernel), func(w *workload) { w.config.Kernel = kernel })
	}
	vary("two workers", func(w *workload) { w.config.Workers = 2 })
	vary("50 grains", func(w *workload) { w.sounding = 50 })
	vary("5000 grains", func(w *workload) { w.sounding = 5000 })
	vary("8192 grains live", func(w *workload) { w.sounding, w.block = 8192, 128 })
	vary("10-minute source", func(w *workload) { w.sourceSeconds = 600 })
	vary("10-minute source live", func(w *workload) { w.sourceSeconds, w.sounding, w.block = 600, 8192, 128 })
	vary("32 grains of 2 ms", func(w *workload) { w.sounding, w.length = 32, 96 })
	vary("two octaves up", func(w *workload) { w.speed = 3.4 })
	vary("linear", func(w *workload) { w.interpolation = TwoPoint })
	vary("band-limited", func(w *workload) { w.interpolation = BandLimited })
	vary("band-limited two octaves up", func(w *workload) { w.interpolation, w.speed = BandLimited, 3.4 })
	vary("filtered", func(w *workload) { w.filter = Filter{LowPass, 1000, 4} })
}
