package granular

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

const testRate = 48000

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func openPool(t testing.TB, config PoolConfig) *Pool {
	config.Rate = testRate
	p := must(NewPool(config))
	t.Cleanup(p.Close)
	return p
}

func planes(channels, frames int) [][]float32 {
	out := make([][]float32, channels)
	for c := range out {
		out[c] = make([]float32, frames)
	}
	return out
}

func cut(sound [][]float32, from, to int) [][]float32 {
	part := make([][]float32, len(sound))
	for c := range part {
		part[c] = sound[c][from:to]
	}
	return part
}

func noise(channels, frames int) [][]float32 {
	random, sound := rand.New(rand.NewPCG(1, 2)), planes(channels, frames)
	for _, samples := range sound {
		for i := range samples {
			samples[i] = 2*random.Float32() - 1
		}
	}
	return sound
}

// play starts each grain just before its block, as a layer does.
func play(p *Pool, grains []Grain, frames, block int) [][]float32 {
	out := planes(p.channels, frames)
	for from := 0; from < frames; from += block {
		to := min(from+block, frames)
		p.Begin(to - from)
		for ; len(grains) > 0 && grains[0].Onset < float64(to); grains = grains[1:] {
			p.Start(&grains[0])
		}
		p.Render(cut(out, from, to))
	}
	return out
}

// assorted returns grains of every kind, in the order of their onsets.
func assorted(count, frames int, longest float64) []Grain {
	random := rand.New(rand.NewPCG(3, 4))
	ring := must(NewRing(2, 3000, testRate))
	ring.Write(noise(2, 4000), 0, 4000)
	sources := []*Source{must(NewSource(noise(1, 5000), testRate)), must(NewSource(noise(5, 7), 44100)), Sine(440), ring.Source()}
	table := must(NewTable([]float32{0, 1, 0.2, 0.7, 0}))
	grains := make([]Grain, count)
	for i := range grains {
		g := Grain{
			Source: sources[random.IntN(4)], Channel: random.IntN(3) - 1, Loop: random.IntN(2) == 0,
			Onset: float64(i*frames) / float64(count), Length: math.Pow(longest, random.Float64()),
			Position: float64(random.IntN(6000) - 500), Interpolation: Interpolation(random.IntN(3)),
			Speed:   []float64{1, -1, 0, 4*random.Float64() - 2, 4*random.Float64() - 2, 50 * random.NormFloat64()}[random.IntN(6)],
			Contour: Contour{Shape: Shape(random.IntN(4)), Attack: random.Float64() - 0.3, Release: random.Float64() - 0.3, Reversed: i%3 == 0},
		}
		if i%5 == 0 {
			g.Contour.Table = table
		}
		if i%7 == 0 {
			g.Filter = Filter{Pass(random.IntN(4)), 9000 * random.Float64(), 9 * random.Float64()}
		}
		for range 3 {
			g.Gains[random.IntN(3)] = 0.05 * random.Float32()
		}
		grains[i] = g
	}
	return grains
}

func lasting(grains []Grain, frames float64) []Grain {
	for i := range grains {
		grains[i].Length = frames
	}
	return grains
}

func sameSound(a, b [][]float32) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestSoundDoesNotDependOnBlocksOrWorkers(t *testing.T) {
	const frames = 5000
	for name, c := range map[string]struct {
		grains []Grain
		limit  int
	}{
		"roomy":                   {assorted(400, frames, 2000), 1000},
		"at the limit":            {assorted(400, frames, 2000), 20},
		"more starts than places": {assorted(3500, frames, 20), 12},
		"that, among long grains": {append(lasting(assorted(60, 1, 1), frames), assorted(12_000, frames, 20)...), 150},
	} {
		kernels := simd.Available()
		if testing.Short() {
			kernels = kernels[len(kernels)-1:]
		}
		for _, kernel := range kernels {
			first := openPool(t, PoolConfig{Channels: 3, Limit: c.limit, Kernel: kernel})
			want := play(first, c.grains, frames, 128)
			if slices.Max(want[2]) < 0.01 || (c.limit < 100 && first.Skipped() < 20) {
				t.Fatalf("%s: peak %v with %d skipped", name, slices.Max(want[2]), first.Skipped())
			}
			for workers, block := range []int{37, 1440, MaxBlock} {
				p := openPool(t, PoolConfig{Channels: 3, Limit: c.limit, Kernel: kernel, Workers: workers + 1})
				if !sameSound(play(p, c.grains, frames, block), want) || p.Skipped() != first.Skipped() {
					t.Errorf("%s, %v: blocks of %d differ from blocks of 128", name, kernel, block)
				}
			}
		}
	}
}

