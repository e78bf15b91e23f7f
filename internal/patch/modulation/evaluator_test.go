package modulation_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// draws returns count values of a driver, written as TOML, at a spacing in seconds.
func draws(t *testing.T, driver string, count int, from, spacing float64) []float64 {
	t.Helper()
	p, err := patch.Default().With(patch.Setting{Key: "particles.transpose", Value: driver}, patch.Setting{Key: "particles.pitch", Value: "{ min = 1, max = 4, grid = 'each' }"})
	if err != nil {
		t.Fatal(err)
	}
	evaluator := modulation.NewEvaluator(1, p.Drivers())
	evaluator.Levels, evaluator.Shares, evaluator.Controls = []float64{0, 1.0 / 3, 1}, []float64{0.25, 0, 0.75}, &modulation.Controls{}
	evaluator.Controls.SetController(11, 0.5)
	values := make([]float64, count)
	for i := range values {
		values[i] = evaluator.Draw(patch.ParticlesTranspose.Slot(), modulation.Grain{Serial: uint64(i), Seconds: from + spacing*float64(i)})
	}
	return values
}

func TestDeterminedDrivers(t *testing.T) {
	for driver, want := range map[string]string{
		`{ ramp = [["1s", 0], ["3s", 10]] }`:                         "[0 0 5 10 10]",
		`{ ramp = [["0s", 1], ["4s", 16]], curve = "log" }`:          "[1 2 4 8 16]",
		`{ ramp = [["2s", 1], ["2s", 9]] }`:                          "[1 1 9 9 9]",
		`{ min = 2, max = 4, lfo = "0.25Hz" }`:                       "[2 3 4 3 2]",
		`{ min = 0, max = 4, lfo = "4s", wave = "saw" }`:             "[0 1 2 3 0]",
		`{ min = 0, max = 3, grid = 1 }`:                             "[1 1 1 1 1]",
		`{ min = 0, max = 3, grid = "each" }`:                        "[0 1 3 0 1]",
		`{ min = 0, max = 8, cc = 11 }`:                              "[4 4 4 4 4]",
		`{ min = 0, max = { ramp = [[0, 0], ["4s", 8]] }, cc = 11 }`: "[0 1 2 3 4]",
		`{ of = "pitch", times = 8, power = -1 }`:                    "[8 4 2 8 4]",
		`{ of = "pitch", times = 100 }`:                              "[100 120 120 100 120]",
	} {
		if got := fmt.Sprintf("%.4g", draws(t, driver, 5, 0, 1)); got != want {
			t.Errorf("%s gives %s, want %s", driver, got, want)
		}
	}
}

func TestDrawnValuesFitTheirDistribution(t *testing.T) {
	const count = 20_000
	morph := `weights = [["0s", [1, 0, 0]], ["2s", [0, 0, 1]]]`
	for driver, odds := range map[string][]float64{
		`{ min = 0, max = 4 }`:                                       {0.25, 0.25, 0.25, 0.25},
		`{ min = 0, max = 4, weights = [1, 0, 2, 5] }`:               {0.125, 0, 0.25, 0.625},
		`{ min = 0, max = 4, weights = [3, 1] }`:                     {0.375, 0.375, 0.125, 0.125},
		`{ min = 0, max = 3, weights = [1, 0, 0, 1], steps = true }`: {0.5, 0, 0, 0.5},
		`{ min = 0, max = 2, grid = "histogram" }`:                   {0.25, 0, 0.75},
		`{ min = 0, max = 3, ` + morph + ` }`:                        {0, 1, 0},
		`{ min = 0, max = 2, steps = true, ` + morph + ` }`:          {0.5, 0, 0.5},
	} {
		counts := make([]float64, len(odds))
		for _, value := range draws(t, driver, count, 1, 0) {
			counts[int(value)]++
		}
		chiSquare := 0.0
		for i, odd := range odds {
			excess := counts[i] - odd*count
			chiSquare += excess * excess / max(odd*count, 1e-9)
		}
		if chiSquare > (distuv.ChiSquared{K: float64(len(odds) - 1)}).Quantile(0.999) {
			t.Errorf("%s: counts %v for odds %v", driver, counts, odds)
		}
	}
}

func TestChaoticMapsFollowTheirEquationsAndRoam(t *testing.T) {
	for driver, next := range map[string]func(x, y float64) float64{
		`{ min = 0, max = 1, map = "logistic" }`:     func(x, _ float64) float64 { return 3.99 * x * (1 - x) },
		`{ min = -3, max = 8, map = "gingerbread" }`: func(x, y float64) float64 { return 1 - y + math.Abs(x) },
	} {
		values := draws(t, driver, 2000, 0, 0)
		for i := 2; i < len(values); i++ {
			if want := next(values[i-1], values[i-2]); math.Abs(values[i]-want) > 1e-9 {
				t.Fatalf("%s: value %d is %v, want %v", driver, i, values[i], want)
			}
		}
		slices.Sort(values)
		if distinct := len(slices.CompactFunc(values, func(a, b float64) bool { return b-a < 1e-6 && a-b < 1e-6 })); distinct < 500 {
			t.Errorf("%s takes only %d values", driver, distinct)
		}
	}
}

// Stored patches must keep their sound, so the generator may never change.
// These are the first outputs of SplitMix64 from a seed of 0.
func TestTheGeneratorIsFixed(t *testing.T) {
	if a, b := modulation.Stream(0).Branch(0), modulation.Stream(0).Branch(1); a != 0xe220a8397b1dcdaf || b != 0x6e789e6aa1b965f4 {
		t.Errorf("%#x, %#x", a, b)
	}
}
