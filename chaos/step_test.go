package chaos_test

import (
	"flag"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

var paperLaw = chaos.Law{States: 40, R1: 2, R2: 3, K: 8}

func TestMain(m *testing.M) {
	check(flag.Set("rapid.seed", "1995")) // the command line is read later, and wins
	os.Exit(m.Run())
}

func drawLaw(t *rapid.T) chaos.Law {
	resistance := rapid.OneOf(rapid.Float64Range(0.01, 9), rapid.SampledFrom([]float64{math.SmallestNonzeroFloat64, 0.1, 1, 2, 3, 1e300}))
	return chaos.Law{
		Rule:   rapid.SampledFrom([]chaos.Rule{chaos.Chaos, chaos.Hodgepodge}).Draw(t, "rule"),
		Edges:  rapid.SampledFrom([]chaos.Edges{chaos.Wrap, chaos.Closed}).Draw(t, "edges"),
		States: rapid.OneOf(rapid.IntRange(3, 256), rapid.SampledFrom([]int{3, 40, 64, 65, 128, 129, 256})).Draw(t, "states"),
		R1:     resistance.Draw(t, "r1"),
		R2:     resistance.Draw(t, "r2"),
		K:      rapid.OneOf(rapid.IntRange(0, 30), rapid.IntRange(0, math.MaxInt)).Draw(t, "k"),
	}
}

// scatter makes every census likely, which even noise does not with many states.
func scatter(g *chaos.Grid, seed uint64) {
	random, states := rand.New(rand.NewPCG(seed, 0)), g.Law().States
	for y := range g.Height() {
		quiescent, burned := random.Float64(), random.Float64()
		for x := range g.Width() {
			state := random.IntN(states)
			if random.Float64() < quiescent {
				state = 0
			} else if random.Float64() < burned {
				state = states - 1
			}
			g.Set(x, y, uint8(state))
		}
	}
}

func TestKernelsMatchReferenceWhileLawAndCellsChange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, height := rapid.IntRange(3, 200).Draw(t, "width"), rapid.IntRange(3, 24).Draw(t, "height")
		laws, seed := []chaos.Law{drawLaw(t), drawLaw(t)}, rapid.Uint64().Draw(t, "seed")
		cut := image.Pt(rapid.IntRange(0, width).Draw(t, "cut x"), rapid.IntRange(0, height).Draw(t, "cut y"))
		for _, kernel := range simd.Available() {
			g := must(chaos.NewGrid(width, height, laws[0], kernel))
			scatter(g, seed)
			for tick, step := range []func(){g.Step, func() { stepInQuarters(g, cut) }, g.Step, g.Step, g.Step} {
				switch tick {
				case 3:
					check(g.SetLaw(laws[1]))
				case 4:
					g.Set(0, height-1, uint8(seed))
				}
				want := referenceStep(cellsOf(g), g.Law())
				if step(); !equalCells(cellsOf(g), want) {
					t.Fatalf("%v kernel, tick %d:\n got %v\nwant %v", kernel, tick, cellsOf(g), want)
				}
			}
		}
	})
}

// stepInQuarters goes backwards, so that a block which wrote past its end would show.
func stepInQuarters(g *chaos.Grid, cut image.Point) {
	g.BeginStep()
	for _, y := range []int{g.Height(), 0} {
		for _, x := range []int{g.Width(), 0} {
			g.StepBlock(image.Rect(cut.X, cut.Y, x, y))
		}
	}
	g.EndStep()
}

// The kernels divide by multiplying, and some let sums saturate. This tries
// every sum that each count of quiescent neighbours allows.
func TestEverySumAndDivisor(t *testing.T) {
	for _, rule := range []chaos.Rule{chaos.Chaos, chaos.Hodgepodge} {
		for _, states := range []int{64, 65, 256} {
			law := chaos.Law{Rule: rule, States: states, R1: 1, R2: 1}
			for awake := range 9 {
				start := everySum(law, awake)
				want := referenceStep(start, law)
				for _, kernel := range simd.Available() {
					g := gridOf(start, law, kernel)
					if g.Step(); !equalCells(cellsOf(g), want) {
						t.Errorf("%v kernel, %v, %d states, %d neighbours awake: cells differ", kernel, rule, states, awake)
					}
				}
			}
		}
	}
}

// everySum lays neighbourhoods side by side, each with a sum one higher than the last.
func everySum(law chaos.Law, awake int) [][]uint8 {
	cells := make([][]uint8, 3)
	for extra := range awake*(law.States-2) + 1 {
		var n [8]uint8
		for i := range awake {
			n[i] = uint8(1 + (extra+i)/awake)
		}
		cells[0] = append(cells[0], n[0], n[1], n[2])
		cells[1] = append(cells[1], n[3], uint8(1+extra%(law.States-2)), n[4])
		cells[2] = append(cells[2], n[5], n[6], n[7])
	}
	return cells
}

func gridOf(cells [][]uint8, law chaos.Law, kernel chaos.Kernel) *chaos.Grid {
	g := must(chaos.NewGrid(len(cells[0]), len(cells), law, kernel))
	for y, row := range cells {
		for x, state := range row {
			g.Set(x, y, state)
		}
	}
	return g
}

func cellsOf(g *chaos.Grid) [][]uint8 {
	cells := make([][]uint8, g.Height())
	for y := range cells {
		cells[y] = slices.Clone(g.Row(y))
	}
	return cells
}

func equalCells(a, b [][]uint8) bool { return slices.EqualFunc(a, b, slices.Equal) }

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
