package stretch_test

import (
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
)

// BenchmarkStretch runs the whole engine on one core, at 48 kHz in stereo.
func BenchmarkStretch(b *testing.B) {
	source := recording(48000, 6, noise(0.1), noise(0.1))
	for _, c := range []struct{ name, keys string }{
		{"paper's peak", "voices = 16\nlength = '2ms'"}, // 32 voices, 16,000 grains a second
		{"default", ""},
		{"harmonics", "harmonics = [2, 4, 12]"},
		{"paired", "paired = true"},
		{"feedback", "mode = 'continuous'\nfeedback = 0.5"},
	} {
		b.Run(c.name, func(b *testing.B) {
			e, block := start(b, enginetest.Parse(b, "[stretch]\n"+c.keys), source), planar.Make(2, 48000)
			for b.Loop() {
				e.Render(block)
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}

// BenchmarkMemory shows in B/op what it takes to start and to play a second.
func BenchmarkMemory(b *testing.B) {
	source := recording(48000, 6, noise(0.1), noise(0.1))
	for _, factor := range []string{"1", "1000", "1e9"} {
		b.Run("factor="+factor, func(b *testing.B) {
			p, block := enginetest.Parse(b, "stretch.factor = "+factor), planar.Make(2, 48000)
			b.ReportAllocs()
			for b.Loop() {
				start(b, p, source).Render(block)
			}
		})
	}
}
