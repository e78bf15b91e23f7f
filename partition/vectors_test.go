package partition_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
	"github.com/chaosynth/chaosynth/partition"
)

// vector is a case from an independent implementation.
type vector struct {
	Grid struct {
		Width, Height, States, K, Cols, Rows int
		R1, R2                               float64
		Init, Edges, Rule                    string
	}
	Particles struct{ Frequencies struct{ From, To float64 } }
}

func TestVectorsAreReproduced(t *testing.T) {
	for _, name := range []string{"paper", "closed", "wide"} {
		for _, kernel := range simd.Available() {
			t.Run(name+"/"+kernel.String(), func(t *testing.T) { checkVector(t, name, kernel) })
		}
	}
}

func checkVector(t *testing.T, name string, kernel chaos.Kernel) {
	read := func(file string) []byte { return must(os.ReadFile(filepath.Join("../testdata/vectors", file))) }
	var v vector
	check(toml.Unmarshal(read(name+".toml"), &v))
	law := chaos.Law{States: v.Grid.States, R1: v.Grid.R1, R2: v.Grid.R2, K: v.Grid.K}
	if v.Grid.Rule == chaos.Hodgepodge.String() {
		law.Rule = chaos.Hodgepodge
	}
	if v.Grid.Edges == chaos.Closed.String() {
		law.Edges = chaos.Closed
	}
	g := must(chaos.NewGrid(v.Grid.Width, v.Grid.Height, law, kernel))
	g.Fill(must(chaos.DecodeImage(read(v.Grid.Init))))
	s := must(partition.New(g, partition.Config{Cols: v.Grid.Cols, Rows: v.Grid.Rows}))
	defer s.Close()
	check(s.SetReading(partition.Reading{Frequencies: equalRatios(v.Particles.Frequencies.From, v.Particles.Frequencies.To, law.States)}))

	partials := must(csv.NewReader(bytes.NewReader(read(name + "-partials.csv"))).ReadAll())[1:]
	values := s.NewValues()
	s.Measure(values)
	for tick := range 25 {
		for region, got := range values.Frequencies {
			if want := must(strconv.ParseFloat(partials[0][2], 64)); math.Abs(got-want) > 0.001 {
				t.Fatalf("tick %d, region %d: %v Hz, want %v", tick, region, got, want)
			}
			partials = partials[1:]
		}
		s.Step(values)
	}
	var after bytes.Buffer
	check(g.WritePGM(&after))
	if !bytes.Equal(after.Bytes(), read(name+"-after-25.pgm")) {
		t.Error("the grid after 25 steps differs")
	}
}

func equalRatios(from, to float64, count int) []float64 {
	frequencies := make([]float64, count)
	for i := range frequencies {
		frequencies[i] = from * math.Pow(to/from, float64(i)/float64(count-1))
	}
	return frequencies
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
