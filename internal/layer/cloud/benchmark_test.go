package cloud_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// crowd starts an engine on which a number of cubic grains sound at
// once, from a source of some seconds, and lets them gather.
func crowd(b *testing.B, grains, seconds, workers int, more string) *engine.Engine {
	noise, dice := make([]float32, seconds*rate), rand.New(rand.NewPCG(1, 2))
	for i := range noise {
		noise[i] = dice.Float32() - 0.5
	}
	length := max(0.05, float64(grains)/20_000) // the density stops at half the rate
	p := enginetest.Parse(b, fmt.Sprintf(`[cloud]
source = "preset:liquid"
density = %v
length = "%vs"
jitter = 0
position = { min = 0.05, max = 0.85 }
speed = { min = 1, max = 1.2 }
%s`, float64(grains)/length, length, more))
	sounds := engine.NewSounds(nil)
	sounds.Add(disk.Files, patch.CloudSource.Of(p)[0], &soundfile.Sound{Rate: rate, Channels: [][]float32{noise}})
	e := enginetest.Start(b, p, engine.Options{Config: automaton.Config{Workers: workers}, Sounds: sounds})
	enginetest.Next(e, length)
	if sounding := show(e).Grains; sounding < grains-2 {
		b.Fatalf("%d grains sound", sounding)
	}
	return e
}

func BenchmarkCrowd(b *testing.B) {
	for _, c := range []struct {
		grains, seconds, workers int
		more                     string
	}{
		{125, 10, 1, ""}, {500, 10, 1, ""}, {2000, 10, 1, ""}, {8192, 10, 1, ""}, {500, 10, 2, ""},
		{500, 600, 1, ""}, {8192, 600, 1, ""}, {500, 10, 1, "filter='lowpass'"},
	} {
		b.Run(fmt.Sprintf("grains=%d/source=%ds/workers=%d/%s", c.grains, c.seconds, c.workers, c.more), func(b *testing.B) {
			e, block := crowd(b, c.grains, c.seconds, c.workers, c.more), planar.Make(2, 4096)
			for b.Loop() {
				e.Render(block)
			}
			frames := float64(b.N * 4096)
			b.ReportMetric(frames/rate/b.Elapsed().Seconds(), "x-realtime")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/frames/float64(c.grains), "ns/grain-frame")
		})
	}
}

// BenchmarkLive gives the share of a sound card's block of 256 frames that 8192 grains take.
func BenchmarkLive(b *testing.B) {
	for _, seconds := range []int{10, 600} {
		b.Run(fmt.Sprintf("source=%ds", seconds), func(b *testing.B) {
			e, block := crowd(b, 8192, seconds, 1, ""), planar.Make(2, 256)
			var loads []float64
			for b.Loop() {
				began := time.Now()
				e.Render(block)
				loads = append(loads, 100*time.Since(began).Seconds()*rate/256)
			}
			slices.Sort(loads)
			b.ReportMetric(loads[len(loads)/2], "%-median")
			b.ReportMetric(loads[len(loads)*99/100], "%-p99")
		})
	}
}
