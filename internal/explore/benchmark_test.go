package explore

import (
	"testing"
	"time"
)

// BenchmarkThousandCandidates screens 1,000 candidates of 120x120 for 300
// ticks on all cores, journal included.
func BenchmarkThousandCandidates(b *testing.B) {
	search := newSearch(b, "", 1000, 1)
	for b.Loop() {
		if _, err := search.Screen(b.Context(), Run{Dir: b.TempDir()}, Shard{1, 1}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkQuick reports the slowest call too, since that is what a player feels.
func BenchmarkQuick(b *testing.B) {
	for _, grid := range []struct{ name, text string }{{"default", ""}, {"huge", hugeGrid}} {
		for _, quick := range quickFinders {
			b.Run(quick.name+"/"+grid.name, func(b *testing.B) {
				p, seed, slowest := parse(b, grid.text), uint64(0), time.Duration(0)
				for b.Loop() {
					began := time.Now()
					seed++
					if _, err := quick.find(p, seed); err != nil {
						b.Fatal(err)
					}
					slowest = max(slowest, time.Since(began))
				}
				b.ReportMetric(1000*slowest.Seconds(), "slowest-ms")
			})
		}
	}
}
