package automaton

import (
	"bytes"
	"image"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func start(t *testing.T, text string, config Config) *Automaton {
	t.Helper()
	p, err := patch.Parse(disk.Files, text, "test", "")
	if err != nil {
		t.Fatal(err)
	}
	a, err := New(p, config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(a.Close)
	return a
}

func cells(grid *chaos.Grid) string {
	var all bytes.Buffer
	for y := range grid.Height() {
		all.Write(grid.Row(y))
	}
	return all.String()
}

// The tick that Motion names must be the first whose grid ever comes again.
func TestMotionNamesTheTickAtWhichTheGridCameToRest(t *testing.T) {
	for text, want := range map[string]Activity{
		"grid = { width = 20, height = 20, r1 = 9, r2 = 9, k = 50 }":                                  Dead,
		"grid = { width = 20, height = 20, states = 3, r1 = 2, r2 = 3, k = 1 }":                       Looping,
		"grid = { width = 20, height = 20, rule = 'hodgepodge', states = 9, r1 = 9, r2 = 9, k = 1 }":  Dead,
		"grid = { width = 20, height = 20, rule = 'hodgepodge', states = 20, r1 = 9, r2 = 9, k = 0 }": Frozen,
		"": Lively,
	} {
		seen, first, period := map[string]int64{}, int64(-1), int64(0)
		a := start(t, text, Config{Watch: func(grid *chaos.Grid, tick *Tick) {
			if earlier, again := seen[cells(grid)]; again && first < 0 {
				first, period = earlier, tick.Index-earlier
			}
			seen[cells(grid)] = tick.Index
		}})
		var tick *Tick
		for range 300 {
			tick, _ = a.Next()
		}
		got := tick.Motion
		if got.Activity != want || want != Lively && got.Since != first || want == Looping && int64(got.Period) != period {
			t.Errorf("%s: %+v, want activity %d since %d with period %d", text, got, want, first, period)
		}
	}
}

func TestADeadGridReseedsItself(t *testing.T) {
	a := start(t, "grid = { r1 = 9, r2 = 9, k = 50, reseed = true }", Config{})
	var tick *Tick
	for range 100 {
		tick, _ = a.Next()
	}
	if tick.Motion.Reseeds < 3 {
		t.Errorf("%d reseeds in 3 s", tick.Motion.Reseeds)
	}
}

func TestTicksDoNotDrift(t *testing.T) {
	a := start(t, "output.rate = 44100\ngrid = { width = 5, height = 5, tick = '1ms' }", Config{})
	frames := int64(0)
	for range 10_000 {
		tick, _ := a.Next()
		frames += tick.Frames
	}
	if frames != 441_000 {
		t.Errorf("10,000 ticks of 1 ms are %d frames", frames)
	}
}

func TestFramesOfDrivenTicksAreThoseThatPlay(t *testing.T) {
	const text = "duration = '50 ticks'\ngrid.tick = { min = '10ms', max = '90ms', grid = 2 }"
	a, played := start(t, text, Config{}), int64(0)
	for range 50 {
		tick, _ := a.Next()
		played += tick.Frames
	}
	if frames, err := Frames(a.stepper.settings.Load().patch, Config{}); frames != played || err != nil {
		t.Errorf("Frames is %d (%v), and %d played", frames, err, played)
	}
}

func TestTheFirstTicksAreReadyAndALateOneHoldsThePreviousValues(t *testing.T) {
	const ready = 5
	release := make(chan struct{})
	a := start(t, "grid = { width = 400, height = 400 }", Config{Live: true, Lead: ready * 1440, Watch: func(_ *chaos.Grid, tick *Tick) {
		if tick.Index == ready {
			<-release
		}
	}})
	defer close(release)
	var want []float64
	for i := range ready {
		tick, late := a.Next()
		if want = slices.Clone(tick.Frequencies); late {
			t.Fatalf("tick %d is late", i)
		}
	}
	if again, late := a.Next(); !late || again.Index != ready-1 || !slices.Equal(again.Frequencies, want) {
		t.Errorf("late %v, with tick %d", late, again.Index)
	}
}

func TestSampleCropsAndShrinks(t *testing.T) {
	whole := Picture{Stride: 8, Size: image.Pt(8, 4), Covers: image.Rect(0, 0, 8, 4)}
	for i := range 32 {
		whole.States = append(whole.States, uint8(i))
	}
	var p Picture
	if p.Sample(whole, image.Rect(6, 2, 20, 20), image.Pt(9, 9)); !slices.Equal(p.States, []uint8{22, 23, 30, 31}) || p.Covers != image.Rect(6, 2, 8, 4) {
		t.Errorf("corner: %+v", p)
	}
	if p.Sample(whole, image.Rectangle{}, image.Pt(4, 4)); !slices.Equal(p.States, []uint8{9, 11, 13, 15, 25, 27, 29, 31}) {
		t.Errorf("half size: %+v", p)
	}
}

func TestFiringCountsTheBurnedCellsOfEachRegion(t *testing.T) {
	grid, err := chaos.NewGrid(5, 4, chaos.Law{States: 4, R1: 1, R2: 1}, chaos.Auto)
	if err != nil {
		t.Fatal(err)
	}
	paint(grid, Edit{From: image.Pt(1, 1), To: image.Pt(4, 1), State: 3}, 0)
	grid.Set(0, 2, 2)
	counts := []int{9, 9, 9, 9}
	if countFiring(counts, grid, 2, 2); !slices.Equal(counts, []int{1, 3, 0, 0}) {
		t.Errorf("counts %v", counts)
	}
}
