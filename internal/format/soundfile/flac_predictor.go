package soundfile

import (
	"math"
	"math/bits"
	"slices"

	"github.com/mewkiz/flac/frame"
	"gonum.org/v1/gonum/floats"
)

const (
	predictorOrder  = 12 // the most in FLAC's streamable subset
	coefficientBits = 15
	maxShift        = 15
	partitionOrder  = 3 // a whole block has 8 Rice parameters, which follow grains' envelopes
)

// predictor fits a linear predictor to one channel of a block, by the
// autocorrelation method.
type predictor struct {
	taper, tapered []float64
}

// subframe returns the shortest of the three ways to code levels.
func (p *predictor) subframe(levels []int32, sampleBits int) *frame.Subframe {
	plain := &frame.Subframe{SubHeader: frame.SubHeader{Pred: frame.PredVerbatim}, Samples: levels, NSamples: len(levels)}
	if slices.Min(levels) == slices.Max(levels) {
		plain.Pred = frame.PredConstant
		return plain
	}
	if len(levels) <= 2*predictorOrder {
		return plain
	}
	coefficients, shift := quantizeWeights(levinson(p.autocorrelation(levels)))
	rice, size := chooseRice(levels, coefficients, shift)
	if size+predictorOrder*(sampleBits+coefficientBits) < len(levels)*sampleBits {
		plain.SubHeader = frame.SubHeader{
			Pred: frame.PredFIR, Order: predictorOrder, CoeffPrec: coefficientBits, CoeffShift: int32(shift), Coeffs: coefficients,
			ResidualCodingMethod: frame.ResidualCodingMethodRice1, RiceSubframe: rice,
		}
		const largestRice1 = 14
		if slices.ContainsFunc(rice.Partitions, func(p frame.RicePartition) bool { return p.Param > largestRice1 }) {
			plain.ResidualCodingMethod = frame.ResidualCodingMethodRice2
		}
	}
	return plain
}

func (p *predictor) autocorrelation(levels []int32) (lags [predictorOrder + 1]float64) {
	n := len(levels)
	if len(p.taper) != n {
		p.taper, p.tapered = make([]float64, n), make([]float64, n)
		for i := range p.taper {
			p.taper[i] = 1 - math.Cos(2*math.Pi*(float64(i)+0.5)/float64(n))
		}
	}
	for i, level := range levels {
		p.tapered[i] = p.taper[i] * float64(level)
	}
	for lag := range lags {
		lags[lag] = floats.Dot(p.tapered[lag:], p.tapered[:n-lag])
	}
	return lags
}

// levinson returns the weight of each earlier sample, the latest first.
func levinson(lags [predictorOrder + 1]float64) (weights [predictorOrder]float64) {
	// A floor of noise keeps the weights small enough to survive rounding.
	const noiseFloor = 1e-11
	unexplained := lags[0] * (1 + noiseFloor)
	for order := 0; order < predictorOrder && unexplained > 0; order++ {
		reflection, before := lags[order+1], weights
		for i := range order {
			reflection -= before[i] * lags[order-i]
		}
		reflection /= unexplained
		for i := range order {
			weights[i] -= reflection * before[order-1-i]
		}
		weights[order] = reflection
		unexplained *= 1 - reflection*reflection
	}
	return weights
}

// quantizeWeights carries each rounding error into the next coefficient, which
// keeps the prediction of low frequencies right.
func quantizeWeights(weights [predictorOrder]float64) (coefficients []int32, shift int) {
	_, exponent := math.Frexp(floats.Norm(weights[:], math.Inf(1)))
	shift = max(0, min(coefficientBits-1-exponent, maxShift))
	var carried float64
	for _, weight := range weights {
		carried += math.Ldexp(weight, shift)
		coefficient := clipped(carried, 1<<(coefficientBits-1))
		carried -= float64(coefficient)
		coefficients = append(coefficients, coefficient)
	}
	return coefficients, shift
}

// chooseRice returns Rice parameters for what the predictor misses, and about
// how many bits that takes.
func chooseRice(levels, coefficients []int32, shift int) (rice *frame.RiceSubframe, size int) {
	rice = new(frame.RiceSubframe)
	if len(levels) == flacBlockFrames {
		rice.PartOrder = partitionOrder
	}
	span, taps := len(levels)>>rice.PartOrder, (*[predictorOrder]int32)(coefficients)
	for start := 0; start < len(levels); start += span {
		first, total := max(start, predictorOrder), int64(0)
		for i := first; i < start+span; i++ {
			var prediction int64
			past := (*[predictorOrder]int32)(levels[i-predictorOrder:])
			for k, tap := range taps {
				prediction += int64(tap) * int64(past[predictorOrder-1-k])
			}
			miss := int64(levels[i]) - prediction>>shift
			if miss != int64(int32(miss<<2)>>2) { // too wide for a decoder's 32 bits
				return nil, math.MaxInt32
			}
			total += miss<<1 ^ miss>>63
		}
		count := int64(start + span - first)
		parameter := max(0, bits.Len64(uint64(total/count))-1)
		rice.Partitions = append(rice.Partitions, frame.RicePartition{Param: uint(parameter)})
		size += int(total>>parameter + count*int64(parameter+1))
	}
	return rice, size
}

// roughness sums second differences, a quick measure of what a predictor will miss.
func roughness(levels []int32) (sum int64) {
	for i := 2; i < len(levels); i++ {
		bend := levels[i] - 2*levels[i-1] + levels[i-2]
		sum += int64(max(bend, -bend))
	}
	return sum
}
