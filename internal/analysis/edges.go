package analysis

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

const (
	// edgeHops is how far from a track's end its points are clear of a hard edge.
	edgeHops = 7
	// steadiness is the least ratio of powers, over two hops, of a tone that may have a hard edge.
	steadiness = 0.6
	// edgeProminence is the least power of such a tone, over that of the noise beside it.
	edgeProminence = 300
	// A doubtful edge would add a click. It must leave under edgeLeaves of what the fit
	// left or, beside a burst, remove edgeGains of the tone's energy in one hop.
	edgeLeaves, edgeGains = 0.6, 0.08
	// softEdgeSeconds is the fade of a tone whose sound has no click where it is switched.
	softEdgeSeconds = 0.004
)

// edge models one end of a track as a steady tone that is switched at one
// frame, which straight lines between points cannot follow. Its frames run
// from the inside of the track outward.
type edge struct {
	carrier   []complex128
	sound     [][]float32 // by channel: the rest, with the track put back
	envelopes [][]complex128
	gate      int // the first frame without the tone
}

// cutEdges replaces the fit at each end of a track by an edge, if that leaves much less.
func (f *fitter) cutEdges(t *track) {
	last := len(t.points) - 1
	if last < 2*edgeHops {
		return
	}
	if t.points[0].power == 0 {
		f.cutEdge(t, edgeHops, -1)
	}
	if t.points[last].power == 0 {
		f.cutEdge(t, last-edgeHops, 1)
	}
}

// cutEdge works from a point towards the track's start (outward is -1) or its end (1).
func (f *fitter) cutEdge(t *track, inner, outward int) {
	own, further := t.points[inner], t.points[inner+2*outward]
	if min(own.power, further.power) < steadiness*max(own.power, further.power) || own.power <= edgeProminence*own.floor {
		return
	}
	hop, first := f.stft.hop, min(inner, inner+outward*edgeHops)
	from := (t.first + first) * hop
	rest := crop(f.rest, from, min(from+edgeHops*hop, len(f.rest[0])))
	e := edge{carrier: make([]complex128, edgeHops*hop), sound: f.restore(t, first, rest), gate: 2 * hop}
	turnOutward := func() {
		if outward < 0 {
			for _, samples := range e.sound {
				slices.Reverse(samples)
			}
		}
	}
	turnOutward()
	radians := 2 * math.Pi / f.rate
	bend := (t.points[inner+outward].hertz - t.points[inner-3*outward].hertz) / float64(4*hop)
	chirp(e.carrier, 0, radians*own.hertz, radians*bend)
	e.subtract(int(softEdgeSeconds * f.rate))
	turnOutward()
	var before, after float64
	for channel, samples := range rest {
		before, after = before+energyOf(samples), after+energyOf(e.sound[channel])
	}
	if after >= edgeLeaves*before && before-after < edgeGains*own.power/2*float64(hop*len(rest)) {
		return
	}
	// The edge takes over from the fit during its innermost hop.
	for channel, samples := range rest {
		for i, sample := range e.sound[channel] {
			inside := i
			if outward < 0 {
				inside = len(samples) - 1 - i
			}
			samples[i] += (sample - samples[i]) * min(float32(inside)/float32(hop), 1)
		}
	}
}

// restore returns a copy of rest, which begins at a point, with the track's fit added.
func (f *fitter) restore(t *track, first int, rest [][]float32) [][]float32 {
	hop, radians, phase := f.stft.hop, 2*math.Pi/f.rate, 0.0
	sound, carrier := planar.Make(len(rest), len(rest[0])), make([]complex128, hop)
	for point := range first + edgeHops {
		from, to := radians*t.points[point].hertz, radians*t.points[point+1].hertz
		if start := (point - first) * hop; start >= 0 {
			chirp(carrier, phase, from, (to-from)/float64(hop))
			for channel, envelope := range t.envelopes {
				value, slope := envelope[point], (envelope[point+1]-envelope[point])/complex(float64(hop), 0)
				for i, turn := range carrier[:f.span(t, point)] {
					sound[channel][start+i] = rest[channel][start+i] + float32(real(value*turn))
					value += slope
				}
			}
		}
		phase = math.Mod(phase+float64(hop)*(from+to)/2, 2*math.Pi)
	}
	return sound
}

// subtract takes the tone out of the sound. It finds the envelope and the gate in turn.
// Unless the sound has the click that the gate would make, the gate is a fade of so many frames.
func (e *edge) subtract(fadeFrames int) {
	for _, samples := range e.sound {
		e.envelopes = append(e.envelopes, make([]complex128, len(samples)))
	}
	e.refine(1)
	for range 3 {
		e.findGate()
		e.refine(3)
	}
	half := min(fadeFrames/2, e.gate, len(e.sound[0])-e.gate)
	if e.hasClick() {
		half = 0
	}
	for channel, samples := range e.sound {
		for i := range e.gate + half {
			gain := 1.0
			if left := e.gate + half - i; left < 2*half {
				gain = (1 - math.Cos(math.Pi*float64(left)/float64(2*half))) / 2
			}
			samples[i] -= float32(gain * e.tone(channel, i))
		}
	}
}

// hasClick reports whether taking out the switched tone leaves less treble around the gate.
func (e *edge) hasClick() bool {
	// The sixth difference passes little but the top octave.
	weights := [...]float64{1, -6, 15, -20, 15, -6, 1}
	var before, after float64
	for channel, samples := range e.sound {
		for first := max(e.gate-2*len(weights), 0); first < min(e.gate+len(weights), len(samples)-len(weights)); first++ {
			var sound, tone float64
			for i, weight := range weights {
				if sound += weight * float64(samples[first+i]); first+i < e.gate {
					tone += weight * e.tone(channel, first+i)
				}
			}
			before, after = before+sound*sound, after+(sound-tone)*(sound-tone)
		}
	}
	return after < before
}

func (e *edge) tone(channel, frame int) float64 {
	return real(e.envelopes[channel][frame] * e.carrier[frame])
}

// refine corrects the envelopes by the first terms, up to 3, of a Legendre series over the open frames.
func (e *edge) refine(terms int) {
	step := 2 / float64(e.gate)
	legendre := func(frame int) (slope, bow float64) {
		x := min((float64(frame)+0.5)*step-1, 1)
		return x, 1.5*x*x - 0.5
	}
	for channel, samples := range e.sound {
		var sums [3]complex128
		for i, sample := range samples[:e.gate] {
			left := scaled(cmplx.Conj(e.carrier[i]), step*(float64(sample)-e.tone(channel, i)))
			slope, bow := legendre(i)
			sums[0], sums[1], sums[2] = sums[0]+left, sums[1]+scaled(left, 3*slope), sums[2]+scaled(left, 5*bow)
		}
		clear(sums[terms:])
		for i := range samples {
			slope, bow := legendre(i)
			e.envelopes[channel][i] += sums[0] + scaled(sums[1], slope) + scaled(sums[2], bow)
		}
	}
}

// findGate puts the gate where the tone has removed the most energy.
func (e *edge) findGate() {
	removed, most := 0.0, 0.0
	for i := range e.sound[0] {
		for channel, samples := range e.sound {
			tone := e.tone(channel, i)
			removed += tone * (2*float64(samples[i]) - tone)
		}
		if removed > most && i >= len(e.carrier)/edgeHops {
			most, e.gate = removed, i+1
		}
	}
}
