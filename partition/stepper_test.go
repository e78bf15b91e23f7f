package partition_test

import (
	"bytes"
	"flag"
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"go.uber.org/goleak"
	"pgregory.net/rapid"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
	"github.com/chaosynth/chaosynth/partition"
)

var paperLaw = chaos.Law{States: 40, R1: 2, R2: 3, K: 8}

func TestMain(m *testing.M) {
	check(flag.Set("rapid.seed", "1995")) // the command line is read later, and wins
	goleak.VerifyTestMain(m)
}

// referenceValues reads a grid plainly, in floating point.
func referenceValues(g *chaos.Grid, c partition.Config, r partition.Reading) *partition.Values {
	width, height, v := g.Width(), g.Height(), &partition.Values{}
	burned := float64(g.Law().States - 1)
	for row := range c.Rows {
		for col := range c.Cols {
			area := image.Rect(col*width/c.Cols, row*height/c.Rows, (col+1)*width/c.Cols, (row+1)*height/c.Rows)
			if r.Mapping == partition.Probe {
				side := image.Pt(min(r.Probe, area.Dx()), min(r.Probe, area.Dy()))
				area = image.Rectangle{Max: side}.Add(area.Min).Add(area.Size().Sub(side).Div(2))
			}
			shares := sharesIn(g, area)
			var hz, level float64
			for state, share := range shares {
				hz += share * r.Frequencies[state]
				level += share * float64(state) / burned
			}
			if r.Mapping == partition.Mode {
				mode := slices.Index(shares, slices.Max(shares))
				hz, level = r.Frequencies[mode], float64(mode)/burned
			}
			v.Frequencies, v.Levels = append(v.Frequencies, hz), append(v.Levels, level)
		}
	}
	if r.Shares || r.Mapping == partition.Histogram {
		copy(v.Shares[:], sharesIn(g, image.Rect(0, 0, width, height)))
	}
	return v
}

func sharesIn(g *chaos.Grid, area image.Rectangle) []float64 {
	shares := make([]float64, g.Law().States)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for _, state := range g.Row(y)[area.Min.X:area.Max.X] {
			shares[state]++
		}
	}
	for state := range shares {
		shares[state] /= float64(area.Dx() * area.Dy())
	}
	return shares
}

func agree(got, want *partition.Values) bool {
	within := func(tolerance float64) func(a, b float64) bool {
		return func(a, b float64) bool { return math.Abs(a-b) <= tolerance }
	}
	return slices.EqualFunc(got.Frequencies, want.Frequencies, within(0.004)) &&
		slices.EqualFunc(got.Levels, want.Levels, within(1e-12)) && got.Shares == want.Shares
}

// trial is a grid and the readings to take of it, one a tick.
type trial struct {
	width, height int
	law           chaos.Law
	seed          uint64
	readings      []partition.Reading
}

func drawTrial(t *rapid.T, width, height int) trial {
	tr := trial{width: width, height: height, law: paperLaw, seed: rapid.Uint64().Draw(t, "seed")}
	tr.law.Rule = chaos.Rule(rapid.IntRange(0, 1).Draw(t, "rule"))
	tr.law.Edges = chaos.Edges(rapid.IntRange(0, 1).Draw(t, "edges"))
	tr.law.States = rapid.OneOf(rapid.IntRange(3, 256), rapid.SampledFrom([]int{16, 17, 40, 64, 65, 128, 129, 256})).Draw(t, "states")
	random := rand.New(rand.NewPCG(tr.seed, 0))
	for _, mapping := range random.Perm(4) {
		r := partition.Reading{Mapping: partition.Mapping(mapping), Probe: 1 + random.IntN(70), Levels: true, Shares: random.IntN(2) == 0}
		for range tr.law.States {
			r.Frequencies = append(r.Frequencies, random.Float64()*partition.MaxFrequency)
		}
		tr.readings = append(tr.readings, r)
	}
	return tr
}

