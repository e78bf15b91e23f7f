package chaos_test

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func bytesAllocated(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestBadSizesAreRefusedBeforeAllocating(t *testing.T) {
	for want, size := range map[string][2]int{
		"is 2x9":           {2, 9},
		"is 9x-1":          {9, -1},
		"from 3 to 65536":  {math.MaxInt, math.MaxInt},
		"268451840 cells":  {16384, 16385},
		"4294967296 cells": {65536, 65536},
	} {
		if allocated := bytesAllocated(func() {
			_, err := chaos.NewGrid(size[0], size[1], paperLaw, chaos.Auto)
			wantError(t, err, want)
		}); allocated > 1<<20 {
			t.Errorf("%v: %d bytes were allocated", size, allocated)
		}
	}
}

func TestGridTakesTwoBytesACell(t *testing.T) {
	if allocated := bytesAllocated(func() { must(chaos.NewGrid(5000, 5000, paperLaw, chaos.Auto)) }); allocated > 50_200_000 {
		t.Errorf("25 million cells took %d bytes", allocated)
	}
}

func TestBadLawsAreRefused(t *testing.T) {
	g := must(chaos.NewGrid(3, 3, paperLaw, chaos.Auto))
	for want, spoil := range map[string]func(*chaos.Law){
		"rule(2)":       func(l *chaos.Law) { l.Rule = 2 },
		"edges(2)":      func(l *chaos.Law) { l.Edges = 2 },
		"states is 2":   func(l *chaos.Law) { l.States = 2 },
		"states is 257": func(l *chaos.Law) { l.States = 257 },
		"r1 is 0":       func(l *chaos.Law) { l.R1 = 0 },
		"r1 is NaN":     func(l *chaos.Law) { l.R1 = math.NaN() },
		"r2 is +Inf":    func(l *chaos.Law) { l.R2 = math.Inf(1) },
		"k is -1":       func(l *chaos.Law) { l.K = -1 },
	} {
		law := paperLaw
		spoil(&law)
		_, err := chaos.NewGrid(3, 3, law, chaos.Auto)
		wantError(t, err, want)
		if wantError(t, g.SetLaw(law), want); g.Law() != paperLaw {
			t.Errorf("the refused law %+v took effect", law)
		}
	}
}

func TestChangingStatesKeepsEachCellsKind(t *testing.T) {
	for states, want := range map[int][]uint8{3: {0, 1, 1, 1, 2}, 10: {0, 1, 5, 8, 9}, 256: {0, 7, 131, 248, 255}} {
		g := gridOf(slices.Repeat([][]uint8{{0, 1, 20, 38, 39}}, 3), paperLaw, chaos.Auto)
		check(g.SetLaw(chaos.Law{States: states, R1: 1, R2: 1}))
		if !slices.Equal(g.Row(2), want) {
			t.Errorf("%d states: got %v, want %v", states, g.Row(2), want)
		}
	}
}

func TestSetCapsStatesAndIgnoresPlacesOutside(t *testing.T) {
	g := must(chaos.NewGrid(3, 3, paperLaw, chaos.Auto))
	for _, place := range [][2]int{{1, 1}, {-3, 1}, {5, 0}, {0, -9}, {0, 99}} {
		g.Set(place[0], place[1], 200)
	}
	if got := cellsOf(g); !equalCells(got, [][]uint8{{0, 0, 0}, {0, 39, 0}, {0, 0, 0}}) {
		t.Errorf("got %v", got)
	}
}

func TestFrozenMeansTheLastStepChangedNothing(t *testing.T) {
	g := must(chaos.NewGrid(70, 9, chaos.Law{Rule: chaos.Hodgepodge, States: 5, R1: 9, R2: 9}, chaos.Auto))
	for i, event := range []struct {
		do     func()
		frozen bool
	}{
		{func() {}, false},
		{g.Step, true},
		{func() { g.Set(69, 8, 4) }, false},
		{g.Step, false}, // only the last cell changes
		{g.Step, true},
	} {
		if event.do(); g.Frozen() != event.frozen {
			t.Errorf("after event %d, Frozen is %v", i, g.Frozen())
		}
	}
}

// Saved patches rely on these cells, which a separate program computed.
func TestRandomizeNeverChanges(t *testing.T) {
	g := must(chaos.NewGrid(11, 3, paperLaw, chaos.Auto))
	g.Randomize(1)
	if got := cellsOf(g); !equalCells(got, [][]uint8{
		{14, 29, 4, 5, 6, 16, 4, 14, 37, 29, 28},
		{1, 32, 16, 17, 36, 22, 29, 11, 31, 3, 35},
		{8, 30, 23, 14, 29, 13, 0, 29, 30, 39, 1},
	}) {
		t.Errorf("got %v", got)
	}
}

func TestRandomizeDrawsPairsOfStatesEvenly(t *testing.T) {
	for _, states := range []int{3, 40, 255, 256} {
		g := must(chaos.NewGrid(1001, 500, chaos.Law{States: states, R1: 1, R2: 1}, chaos.Auto))
		g.Randomize(7)
		pairs := make([]float64, states*states)
		for y := range g.Height() {
			for row, x := g.Row(y), 1; x < len(row); x++ {
				pairs[int(row[x-1])*states+int(row[x])]++
			}
		}
		var chiSquare float64
		kinds := float64(len(pairs))
		for _, count := range pairs {
			expected := 500_000 / kinds
			chiSquare += (count - expected) * (count - expected) / expected
		}
		if math.Abs(chiSquare-kinds) > 5*math.Sqrt(2*kinds) {
			t.Errorf("%d states: chi-square is %.0f for %v kinds of pair", states, chiSquare, kinds)
		}
	}
}

func TestPlayingDoesNotAllocate(t *testing.T) {
	im := must(chaos.DecodeImage([]byte("P2 2 1 9 0 9")))
	for _, kernel := range simd.Available() {
		for _, side := range []int{3, 70} {
			g := must(chaos.NewGrid(side, side, paperLaw, kernel))
			if allocations := testing.AllocsPerRun(5, func() {
				g.Fill(im)
				g.Randomize(1)
				check(g.SetLaw(chaos.Law{States: 200 - g.Law().States, R1: 1, R2: 1}))
				g.Set(1, 1, g.Row(0)[0])
				g.Step()
				g.Frozen()
			}); allocations > 0 {
				t.Errorf("%v kernel: %v allocations", kernel, allocations)
			}
		}
	}
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWritePGMReportsAFullDisk(t *testing.T) {
	for _, side := range []int{3, 300} {
		if err := must(chaos.NewGrid(side, side, paperLaw, chaos.Auto)).WritePGM(fullDisk{}); !errors.Is(err, errFull) {
			t.Errorf("side %d: got %v", side, err)
		}
	}
}

func BenchmarkRandomize(b *testing.B) {
	g := must(chaos.NewGrid(5000, 5000, paperLaw, chaos.Auto))
	b.SetBytes(5000 * 5000)
	for b.Loop() {
		g.Randomize(1)
	}
}
