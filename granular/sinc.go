package granular

import (
	"math"
	"sync"

	"github.com/chaosynth/chaosynth/internal/dsp/resample"
)

// The band-limited interpolator is a Kaiser-windowed sinc, widened in
// proportion to the stride so that it cuts off below the output's Nyquist
// frequency.
const (
	sincReach       = 16   // frames to each side at a stride of 1
	sincCutoff      = 0.92 // of the Nyquist frequency, at -6 dB
	kaiserBeta      = 8.4  // about 85 dB of rejection
	sincsPerOctave  = 6
	sincOctaves     = 4
	sincPhaseBits   = 7 // at a stride of 1; a sinc twice as wide needs half the phases
	prototypeDetail = 512
)

// sinc is a polyphase filter for strides up to its own.
type sinc struct {
	stride    float64
	taps      int // a multiple of lanes
	phaseBits int
	// rows has taps weights for each phase, and for the one after the last.
	rows []float32
}

type sincBank [sincsPerOctave*sincOctaves + 1]sinc

var sharedSincs = sync.OnceValue(func() *sincBank {
	prototype := sincPrototype()
	var bank sincBank
	for i := range bank {
		bank[i] = newSinc(prototype, math.Exp2(float64(i)/sincsPerOctave), sincPhaseBits-i/sincsPerOctave)
	}
	return &bank
})

// suiting returns the narrowest filter that a stride does not alias through.
func (b *sincBank) suiting(stride float64) *sinc {
	const tolerance = 1.001
	for i := range b {
		if math.Abs(stride) <= b[i].stride*tolerance {
			return &b[i]
		}
	}
	return &b[len(b)-1]
}

func newSinc(prototype []float64, stride float64, phaseBits int) sinc {
	taps, phases := wholeVectors(int(2*sincReach*stride)), 1<<phaseBits
	s := sinc{stride: stride, taps: taps, phaseBits: phaseBits, rows: alignedFloats((phases + 1) * taps)}
	for i := range s.rows {
		distance := float64(i%taps-(taps/2-1)) - float64(i/taps)/float64(phases)
		at := math.Abs(distance) / stride * prototypeDetail
		if j := int(at); j+1 < len(prototype) {
			s.rows[i] = float32((prototype[j] + (at-float64(j))*(prototype[j+1]-prototype[j])) / stride)
		}
	}
	return s
}

// sincPrototype samples one side of the filter for a stride of 1.
func sincPrototype() []float64 {
	prototype := make([]float64, sincReach*prototypeDetail+1)
	filter := resample.Filter{Cutoff: sincCutoff / 2, Window: resample.Kaiser(kaiserBeta)}
	for i := range len(prototype) - 1 {
		prototype[i] = filter.Weight(float64(i)/prototypeDetail, sincReach, 1)
	}
	return prototype
}
