package cloud

import (
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// panner places grains among the speakers.
type panner struct {
	layout    *granular.Layout
	surrounds bool
	// A pan stands for middle + pan × reach degrees.
	middle, reach float64
}

func newPanner(layout *granular.Layout) panner {
	r := panner{layout: layout, surrounds: layout.Surrounds(), reach: 180}
	if r.surrounds {
		return r
	}
	// The speakers' arc is what their widest gap leaves.
	angles := layout.Speakers()
	slices.Sort(angles)
	before, widest := angles[len(angles)-1]-360, 0.0
	for _, angle := range angles {
		if gap := angle - before; gap > widest {
			widest, r.reach = gap, (360-gap)/2
			r.middle = angle + r.reach
		}
		before = angle
	}
	return r
}

// place draws a grain's place and sets its gains.
func (r *panner) place(gains *[granular.MaxChannels]float32, d draws) label {
	at := label{distance: d.of(patch.CloudDistance)}
	switch tick := d.now.Tick; {
	case !d.isAuto(patch.CloudAngle):
		at.degrees = d.of(patch.CloudAngle)
	case d.isAuto(patch.CloudPan):
		at.degrees = r.middle + r.reach*patch.RegionPan(regionOf(d.now, d.grain.Serial), tick.Cols, tick.Rows, r.surrounds)
	default:
		at.degrees = r.middle + r.reach*d.of(patch.CloudPan)
	}
	r.layout.Place(gains[:], at.degrees, at.distance)
	return at
}

// label is what the display needs to know of a grain and the pool does not. It travels in the grain's tag.
type label struct {
	source            int
	degrees, distance float64
}

// A tag has a byte for the angle, a byte for the distance, and then the source.
const (
	degreesPerUnit  = 360.0 / 256
	distancePerUnit = 1.0 / 16
)

func (l label) pack() int {
	return l.source<<16 | min(int(l.distance/distancePerUnit+0.5), 255)<<8 | int(math.Floor(l.degrees/degreesPerUnit+0.5))&255
}

func unpackLabel(tag int) label {
	return label{source: tag >> 16, distance: float64(tag>>8&255) * distancePerUnit, degrees: float64(int8(tag)) * degreesPerUnit}
}