// run measures for the first reading and steps for the others. It calls seen after each.
func (tr trial) run(kernel chaos.Kernel, c partition.Config, seen func(tick int, g *chaos.Grid, v *partition.Values)) {
	g := must(chaos.NewGrid(tr.width, tr.height, tr.law, kernel))
	s := partition.StartAllWorkers(g, c)
	defer s.Close()
	s.Randomize(tr.seed)
	for tick, r := range tr.readings {
		check(s.SetReading(r))
		v := s.NewValues()
		if tick == 0 {
			s.Measure(v)
		} else {
			g.Set(tr.width-1, 0, uint8(tick))
			s.Step(v)
		}
		seen(tick, g, v)
	}
}

// check holds every kernel to a grid that steps by itself, to the reference
// values, and to the bit to the Go kernel on one worker.
func (tr trial) check(t *rapid.T, c partition.Config) {
	var values []*partition.Values
	var grids [][]byte
	alone := must(chaos.NewGrid(tr.width, tr.height, tr.law, chaos.Auto))
	alone.Randomize(tr.seed)
	tr.run(chaos.Go, partition.Config{Cols: c.Cols, Rows: c.Rows, Workers: 1}, func(tick int, _ *chaos.Grid, v *partition.Values) {
		if tick > 0 {
			alone.Set(tr.width-1, 0, uint8(tick))
			alone.Step()
		}
		if want := referenceValues(alone, c, tr.readings[tick]); !agree(v, want) {
			t.Fatalf("%v:\n got %v\nwant %v", tr.readings[tick].Mapping, v, want)
		}
		values, grids = append(values, v), append(grids, pgmOf(alone))
	})
	for _, kernel := range simd.Available() {
		tr.run(kernel, c, func(tick int, g *chaos.Grid, v *partition.Values) {
			if !bytes.Equal(pgmOf(g), grids[tick]) {
				t.Fatalf("%v kernel, %+v: the cells differ at tick %d", kernel, c, tick)
			}
			if !reflect.DeepEqual(v, values[tick]) {
				t.Fatalf("%v kernel, %+v, %v:\n got %v\nwant %v", kernel, c, tr.readings[tick].Mapping, v, values[tick])
			}
		})
	}
}

func pgmOf(g *chaos.Grid) []byte {
	var file bytes.Buffer
	check(g.WritePGM(&file))
	return file.Bytes()
}

func TestEveryKernelCutAndWorkerCountMatchesReference(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, height := rapid.IntRange(3, 300).Draw(t, "width"), rapid.IntRange(3, 40).Draw(t, "height")
		drawTrial(t, width, height).check(t, partition.Config{
			Cols:    rapid.IntRange(1, min(width, 20)).Draw(t, "cols"),
			Rows:    rapid.IntRange(1, min(height, 8)).Draw(t, "rows"),
			Workers: rapid.IntRange(1, 5).Draw(t, "workers"),
			Cut:     partition.Cut(rapid.IntRange(0, 3).Draw(t, "cut")),
		})
	})
}

func TestGridsOfManyBandsMatchReference(t *testing.T) {
	defer flag.Set("rapid.checks", flag.Lookup("rapid.checks").Value.String()) //nolint:errcheck // restores a valid value
	check(flag.Set("rapid.checks", "1"))
	for _, c := range []struct {
		width, height int
		partition.Config
	}{
		{701, 563, partition.Config{Cols: 5, Rows: 5, Workers: 3}},
		{chaos.MaxSide, 5, partition.Config{Cols: 1, Rows: 1, Workers: 2}},
		{1001, 530, partition.Config{Cols: 64, Rows: 64, Workers: 4, Cut: partition.Strips}},
		{513, 515, partition.Config{Cols: 3, Rows: 7, Workers: 2, Cut: partition.Tiles}},
		{7, 40001, partition.Config{Cols: 7, Rows: 3, Workers: 2, Cut: partition.Regions}},
	} {
		if testing.Short() && c.Cut == partition.Strips {
			continue
		}
		rapid.Check(t, func(t *rapid.T) { drawTrial(t, c.width, c.height).check(t, c.Config) })
	}
}
