package instrument

import (
	"runtime"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

// BenchmarkHeapOverTenMinutes plays, watches and edits ten minutes of sound as
// fast as it can, and reports the live heap after the first minute and the last.
func BenchmarkHeapOverTenMinutes(b *testing.B) {
	const framesPerSecond = 50
	played := &bench{}
	var err error
	if played.Instrument, err = New(patch.Default(), Options{Speakers: played, Watched: true}); err != nil {
		b.Fatal(err)
	}
	played.view = played.View()
	defer played.Close()
	heapAfter := func(minutes int) float64 {
		for frame := range minutes * 60 * framesPerSecond {
			played.play(time.Second / framesPerSecond)
			played.Observe(viewer.Viewport{Pixels: pixels}, &played.frame)
			if frame%10 == 0 {
				if err := played.SetNumber("grid.width", float64(100+frame%70)); err != nil {
					b.Fatal(err)
				}
				played.EndGesture()
			}
		}
		runtime.GC()
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		return float64(memory.HeapAlloc) / 1e6
	}
	b.ReportMetric(heapAfter(1), "early-MB")
	b.ReportMetric(heapAfter(9), "final-MB")
}
