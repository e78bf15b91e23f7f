package partition

import "github.com/chaosynth/chaosynth/chaos"

// sum adds up an area of at most a band's size, with the grid's kernel.
func (r *reading) sum(a *area) sums {
	w := &r.weights
	if r.kernel == chaos.Go || r.states > 64 {
		return w.sumGo(a)
	}
	weights, states := sumNEON(a.first(), a.stride, a.width, a.height, &w.planes)
	return w.unpadded(a, 16, weights, states)
}

// sumNEON is sumGo for up to 64 states, the most that one table instruction
// looks up. It pads each row to whole vectors with cells in state 0.
//
//go:noescape
func sumNEON(cells *uint8, stride, width, height int, planes *[3][256]uint8) (weights, states uint64)
