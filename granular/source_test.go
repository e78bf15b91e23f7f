package granular

import (
	"math"
	"slices"
	"testing"
)

func TestSourceIsSilentOutsideAndWhereItIsNotFinite(t *testing.T) {
	samples := []float32{1, float32(math.NaN()), 3, float32(math.Inf(1)), 5}
	g := flat(must(NewSource([][]float32{samples}, testRate)), 10)
	g.Position, g.Speed = 6, -1
	if got, want := solo(t, Auto, g, 9), []float32{0, 0, 5, 0, 3, 0, 1, 0, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if samples[3] == 0 {
		t.Error("the caller's samples were changed")
	}
}

func TestChannelsStayApart(t *testing.T) {
	source := must(NewSource([][]float32{{0, 1}, {0, 2}, {0, 7}}, testRate))
	for _, c := range []struct {
		channel int
		want    []float32
	}{{EachChannel, []float32{4, 2}}, {EachChannel, []float32{1, 2, 7, 1}}, {4, []float32{2, 2}}} {
		g := flat(source, 2)
		g.Channel = c.channel
		for output, samples := range play(openPool(t, PoolConfig{Channels: len(c.want), Limit: 3}), []Grain{g}, 2, 2) {
			if samples[1] != c.want[output] {
				t.Errorf("channel %d: output %d is %v, want %v", c.channel, output, samples[1], c.want)
			}
		}
	}
}

func TestRecorders(t *testing.T) {
	in := [][]float32{{1, 2, 3, 4, float32(math.NaN()), 6}}
	for r, want := range map[*Recorder][]float32{
		must(NewRing(2, 4, testRate)):   {0, 0, 0, 3, 4, 0, 6, 0},
		must(NewBuffer(2, 4, testRate)): {0, 1, 2, 3, 4, 0, 0, 0},
	} {
		taken := r.Write(in, 0, 3) + r.Write(in, 3, 6)
		g := flat(r.Source(), 8)
		g.Position, g.Channel = -1, 1
		if got := solo(t, Auto, g, 8); !slices.Equal(got, want) || int64(taken) != r.Written() {
			t.Errorf("took %d frames and plays %v, want %v", taken, got, want)
		}
		if r.Clear(); peakOf(solo(t, Auto, g, 8)) != 0 {
			t.Error("a cleared recorder sounds")
		}
	}
}

// A grain that touched the silence outside a source of ones would not be 1.
func TestConfinedGrainsStayInside(t *testing.T) {
	ones := must(NewSource([][]float32{slices.Repeat([]float32{1}, 500)}, testRate))
	p := openPool(t, PoolConfig{Channels: 1, Limit: 1})
	for _, speed := range []float64{0, 0.7, -1.3, 4, -4} {
		for _, position := range []float64{-1e6, 250, 1e6} {
			g := flat(ones, 300)
			g.Speed, g.Position, g.Interpolation = speed, position, BandLimited
			p.Confine(&g, 0, 500)
			if sound := solo(t, Auto, g, int(g.Length))[1:]; slices.Min(sound) < 0.9999 || slices.Max(sound) > 1.0001 || len(sound) < 80 {
				t.Errorf("speed %v from %v: %d frames from %v to %v", speed, position, len(sound), slices.Min(sound), slices.Max(sound))
			}
		}
	}
}

func TestBadSourcesTablesAndPoolsAreRefused(t *testing.T) {
	refusal := func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"no channels":      refusal(NewSource(nil, testRate)),
		"ragged":           refusal(NewSource([][]float32{{1}, {1, 2}}, testRate)),
		"no rate":          refusal(NewRing(1, 1, math.NaN())),
		"one gain":         refusal(NewTable([]float32{1})),
		"infinite gain":    refusal(NewBreakpointTable([]Breakpoint{{0, 0}, {1, math.Inf(1)}})),
		"backward in time": refusal(NewBreakpointTable([]Breakpoint{{0, 0}, {2, 1}, {1, 0}})),
		"17 outputs":       refusal(NewPool(PoolConfig{Rate: testRate, Channels: 17})),
		"negative limit":   refusal(NewPool(PoolConfig{Rate: testRate, Channels: 1, Limit: -1})),
	} {
		if err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
