package granular

import "math"

// polynomial is x times a polynomial in x, highest coefficient first, so it is
// exactly 0 at 0. A vector unit evaluates one faster than it reads a table.
type polynomial = [7]float32

var straight = polynomial{6: 1}

func evaluate(p *polynomial, x float32) float32 {
	return ((((((p[0]*x+p[1])*x+p[2])*x+p[3])*x+p[4])*x+p[5])*x + p[6]) * x
}

// fitRise interpolates a curve through 0 at the Chebyshev-Lobatto nodes of the
// range from 0 to 1, by Newton's divided differences.
func fitRise(curve func(x float64) float64) polynomial {
	const terms = len(polynomial{})
	var nodes, differences, coefficients [terms]float64
	for i := range nodes {
		nodes[i] = 0.5 - 0.5*math.Cos(math.Pi*float64(i+1)/float64(terms))
		differences[i] = curve(nodes[i]) / nodes[i]
	}
	for order := 1; order < terms; order++ {
		for i := terms - 1; i >= order; i-- {
			differences[i] = (differences[i] - differences[i-1]) / (nodes[i] - nodes[i-order])
		}
	}
	for i := terms - 1; i >= 0; i-- {
		for j := range terms - 1 {
			coefficients[j] = coefficients[j+1] - nodes[i]*coefficients[j]
		}
		coefficients[terms-1] = differences[i] - nodes[i]*coefficients[terms-1]
	}
	var p polynomial
	for i, coefficient := range coefficients {
		p[i] = float32(coefficient)
	}
	return p
}

// sineSeries is sin(πx)/x as a polynomial in x², highest coefficient first:
// Taylor's series, which is good to -140 dB for x within ±1/2.
var sineSeries = func() (series [6]float32) {
	term := math.Pi
	for i := range series {
		series[len(series)-1-i] = float32(term)
		term *= -math.Pi * math.Pi / float64((2*i+2)*(2*i+3))
	}
	return series
}()
