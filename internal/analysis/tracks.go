package analysis

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// track is a partial, with a point in each frame from its first on.
type track struct {
	first  int
	points []peak // a power of 0 marks a frame in which it was mute

	// envelopes has, by channel and point, the complex amplitude that makes a
	// sine at the points' frequencies meet the sound.
	envelopes [][]complex128
}

func (t *track) last() int { return t.first + len(t.points) - 1 }

// extend adds a peak, and bridges the frames since the last one.
func (t *track) extend(frame int, p peak) {
	from, steps := t.points[len(t.points)-1], frame-t.last()
	for step := 1; step < steps; step++ {
		hertz := from.hertz + (p.hertz-from.hertz)*float64(step)/float64(steps)
		t.points = append(t.points, peak{hertz: hertz, floor: max(from.floor, p.floor)})
	}
	t.points = append(t.points, p)
}

// measure counts the frames that have a peak and sums their power. prominence
// is the mean of their height above the floor, in dB.
func (t *track) measure() (heard int, energy, prominence float64) {
	for _, p := range t.points {
		if p.power > 0 {
			heard, energy, prominence = heard+1, energy+p.power, prominence+10*math.Log10(p.power/p.floor)
		}
	}
	return heard, energy, prominence / float64(heard)
}

// hops converts a setting that follows the window if it is negative.
func (j *job) hops(d time.Duration, windows float64) int {
	if d < 0 {
		return int(windows * overlap)
	}
	return int(math.Round(d.Seconds() * j.rate / float64(j.stft.hop)))
}

// findTracks returns the tracks, the strongest first.
func (j *job) findTracks() []*track {
	frames, strongest := j.findPeaks(), 0.0
	for _, peaks := range frames {
		for _, p := range peaks {
			strongest = max(strongest, p.power)
		}
	}
	weakest := strongest * powerOf(j.Threshold)
	gap, leastLength := j.hops(j.Gap, 1), max(j.hops(j.LeastLength, 2), 1)
	var open, kept []*track
	energies := map[*track]float64{}
	retire := func(before int) {
		open = slices.DeleteFunc(open, func(t *track) bool {
			if t.last() >= before {
				return false
			}
			if heard, energy, prominence := t.measure(); heard >= leastLength && prominence >= j.Prominence {
				t.pad(len(frames))
				kept, energies[t] = append(kept, t), energy
			}
			return true
		})
	}
	for frame, peaks := range frames {
		retire(frame - 1 - gap)
		frames[frame] = nil // the tracks keep copies
		open = j.match(open, frame, slices.DeleteFunc(peaks, func(p peak) bool { return p.power < weakest }))
	}
	retire(len(frames))
	slices.SortStableFunc(kept, func(a, b *track) int { return cmp.Compare(energies[b], energies[a]) })
	return kept
}

// match gives a frame's peaks to the open tracks, the best pairs first, and
// opens a track for each peak that is left.
func (j *job) match(open []*track, frame int, peaks []peak) []*track {
	type pair struct {
		track *track
		peak  int
		cost  float64
	}
	pairs := make([]pair, 0, 2*MaxPeaks)
	step, binHz := math.Exp2(j.Sensitivity/12)-1, j.rate/float64(j.stft.size)
	for _, t := range open {
		end, mute := t.points[len(t.points)-1], frame-1-t.last()
		reach := step*end.hertz + binHz/2 // no peak is surer of its place than that
		first, _ := slices.BinarySearchFunc(peaks, end.hertz-reach, func(p peak, hertz float64) int { return cmp.Compare(p.hertz, hertz) })
		for i := first; i < len(peaks) && peaks[i].hertz <= end.hertz+reach; i++ {
			// A jump in level counts too, so that a side lobe does not take over a partial.
			cost := math.Abs(peaks[i].hertz-end.hertz)/reach + math.Abs(math.Log10(peaks[i].power/end.power))/4 + float64(mute)/4
			pairs = append(pairs, pair{t, i, cost})
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.cost, b.cost) })
	var taken [MaxPeaks]bool
	for _, p := range pairs {
		if !taken[p.peak] && p.track.last() < frame {
			taken[p.peak] = true
			p.track.extend(frame, peaks[p.peak])
		}
	}
	for i, p := range peaks {
		if !taken[i] {
			open = append(open, &track{first: frame, points: []peak{p}})
		}
	}
	return open
}

// pad adds a mute point at each end, to fade in and out, unless the sound ends there.
func (t *track) pad(frames int) {
	if end := t.points[len(t.points)-1]; t.last()+1 < frames {
		t.points = append(t.points, peak{hertz: end.hertz, floor: end.floor})
	}
	if start := t.points[0]; t.first > 0 {
		t.first, t.points = t.first-1, slices.Insert(t.points, 0, peak{hertz: start.hertz, floor: start.floor})
	}
}
