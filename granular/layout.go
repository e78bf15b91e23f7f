package granular

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// MaxChannels is the most channels that a layout may have.
const MaxChannels = 16

// Layout says where the channels' speakers stand. It never changes, so
// goroutines may share one.
type Layout struct {
	channels int
	mask     uint32
	speakers []float64 // degrees, in channel order
	// circle runs clockwise and ends at the widest gap between speakers.
	// It is empty for AmbiX.
	circle []speaker
}

type speaker struct {
	channel int
	degrees float64 // from 0 up to 360
	gap     float64 // degrees to the next speaker clockwise
}

// The speaker bits of WAVE_FORMAT_EXTENSIBLE's channel mask.
const (
	frontLeft = 1 << iota
	frontRight
	frontCentre
	lowFrequency
	backLeft
	backRight
)

// NewLayout returns the usual layout for a number of channels: mono, stereo,
// quad for 4 and 5.1 for 6, all in WAVE order, and otherwise a Ring. The
// low-frequency channel of 5.1 stays silent.
func NewLayout(channels int) (*Layout, error) {
	const pair, back = frontLeft | frontRight, backLeft | backRight
	switch channels {
	case 1:
		return arrange(frontCentre, 0), nil
	case 2:
		return arrange(pair, -30, 30), nil
	case 4:
		return arrange(pair|back, -45, 45, -135, 135), nil
	case 6:
		return arrange(pair|frontCentre|lowFrequency|back, -30, 30, 0, math.NaN(), -110, 110), nil
	}
	return Ring(channels)
}

// Ring returns n evenly spaced speakers, clockwise from one at the front.
func Ring(n int) (*Layout, error) {
	if err := checkChannels(n); err != nil {
		return nil, err
	}
	degrees := make([]float64, n)
	for i := range degrees {
		degrees[i] = 360 * float64(i) / float64(n)
	}
	return Angles(degrees)
}

// Angles returns a layout with one channel for each angle, in the order given.
func Angles(degrees []float64) (*Layout, error) {
	if err := checkChannels(len(degrees)); err != nil {
		return nil, err
	}
	for i, angle := range degrees {
		if math.IsNaN(angle) || math.IsInf(angle, 0) {
			return nil, fmt.Errorf("speaker %d stands at %v; an angle must be a finite number of degrees", i+1, angle)
		}
		for j, other := range degrees[:i] {
			if math.Abs(math.Remainder(clockwise(angle)-clockwise(other), 360)) < 1e-6 {
				return nil, fmt.Errorf("speakers %d and %d both stand at %v degrees; each needs its own angle", j+1, i+1, other)
			}
		}
	}
	return arrange(0, degrees...), nil
}

// AmbiX returns first-order Ambisonics: W, Y, Z and X (ACN order) with SN3D
// weights. Sounds lie in the horizontal plane, so Z stays silent.
func AmbiX() *Layout { return &Layout{channels: 4} }

// Channels counts the channels, silent ones too.
func (l *Layout) Channels() int { return l.channels }

// Mask returns the WAVE channel mask, or 0 where none fits.
func (l *Layout) Mask() uint32 { return l.mask }

// Surrounds reports whether sound can come from every side of the listener.
func (l *Layout) Surrounds() bool { return len(l.circle) == 0 || l.widestGap() < 180 }

// Speakers returns the speakers' angles, from -180 to 180, in channel order.
// It leaves out the low-frequency channel of 5.1, and is empty for AmbiX.
func (l *Layout) Speakers() []float64 { return slices.Clone(l.speakers) }

func (l *Layout) widestGap() float64 { return l.circle[len(l.circle)-1].gap }

func checkChannels(n int) error {
	if n < 1 || n > MaxChannels {
		return fmt.Errorf("a layout has 1 to %d channels, not %d", MaxChannels, n)
	}
	return nil
}

// arrange takes one angle per channel, NaN for a channel with no direction.
func arrange(mask uint32, degrees ...float64) *Layout {
	l := &Layout{channels: len(degrees), mask: mask}
	for channel, angle := range degrees {
		if !math.IsNaN(angle) {
			l.speakers = append(l.speakers, math.Remainder(angle, 360))
			l.circle = append(l.circle, speaker{channel: channel, degrees: clockwise(angle)})
		}
	}
	slices.SortFunc(l.circle, func(a, b speaker) int { return cmp.Compare(a.degrees, b.degrees) })
	widest := 0
	for i := range l.circle {
		next := l.circle[0].degrees + 360
		if i+1 < len(l.circle) {
			next = l.circle[i+1].degrees
		}
		l.circle[i].gap = next - l.circle[i].degrees
		if l.circle[i].gap > l.circle[widest].gap {
			widest = i
		}
	}
	l.circle = slices.Concat(l.circle[widest+1:], l.circle[:widest+1])
	return l
}

// clockwise brings a finite angle into the range from 0 up to 360.
func clockwise(degrees float64) float64 {
	if math.Abs(degrees) >= 360 {
		degrees = math.Mod(degrees, 360)
	}
	if degrees < 0 {
		degrees += 360
	}
	if degrees == 360 { // a tiny negative angle rounds up to a whole turn
		return 0
	}
	return degrees
}
