package partition_test

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
	"github.com/chaosynth/chaosynth/partition"
)

// workload is a square grid under the paper's law, unless it says otherwise.
type workload struct {
	side, states, regionsAcross, workers int
	rule                                 chaos.Rule
	kernel                               chaos.Kernel
	mapping                              partition.Mapping
	cut                                  partition.Cut
}

func (w workload) run(b *testing.B) {
	law := paperLaw
	law.Rule, law.States = w.rule, cmp.Or(w.states, law.States)
	g := must(chaos.NewGrid(w.side, w.side, law, w.kernel))
	g.Randomize(1)
	across := cmp.Or(w.regionsAcross, 5)
	s := must(partition.New(g, partition.Config{Cols: across, Rows: across, Workers: cmp.Or(w.workers, 2), Cut: w.cut}))
	defer s.Close()
	check(s.SetReading(partition.Reading{Mapping: w.mapping, Frequencies: equalRatios(110, 3520, law.States), Probe: 8}))
	values := s.NewValues()
	s.Step(values) // touches the second buffer
	for b.Loop() {
		s.Step(values)
	}
	b.ReportMetric(float64(w.side*w.side)*float64(b.N)/b.Elapsed().Seconds()/1e9, "Gcells/s")
}

func BenchmarkKernel(b *testing.B) {
	for _, kernel := range simd.Available() {
		b.Run(kernel.String()+"/paper", workload{side: 5000, kernel: kernel}.run)
		b.Run(kernel.String()+"/256states", workload{side: 5000, kernel: kernel, states: 256}.run)
		b.Run(kernel.String()+"/hodgepodge", workload{side: 5000, kernel: kernel, rule: chaos.Hodgepodge}.run)
		b.Run(kernel.String()+"/1024regions", workload{side: 5000, kernel: kernel, regionsAcross: 32}.run)
	}
}

func BenchmarkSize(b *testing.B) {
	for _, side := range []int{30, 120, 700, 1000, 5000, 16000} {
		for _, workers := range []int{1, 2} {
			b.Run(fmt.Sprintf("side=%d/workers=%d", side, workers), workload{side: side, workers: workers}.run)
		}
	}
}

func BenchmarkMapping(b *testing.B) {
	for mapping := range partition.Histogram + 1 {
		b.Run(mapping.String()+"/small", workload{side: 120, mapping: mapping}.run)
		b.Run(mapping.String()+"/bank", workload{side: 128, mapping: mapping, regionsAcross: 32}.run)
		b.Run(mapping.String()+"/large", workload{side: 5000, mapping: mapping}.run)
	}
}

func BenchmarkCut(b *testing.B) {
	for cut := range partition.Regions + 1 {
		b.Run(cut.String(), workload{side: 5000, cut: cut}.run)
	}
}
