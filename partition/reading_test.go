package partition_test

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
	"github.com/chaosynth/chaosynth/partition"
)

func randomGrid(width, height int, kernel chaos.Kernel) *chaos.Grid {
	g := must(chaos.NewGrid(width, height, paperLaw, kernel))
	g.Randomize(1)
	return g
}

func measure(s *partition.Stepper) *partition.Values {
	v := s.NewValues()
	s.Measure(v)
	return v
}

func TestEqualFrequenciesGiveExactlyThatFrequency(t *testing.T) {
	s := must(partition.New(randomGrid(33, 21, chaos.Auto), partition.Config{Cols: 3, Rows: 3}))
	check(s.SetReading(partition.Reading{Frequencies: slices.Repeat([]float64{261.63}, 40)}))
	if got := measure(s).Frequencies; !slices.Equal(got, slices.Repeat([]float64{261.63}, 9)) {
		t.Errorf("got %v Hz", got)
	}
}

// The widest row of the heaviest cells is the most that any accumulator must hold.
func TestSumsDoNotOverflow(t *testing.T) {
	for _, kernel := range simd.Available() {
		for _, states := range []int{64, 128, 256} {
			g := must(chaos.NewGrid(chaos.MaxSide, 3, chaos.Law{States: states, R1: 1e-9, R2: 1}, kernel))
			s := must(partition.New(g, partition.Config{Cols: 1, Rows: 1}))
			check(s.SetReading(partition.Reading{Frequencies: equalRatios(1, partition.MaxFrequency, states), Levels: true}))
			v := s.NewValues()
			if s.Step(v); math.Abs(v.Frequencies[0]-partition.MaxFrequency) > 1e-6 || v.Levels[0] != 1 {
				t.Errorf("%v kernel, %d states: a burned grid reads %v Hz, level %v", kernel, states, v.Frequencies, v.Levels)
			}
		}
	}
}

func TestStatesMayChangeBetweenReadings(t *testing.T) {
	for mapping := range partition.Histogram + 1 {
		g, c := randomGrid(70, 30, chaos.Auto), partition.Config{Cols: 2, Rows: 2}
		s := must(partition.New(g, c))
		r := partition.Reading{Mapping: mapping, Frequencies: equalRatios(110, 3520, 40), Probe: 5, Levels: true, Shares: true}
		check(s.SetReading(r))
		r.Frequencies = append(r.Frequencies, slices.Repeat(r.Frequencies[39:], 216)...)
		v := s.NewValues()
		for _, states := range []int{256, 5, 100} {
			check(g.SetLaw(chaos.Law{States: states, R1: 2, R2: 3, K: 1}))
			if s.Step(v); !agree(v, referenceValues(g, c, r)) {
				t.Errorf("%v, %d states: got %v Hz", mapping, states, v.Frequencies)
			}
		}
	}
}

func TestBadConfigsAreRefused(t *testing.T) {
	g := randomGrid(100, 90, chaos.Auto)
	for want, c := range map[string]partition.Config{
		"cols is 0":     {Rows: 1},
		"cols is 101":   {Cols: 101, Rows: 1},
		"rows is 91":    {Cols: 1, Rows: 91},
		"4160 regions":  {Cols: 65, Rows: 64},
		"workers is -1": {Cols: 1, Rows: 1, Workers: -1},
		"cut(4)":        {Cols: 1, Rows: 1, Cut: 4},
	} {
		if _, err := partition.New(g, c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestBadReadingsAreRefusedAndChangeNothing(t *testing.T) {
	s := must(partition.New(randomGrid(30, 30, chaos.Auto), partition.Config{Cols: 2, Rows: 2}))
	given := equalRatios(110, 3520, 40)
	check(s.SetReading(partition.Reading{Frequencies: given}))
	before := measure(s)
	clear(given) // the Stepper has its own copy
	with := func(hz float64) partition.Reading {
		return partition.Reading{Frequencies: append(make([]float64, 39), hz)}
	}
	for want, r := range map[string]partition.Reading{
		"mapping(4)":         {Mapping: 4},
		"probe's side is 0":  {Mapping: partition.Probe},
		"are 2 frequencies":  {Frequencies: []float64{1, 2}},
		"state 39 is NaN":    with(math.NaN()),
		"state 39 is -1":     with(-1),
		"state 39 is 100001": with(100_001),
	} {
		if err := s.SetReading(r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if after := measure(s); !slices.Equal(after.Frequencies, before.Frequencies) {
		t.Errorf("got %v Hz, want %v", after.Frequencies, before.Frequencies)
	}
}

func TestOnlyLargeGridsUseWorkers(t *testing.T) {
	for _, kernel := range simd.Available() {
		for cut := range partition.Regions + 1 {
			c := partition.Config{Cols: 5, Rows: 5, Workers: 2, Cut: cut}
			before := runtime.NumGoroutine()
			must(partition.New(must(chaos.NewGrid(512, 256, paperLaw, kernel)), c))
			if runtime.NumGoroutine() > before {
				t.Errorf("%v kernel, %v: a small grid started a goroutine", kernel, cut)
			}
			large := must(partition.New(must(chaos.NewGrid(1000, 1000, paperLaw, kernel)), c))
			if large.Workers() != 2 {
				t.Errorf("%v kernel, %v: a large grid has %d workers", kernel, cut, large.Workers())
			}
			large.Close()
		}
	}
}

func TestTicksDoNotAllocate(t *testing.T) {
	for _, kernel := range simd.Available() {
		for _, c := range []partition.Config{{Cols: 5, Rows: 5, Workers: 1}, {Cols: 9, Rows: 2, Workers: 3, Cut: partition.Regions}} {
			s := partition.StartAllWorkers(randomGrid(120, 50, kernel), c)
			v, frequencies := s.NewValues(), equalRatios(110, 3520, 40)
			if allocations := testing.AllocsPerRun(5, func() {
				for mapping := range partition.Histogram + 1 {
					frequencies[0]++
					check(s.SetReading(partition.Reading{Mapping: mapping, Frequencies: frequencies, Probe: 4, Levels: true, Shares: true}))
					s.Randomize(2)
					s.Step(v)
					s.Measure(v)
				}
			}); allocations > 0 {
				t.Errorf("%v kernel, %+v: %v allocations", kernel, c, allocations)
			}
			s.Close()
		}
	}
}
