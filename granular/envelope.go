package granular

import "math"

// Shape is the outline of an envelope.
type Shape uint8

// The shapes. Any other value is taken as Linear.
const (
	Linear   Shape = iota // Truax's three parts: attack, sustain at 1, release
	Hann                  // one period of a raised cosine
	Gaussian              // three standard deviations to each side, lowered to meet zero
	Decay                 // an attack over 1/64 of the length, then an exponential fall
)

// Envelope is the gain of a grain over its length. It is 0 at frame 0, peaks
// at 1 and is 0 again at frame length, the first after the grain. A Linear
// release and an attack of equal length that begin together sum to exactly 1.
type Envelope struct {
	Shape Shape
	// Attack and Release are the frames of Linear's ramps; 0 leaves a hard
	// edge. Ramps that exceed the grain's length shrink in proportion.
	Attack, Release int
}

// Fill sets dst to the gains from frame `from` on, in a grain of length
// frames. Frames outside the grain get 0. A frame's gain does not depend on
// how the grain is cut into calls.
func (e Envelope) Fill(dst []float32, from, length int) {
	if from < 0 {
		early := min(-from, len(dst))
		clear(dst[:early])
		dst, from = dst[early:], 0
	}
	inside := max(0, min(len(dst), length-from))
	clear(dst[inside:])
	if inside == 0 {
		return
	}
	switch e.Shape {
	case Hann, Gaussian, Decay:
		curves[e.Shape-Hann].fill(dst[:inside], from, length)
	default:
		e.fillLinear(dst[:inside], from, length)
	}
}

// Ramps returns the frames of Linear's attack and release once they are
// fitted into a grain of length frames.
func (e Envelope) Ramps(length int) (attack, release int) {
	attack, release, length = max(e.Attack, 0), max(e.Release, 0), max(length, 0)
	if attack <= length-release {
		return attack, release
	}
	share := float64(attack) / (float64(attack) + float64(release))
	attack = int(math.Round(share * float64(length)))
	return attack, length - attack
}

func (e Envelope) fillLinear(dst []float32, from, length int) {
	attack, release := e.Ramps(length)
	rising := max(0, min(len(dst), attack-from))
	held := max(rising, min(len(dst), length-release-from))

	slope := 1 / float32(attack)
	for i := range dst[:rising] {
		dst[i] = float32(from+i) * slope
	}
	for i := rising; i < held; i++ {
		dst[i] = 1
	}
	slope = 1 / float32(release)
	from -= length - release
	for i := held; i < len(dst); i++ {
		// The conversion forbids a fused multiply-add, which would round
		// differently from the attack that this release complements.
		dst[i] = 1 - float32(float32(from+i)*slope)
	}
}

// curveSegments keeps the error of interpolating Hann under -120 dB.
const curveSegments = 2048

// curve is a shape sampled at both ends of each segment.
type curve [curveSegments + 1]float32

var curves = [...]*curve{sampleCurve(hann), sampleCurve(gaussian), sampleCurve(decay)}

func sampleCurve(gainAt func(progress float64) float64) *curve {
	var c curve
	for i := 1; i < curveSegments; i++ {
		c[i] = float32(gainAt(float64(i) / curveSegments))
	}
	return &c
}

func (c *curve) fill(dst []float32, from, length int) {
	const fractionBits = 48
	step := curveSegments << fractionBits / uint64(length)
	position := step * uint64(from)
	for i := range dst {
		segment := position >> fractionBits % curveSegments
		fraction := float32(int32(position>>(fractionBits-24)&(1<<24-1))) / (1 << 24)
		dst[i] = c[segment] + fraction*(c[segment+1]-c[segment])
		position += step
	}
}

func hann(progress float64) float64 { return 0.5 - 0.5*math.Cos(2*math.Pi*progress) }

func gaussian(progress float64) float64 {
	const reach = 3 // standard deviations from the middle to an end
	deviations := reach * (2*progress - 1)
	return lowered(-deviations*deviations/2, -reach*reach/2.0)
}

const (
	decayAttack = 1.0 / 64
	decayFall   = -3 * math.Ln10 // 60 dB
)

func decay(progress float64) float64 {
	if progress < decayAttack {
		return hann(progress / decayAttack / 2)
	}
	return lowered(decayFall*(progress-decayAttack)/(1-decayAttack), decayFall)
}

// lowered is exp(x), shifted and scaled to be 1 at x = 0 and 0 at x = end.
func lowered(x, end float64) float64 {
	floor := math.Exp(end)
	return (math.Exp(x) - floor) / (1 - floor)
}