func TestARepeatedOutlineSoundsAsItDoesAlone(t *testing.T) {
	const frames, run = 2000, 3 * envelopeKeyRun
	grains := assorted(100, frames, pieceFrames)
	for _, kernel := range simd.Available() {
		config := PoolConfig{Channels: 3, Limit: 999, Kernel: kernel}
		moulding, forgetful := openPool(t, config), openPool(t, config)
		for i, g := range grains {
			first := grains[i/run*run]
			g.Onset, g.Length, g.Contour = math.Floor(g.Onset)+float64(i/run%2)/4, first.Length, first.Contour
			forgetful.fitter = fitter{}
			moulding.Start(&g)
			forgetful.Start(&g)
		}
		if !sameSound(play(moulding, nil, frames, 77), play(forgetful, nil, frames, 77)) || moulding.fitter.envelopeKeys < 5 {
			t.Errorf("%v: the sound differs, or only %d moulds were made", kernel, moulding.fitter.envelopeKeys)
		}
	}
}

func TestKernelsAgree(t *testing.T) {
	grains := assorted(600, 5000, 1500)
	want := play(openPool(t, PoolConfig{Channels: 3, Limit: 999, Kernel: Go}), grains, 5000, 999)
	for _, kernel := range simd.Available()[1:] {
		got := play(openPool(t, PoolConfig{Channels: 3, Limit: 999, Kernel: kernel}), grains, 5000, 999)
		if !slices.EqualFunc(got, want, func(a, b []float32) bool { return gainsAgree(a, b, 1e-5) }) {
			t.Errorf("%v is not within -100 dBFS of Go", kernel)
		}
	}
}

func TestPoolDoesNotAllocate(t *testing.T) {
	p := openPool(t, PoolConfig{Channels: 3, Limit: 100, Workers: 2})
	grains, out, shown := assorted(200, 1, 3000), planes(3, 1024), make([]Sounding, 0, 16)
	if allocations := testing.AllocsPerRun(3, func() {
		p.Begin(len(out[0]))
		for i := range grains {
			p.Start(&grains[i])
		}
		p.Render(out)
		p.Sounding(shown)
		p.FadeAll(100)
	}); allocations != 0 {
		t.Errorf("%v allocations in a block", allocations)
	}
}

func TestGrainsBeyondTheLimitAreSkippedAndNoneIsCut(t *testing.T) {
	const limit = 8192
	p := openPool(t, PoolConfig{Channels: 1, Limit: limit})
	g := steady()
	g.Length = 40
	sound := play(p, slices.Repeat([]Grain{g}, limit+5), 50, 50)[0]
	if p.Started() != limit || p.Skipped() != 5 || sound[1] != limit || sound[39] != limit || sound[40] != 0 || p.Active() != 0 {
		t.Errorf("started %d, skipped %d, left %d: %v", p.Started(), p.Skipped(), p.Active(), sound)
	}
}

func TestGrainsMayStartLongBeforeTheirBlock(t *testing.T) {
	grains := assorted(3500, 4000, 20)
	want := play(openPool(t, PoolConfig{Channels: 3, Limit: 50}), grains, 4200, 100)
	p := openPool(t, PoolConfig{Channels: 3, Limit: 50})
	for i := range grains {
		p.Start(&grains[i])
	}
	if !sameSound(play(p, nil, 4200, 100), want) {
		t.Error("the sound differs")
	}
}

func TestValuesThatAreNotFiniteSkipTheGrain(t *testing.T) {
	p := openPool(t, PoolConfig{Channels: 2, Limit: 1})
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		for i, spoil := range []func(*Grain){
			func(g *Grain) { g.Onset = bad },
			func(g *Grain) { g.Length = bad },
			func(g *Grain) { g.Position = bad },
			func(g *Grain) { g.Speed = bad },
			func(g *Grain) { g.Contour.Release = bad },
			func(g *Grain) { g.Filter = Filter{LowPass, bad, 1} },
			func(g *Grain) { g.Gains[1] = float32(bad) },
			func(g *Grain) { g.Source = Sine(bad) },
			func(g *Grain) { g.Source = nil },
		} {
			g := steady()
			if spoil(&g); p.Start(&g) {
				t.Fatalf("case %d with %v was started", i, bad)
			}
		}
	}
}

func TestFadesAreSmoothAndSpareOtherTags(t *testing.T) {
	p, out := openPool(t, PoolConfig{Channels: 1, Limit: 9}), planes(1, 300)
	for tag := range 3 {
		g := steady()
		g.Tag = tag
		p.Start(&g)
	}
	p.Render(cut(out, 0, 50))
	p.FadeTagged(1, 2, 100)
	p.Render(cut(out, 50, 100))
	shown := p.Sounding(make([]Sounding, 0, 9))
	if len(shown) != 3 || shown[0].Level != 1 || shown[2].Level != 0.5 || shown[2].Tag != 2 || shown[2].Progress < 0.1 {
		t.Errorf("halfway through the fade: %+v", shown)
	}
	if few := p.Sounding(make([]Sounding, 0, 2)); len(few) != 2 {
		t.Errorf("room for 2 lists %d", len(few))
	}
	p.FadeAll(20)
	p.Render(cut(out, 100, 300))
	for frame, want := range map[int]float64{50: 3, 75: 2.5, 100: 2, 110: 1, 120: 0, 299: 0} {
		if math.Abs(float64(out[0][frame])-want) > 1e-6 {
			t.Errorf("frame %d is %v, want %v", frame, out[0][frame], want)
		}
	}
}
