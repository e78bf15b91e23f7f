package spectrum

import "math"

// Top places a maximum between its bins, by a parabola through the logarithms
// of three powers. It returns the bins from the middle one, and the power there.
func Top(below, middle, above float64) (shift, power float64) {
	a, b, c := math.Log(below), math.Log(middle), math.Log(above)
	shift = (a - c) / (2*(a-2*b+c) - 1e-12)
	return shift, math.Exp(b - (a-c)*shift/4)
}
