package soundfile

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"
)

func TestVectorPackingMatchesPortablePacking(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	inf := float32(math.Inf(1))
	edges := []float32{0, 1, -1, 1 - 0x1p-24, 0x1p-24, 3 * 0x1p-24, -0x1p-24, inf, -inf, inf - inf, math.MaxFloat32}
	for round := range 600 {
		frames := random.IntN(70)
		block := tones(2, frames)
		for _, samples := range block {
			for i := range samples {
				samples[i] = []float32{
					edges[random.IntN(len(edges))], math.Float32frombits(random.Uint32()), 2.2*random.Float32() - 1.1,
				}[random.IntN(3)]
			}
		}
		spec, position := Spec{Channels: 2, Format: Format(round % 3), Seed: random.Uint64()}, random.Int64N(1<<40)
		size := frames * spec.frameBytes()
		got, want := make([]byte, size+packSlack), make([]byte, size+packSlack)
		spec.pack(got, block, 0, frames, position)
		spec.packPortably(want, block, 0, frames, position)
		if !bytes.Equal(got[:size], want[:size]) {
			t.Fatalf("%v of %v:\n got %x\nwant %x", spec.Format, block, got, want)
		}
	}
}
