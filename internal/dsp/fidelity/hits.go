package fidelity

import (
	"math"
	"slices"
)

// Hits are measured on envelopes with one value for each tick.
const (
	tickSeconds = 0.00025
	// A hit is looked at from before it to after it, in ticks of the source: 30 and 70 ms.
	before, after = 120, 280
	smear         = 800 // the most ticks by which it may begin early
	// The RMS is taken over 1 ms to time a rise, and over 10 ms to count peaks.
	fine, coarse = 4, 40
)

// envelope returns the RMS of the slope of all channels over the last span ticks, at each tick.
// The slope shows a hit over a bass, whose own cycles would otherwise count as peaks.
func (s Sound) envelope(span int) []float64 {
	tick := tickSeconds * s.Rate
	energies, envelope := make([]float64, int(float64(s.Frames())/tick)+1), make([]float64, int(float64(s.Frames())/tick))
	for _, channel := range s.Channels {
		for i := 1; i < len(channel); i++ {
			slope := float64(channel[i] - channel[i-1])
			energies[int(float64(i)/tick)] += slope * slope
		}
	}
	for i := range envelope {
		for _, energy := range energies[max(0, i+1-span) : i+1] {
			envelope[i] += energy
		}
		envelope[i] = math.Sqrt(envelope[i] / float64(span))
	}
	return envelope
}

// findHits returns the ticks at which a sound gains 18 dB within 10 ms, and comes within 12 dB of its loudest.
func findHits(s Sound) (hits []int) {
	level, sharp := s.envelope(coarse), s.envelope(fine)
	for i := before; i < len(level)-after; i++ {
		earlier, peak := slices.Max(level[i-before:i]), slices.Max(level[i:i+after])
		if sharp[i+1] > peak/2 && level[i+coarse] > 8*earlier && level[i+coarse] > peak/2 && peak > slices.Max(level)/4 {
			hits = append(hits, i)
			i += after
		}
	}
	return hits
}

// Hits is what became of a source's isolated hits.
type Hits struct {
	Count int
	// Peaks is the mean number of times that a hit's level rises by 6 dB or more, to within 12 dB of its top.
	Peaks float64
	// RiseMilliseconds is the median time from 20% to 70% of a hit's top.
	// It is infinite for hits that have run into the sound before them.
	RiseMilliseconds float64
}

// MeasureHits finds the hits of a source in a result that is factor times as long.
func MeasureHits(source, result Sound, factor float64) Hits {
	found := findHits(source)
	if len(found) == 0 {
		return Hits{}
	}
	level, sharp := result.envelope(coarse), result.envelope(fine)
	hits, rises := Hits{Count: len(found)}, []float64{}
	for _, tick := range found {
		from, to := int(float64(tick-before)*factor), min(int(float64(tick+after)*factor), len(level))
		// A smeared hit may have begun earlier still.
		for foot, earliest := slices.Max(level[from:to])/6, max(0, int(float64(tick-smear)*factor)); from > earliest && level[from] > foot; {
			from--
		}
		hits.Peaks += float64(countPeaks(level[from:to])) / float64(len(found))
		top := slices.Max(sharp[from:to])
		reaches := func(share float64) int {
			return slices.IndexFunc(sharp[from:to], func(value float64) bool { return value >= share*top })
		}
		if reaches(0.2) == 0 {
			rises = append(rises, math.Inf(1))
		} else {
			rises = append(rises, float64(reaches(0.7)-reaches(0.2))*tickSeconds*1000)
		}
	}
	slices.Sort(rises)
	hits.RiseMilliseconds = rises[len(rises)/2]
	return hits
}

func countPeaks(level []float64) (count int) {
	least, trough, peak := slices.Max(level)/4, level[0], 0.0
	for _, value := range level {
		switch {
		case peak == 0 && value >= least && value > 2*trough:
			peak, count = value, count+1
		case peak == 0:
			trough = min(trough, value)
		case value < peak/2:
			trough, peak = value, 0
		default:
			peak = max(peak, value)
		}
	}
	return count
}
