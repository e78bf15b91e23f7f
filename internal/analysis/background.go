package analysis

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
	"github.com/chaosynth/chaosynth/internal/dsp/wavelet"
)

const (
	// bandWindow is the frames of the spectra in which a rectangle's band is cut out.
	bandWindow = 2048
	// nearbySeconds is how much calm sound a hole's texture is learned from.
	nearbySeconds = 0.2
	// fillSegment is the frames that it learns at once.
	fillSegment = 4096
	// joinSeconds is the crossfade between two calm stretches.
	joinSeconds = 0.004
	// lobeBins is how far a partial reaches to each side, and flankBins how much is measured beyond that.
	lobeBins, flankBins = 2, 6
)

// keepBand removes what lies above and below the rectangle.
func (j *job) keepBand() {
	if j.Low == 0 && j.High == 0 {
		return
	}
	s := newSTFT(bandWindow)
	low, high := j.band(s)
	for channel, samples := range j.rest {
		frames := s.count(len(samples)) + overlap
		s.rewrite(samples, func(int) bool { return true }, func(frame int, bins []complex128) bool {
			clear(bins[:low])
			clear(bins[high+1:])
			return j.proceed(filtering, channel*frames+frame+1, len(j.rest)*frames)
		})
	}
}

// fill replaces each hole with texture from the nearest calm sound, or with silence if there is none.
func (j *job) fill(holes []burst) {
	var calm []burst
	join, from := int(joinSeconds*j.rate)+1, 0
	for _, b := range slices.Concat(holes, []burst{{from: len(j.rest[0])}}) {
		if b.from-from > 4*join {
			calm = append(calm, burst{from, b.from})
		}
		from = b.to
	}
	for i, b := range holes {
		if !j.proceed(fillingHoles, i, len(holes)) {
			return
		}
		patch := planar.Make(len(j.rest), b.to-b.from)
		if len(calm) > 0 {
			wavelet.NewTexture(wavelet.NewModel(j.nearby(calm, b, join)), fillSegment, j.Seed+uint64(i)<<32).Read(patch)
		}
		for channel, samples := range patch {
			for k, sample := range samples {
				kept := 1 - j.gain(b, b.from+k)
				j.rest[channel][b.from+k] = j.rest[channel][b.from+k]*kept + sample*float32(math.Sqrt(float64(1-kept*kept)))
			}
		}
	}
}

// nearby splices the calm stretches that end nearest before a burst or, at the
// start of the sound, come after it. What follows a burst may be its tail.
func (j *job) nearby(calm []burst, b burst, join int) [][]float32 {
	after, _ := slices.BinarySearchFunc(calm, b.from, func(c burst, frame int) int { return c.from - frame })
	spliced, wanted := make([][]float32, len(j.rest)), int(nearbySeconds*j.rate)
	for step := 0; step < len(calm) && len(spliced[0]) < wanted; step++ {
		stretch := calm[step]
		if step < after {
			stretch = calm[after-1-step]
			stretch.from = max(stretch.from, stretch.to-wanted)
		}
		splice(spliced, crop(j.rest, stretch.from, min(stretch.to, stretch.from+wanted)), join)
	}
	return spliced
}

// splice appends a piece to a sound under a crossfade of join frames.
func splice(sound, piece [][]float32, join int) {
	for channel, samples := range piece {
		tail := sound[channel][max(len(sound[channel])-join, 0):]
		for i := range tail {
			rising, falling := math.Sincos(math.Pi / 2 * float64(i) / float64(join))
			tail[i] = tail[i]*float32(falling) + samples[i]*float32(rising)
		}
		sound[channel] = append(sound[channel], samples[len(tail):]...)
	}
}

// lobe is the bins beneath a track in one frame.
type lobe struct{ low, high int32 }

// lobes returns those of the tracks, by frame.
func (j *job) lobes(tracks []*track) [][]lobe {
	lobes, binHz := make([][]lobe, j.stft.count(len(j.rest[0]))), j.rate/float64(j.stft.size)
	for _, t := range tracks {
		for point, p := range t.points {
			before, after := t.points[max(point-1, 0)].hertz, t.points[min(point+1, len(t.points)-1)].hertz
			low, high := math.Round(min(before, p.hertz, after)/binHz)-lobeBins, math.Round(max(before, p.hertz, after)/binHz)+lobeBins
			lobes[t.first+point] = append(lobes[t.first+point], lobe{int32(max(low, 0)), int32(min(high, float64(j.stft.size/2)))})
		}
	}
	return lobes
}

// smoothOut levels the bins beneath each track with those beside them, and
// gives them random phases. That removes what the fit missed, and fills the
// notch where it took noise along.
func (j *job) smoothOut(lobes [][]lobe) {
	var turns [256]complex128
	for i := range turns {
		turns[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/float64(len(turns)))
	}
	wanted := func(frame int) bool { return frame >= 0 && frame < len(lobes) && len(lobes[frame]) > 0 }
	j.share(len(j.rest), func(own *job, channel int) {
		samples, random := j.rest[channel], rand.New(rand.NewPCG(j.Seed, uint64(channel)))
		usual := own.stft.usualPowers(samples)
		own.stft.rewrite(samples, wanted, func(frame int, bins []complex128) bool {
			var levels [2 * MaxPeaks]float64
			beneath := lobes[frame][:min(len(lobes[frame]), len(levels))]
			expected := usual[frame/(usualProbes*probeHops)]
			rise := riseOver(expected, bins)
			for i, l := range beneath {
				l.calm(bins, expected, rise)
				levels[i] = l.flankLevel(bins)
			}
			for i, l := range beneath {
				for bin := l.low; bin <= l.high; bin++ {
					bins[bin] = turns[random.IntN(len(turns))] * complex(levels[i], 0)
				}
			}
			return own.proceed(smoothing, channel*len(lobes)+frame, len(j.rest)*len(lobes))
		})
	})
}

// flankLevel is the magnitude that continues the noise beside the lobe, from the median there.
func (l lobe) flankLevel(bins []complex128) float64 {
	// Frames of random phase add up to a quarter of the power, and the median
	// of noise's power is ln 2 of its mean.
	const makeUp = overlap / math.Ln2
	powers := make([]float64, 0, 2*flankBins)
	for _, flank := range [][]complex128{bins[max(l.low-flankBins, 0):l.low], bins[l.high+1 : min(int(l.high)+1+flankBins, len(bins))]} {
		for _, value := range flank {
			powers = append(powers, spectrum.Power(value))
		}
	}
	if len(powers) == 0 {
		return 0
	}
	slices.Sort(powers)
	return math.Sqrt(makeUp * powers[(len(powers)-1)/2])
}
