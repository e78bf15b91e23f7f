package partition

import (
	"crypto/subtle"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/chaos"
)

// weightBits resolves a range of MaxFrequency to 0.003 Hz.
const weightBits = 24

// stateShift leaves room below it for the weights of a whole row.
const stateShift = 40

// weights holds each state's frequency in fixed point, since sums of integers
// do not depend on their order.
type weights struct {
	lowest, unit float64 // Hz; a frequency is lowest + weight·unit

	packed [chaos.MaxStates]uint64   // the weight, and the state at stateShift
	planes [3][chaos.MaxStates]uint8 // the weight's bytes, lowest first
	// steps has the planes in groups of 16 states, each exclusive-ored with the
	// group before, as AVX2 wants them.
	steps [8][3][16]uint8
}

func (w *weights) fill(frequencies *[chaos.MaxStates]float64) {
	w.lowest = slices.Min(frequencies[:])
	w.unit = (slices.Max(frequencies[:]) - w.lowest) / (1<<weightBits - 1)
	for state, hz := range frequencies {
		var weight uint64
		if w.unit > 0 {
			weight = uint64(min(math.Round((hz-w.lowest)/w.unit), 1<<weightBits-1))
		}
		w.packed[state] = weight | uint64(state)<<stateShift
		for plane := range w.planes {
			w.planes[plane][state] = uint8(weight >> (8 * plane))
		}
	}
	for plane := range w.planes {
		var before [16]uint8
		for group := range w.steps {
			entries := w.planes[plane][16*group:][:16]
			subtle.XORBytes(w.steps[group][plane][:], entries, before[:])
			copy(before[:], entries)
		}
	}
}

func (w *weights) frequency(weight float64) float64 {
	// The conversion forbids a fused multiply-add, which would round differently.
	return w.lowest + float64(weight*w.unit)
}

// unpadded takes out of a vector kernel's sums the cells in state 0 with which
// it filled each row's last vector.
func (w *weights) unpadded(a *area, vectorCells int, weights, states uint64) sums {
	padding := (-a.width & (vectorCells - 1)) * a.height
	return sums{weights - uint64(padding)*w.packed[0], states}
}

// sumGo is the portable kernel.
func (w *weights) sumGo(a *area) (total sums) {
	for y := range a.height {
		var sum uint64
		row := a.row(y)
		x := 0
		for ; x < len(row)-7; x += 8 {
			sum += w.packed[row[x]] + w.packed[row[x+1]] + w.packed[row[x+2]] + w.packed[row[x+3]] +
				w.packed[row[x+4]] + w.packed[row[x+5]] + w.packed[row[x+6]] + w.packed[row[x+7]]
		}
		for _, state := range row[x:] {
			sum += w.packed[state]
		}
		total.add(sums{sum % (1 << stateShift), sum >> stateShift})
	}
	return total
}
