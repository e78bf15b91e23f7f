package analysis

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
)

// doubt times a point's noise floor is the squared correction that noise alone would explain.
const doubt = 24

// keptFrames is the longest carrier that is stored whole.
const keptFrames = 1 << 18

// fitter fits tracks to the waveform.
//
// A track's frequencies give a carrier. The sound times the carrier's
// conjugate is the partial's complex envelope, plus everything else at other
// frequencies. The envelope is modelled as straight lines between the points.
type fitter struct {
	*job
	// carrier has room for keptFrames. It holds all of kept's, so that a short track's is made once a round.
	carrier []complex128
	kept    *track
}

// subtract takes the tracks out of the sound in two rounds. The first is as
// smooth as the window, so that neighbours do not leak into each other. The
// second, once the neighbours are gone, follows sharp edges by least squares.
// Last, the ends of tones that were switched on or off are fitted to the frame.
func (j *job) subtract(tracks []*track) {
	f := fitter{job: j, carrier: make([]complex128, max(min(len(j.rest[0]), keptFrames), j.stft.hop)+j.stft.hop)}
	points := 0
	for _, t := range tracks {
		points += len(t.points)
		t.envelopes = make([][]complex128, len(j.rest))
		for channel := range t.envelopes {
			t.envelopes[channel] = make([]complex128, len(t.points))
		}
	}
	rounds := []struct {
		span  progressSpan
		solve func(*track, []complex128)
	}{{fittingTracks, f.smooth}, {refiningFit, f.sharpen}}
	for _, round := range rounds {
		done := 0
		for _, t := range tracks {
			if !j.proceed(round.span, done, points) {
				return
			}
			envelopes := f.project(t)
			for _, sums := range envelopes {
				round.solve(t, sums)
				t.silenceEnds(sums)
			}
			f.remove(t, envelopes)
			done += len(t.points)
		}
	}
	for _, t := range tracks {
		if j.ctx.Err() == nil {
			f.cutEdges(t)
		}
	}
}

func (t *track) silenceEnds(envelope []complex128) {
	for _, end := range []int{0, len(envelope) - 1} {
		if t.points[end].power == 0 {
			envelope[end] = 0
		}
	}
}

// span is the number of frames from a point to the next; fewer than a hop at the sound's end.
func (f *fitter) span(t *track, point int) int {
	if point < 0 || point >= len(t.points)-1 {
		return 0
	}
	return min(f.stft.hop, len(f.rest[0])-(t.first+point)*f.stft.hop)
}

// sweep calls visit with the carrier and the first frame of each hop of a track, but those that are idle.
func (f *fitter) sweep(t *track, isIdle func(point int) bool, visit func(point, start int, carrier []complex128)) {
	hop, phase := float64(f.stft.hop), 0.0
	fits := (len(t.points)-1)*f.stft.hop <= len(f.carrier)
	isMade := fits && f.kept == t
	f.kept = t
	for point := range len(t.points) - 1 {
		carrier := f.carrier[:f.stft.hop]
		if fits {
			carrier = f.carrier[point*f.stft.hop:][:f.stft.hop]
		}
		from, to := 2*math.Pi*t.points[point].hertz/f.rate, 2*math.Pi*t.points[point+1].hertz/f.rate
		if isIdle == nil || !isIdle(point) {
			if !isMade {
				chirp(carrier, phase, from, (to-from)/hop)
			}
			visit(point, (t.first+point)*f.stft.hop, carrier[:f.span(t, point)])
		}
		phase = math.Mod(phase+hop*(from+to)/2, 2*math.Pi)
	}
}

// project returns, by channel, the demodulated sound under a triangle around each point.
func (f *fitter) project(t *track) [][]complex128 {
	sums := make([][]complex128, len(f.rest))
	for channel := range sums {
		sums[channel] = make([]complex128, len(t.points))
	}
	hop := complex(float64(f.stft.hop), 0)
	f.sweep(t, nil, func(point, start int, carrier []complex128) {
		for channel, samples := range f.rest {
			whole, ramped := demodulate(samples[start:][:len(carrier)], carrier)
			late := (whole*complex(float64(len(carrier)), 0) - ramped) / hop
			sums[channel][point] += 2 * cmplx.Conj(whole-late) / hop
			sums[channel][point+1] += 2 * cmplx.Conj(late) / hop
		}
	})
	return sums
}

// gram returns the products of a point's triangle with the one before, itself and the one after, in hops.
func (f *fitter) gram(t *track, point int) (before, own, after float64) {
	a, b := float64(f.span(t, point-1))/float64(f.stft.hop), float64(f.span(t, point))/float64(f.stft.hop)
	return a * a * (0.5 - a/3), a*a*a/3 + b*(1-b+b*b/3), b * b * (0.5 - b/3)
}

// smooth turns sums into their weighted means over a window.
func (f *fitter) smooth(t *track, sums []complex128) {
	area := func(point int) float64 {
		before, own, after := f.gram(t, point)
		return before + own + after
	}
	var previous complex128
	for point, own := range sums {
		sum := previous + 2*own
		if point+1 < len(sums) {
			sum += sums[point+1]
		}
		sums[point], previous = sum/complex(area(point-1)+2*area(point)+area(point+1), 0), own
	}
}

// sharpen turns sums into the envelope of least squared error, which is a
// tridiagonal system, and keeps of each value what stands above the noise.
func (f *fitter) sharpen(t *track, sums []complex128) {
	const ridge = 0.01 // holds a last point that has hardly any frames
	ratios := make([]float64, len(sums))
	for point := range sums {
		before, own, after := f.gram(t, point)
		if point > 0 {
			own -= before * ratios[point-1]
			sums[point] -= complex(before, 0) * sums[point-1]
		}
		ratios[point] = after / (own + ridge)
		sums[point] /= complex(own+ridge, 0)
	}
	for point := len(sums) - 2; point >= 0; point-- {
		sums[point] -= complex(ratios[point], 0) * sums[point+1]
	}
	for point, value := range sums {
		sums[point] *= complex(max(1-doubt*t.points[point].floor/spectrum.Power(value), 0), 0)
	}
}

// remove subtracts the carrier under envelopes from the sound, and adds them to the track's.
func (f *fitter) remove(t *track, envelopes [][]complex128) {
	isIdle := func(point int) bool {
		return !slices.ContainsFunc(envelopes, func(envelope []complex128) bool { return envelope[point] != 0 || envelope[point+1] != 0 })
	}
	f.sweep(t, isIdle, func(point, start int, carrier []complex128) {
		for channel, envelope := range envelopes {
			value, slope := envelope[point], (envelope[point+1]-envelope[point])/complex(float64(f.stft.hop), 0)
			samples := f.rest[channel][start:][:len(carrier)]
			for i, turn := range carrier {
				samples[i] -= float32(real(value)*real(turn) - imag(value)*imag(turn))
				value += slope
			}
		}
	})
	for channel, envelope := range envelopes {
		for point, value := range envelope {
			t.envelopes[channel][point] += value
		}
	}
}
