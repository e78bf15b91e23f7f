package partition

import (
	"golang.org/x/sys/cpu"

	"github.com/chaosynth/chaosynth/chaos"
)

//go:generate go run -C ../internal/asmgen ./partition -out ../../partition/avx_amd64.s -stubs ../../partition/avx_amd64.go -pkg partition

// sum adds up an area of at most a band's size, with the grid's kernel.
func (r *reading) sum(a *area) sums {
	w := &r.weights
	switch {
	case r.kernel == chaos.AVX512 && cpu.X86.HasAVX512VNNI:
		var weights, states uint64
		if r.states <= 64 {
			weights, states = sumFewAVX512(a.first(), a.stride, a.width, a.height, &w.planes)
		} else {
			weights, states = sumManyAVX512(a.first(), a.stride, a.width, a.height, &w.planes)
		}
		return w.unpadded(a, 64, weights, states)
	case r.kernel != chaos.Go && r.states <= 128 && a.width >= 8:
		// With more states or fewer cells, looking them up one by one is faster.
		weights, states := sumAVX2(a.first(), a.stride, a.width, a.height, &w.steps, max((r.states+15)/16, 2))
		return w.unpadded(a, 32, weights, states)
	}
	return w.sumGo(a)
}
