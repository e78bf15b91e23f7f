package stretch

import (
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
)

const (
	// Gains are decided once a slice and joined by straight lines.
	sliceSeconds = 0.001
	// A gain is held for one slice more than aheadSlices: half a period of 83 Hz.
	// Less would bend low tones, and more would leave no troughs to raise.
	aheadSlices = 5
	// limiterCeiling is just under full scale, where the output's limiter would take over.
	lookaheadLimiterCeiling = 0.98
	// loudSource is the least peak from which swells come near full scale.
	loudSource = 0.25
	// shortestLimited is in seconds. The delay would take too much of a shorter source.
	shortestLimited = 0.05
	// For payBackSeconds after a swell, the troughs are raised by payBack times
	// the square of the mean cut, up to mostPayBack: much in a held tone, and
	// little after one drum stroke.
	payBackSeconds = 0.1
	payBack        = 75
	mostPayBack    = 4
)

// lookaheadLimiter limits a loud source's grains. Unrelated voices swell by
// chance to twice the source's peak and more. The output's limiter would duck every
// channel for a tenth of a second at each swell; this one takes only the swell
// out of its own channel, and returns its power in the troughs beside it.
//
// It delays the grains by 6 ms, and changes nothing else until one would clip.
type lookaheadLimiter struct {
	channels []limiterChannel
	ceiling  float32
	slice    int // frames
	at       int // the frame of the channels' lines that is replaced next
}

// limiterChannel is the lookahead limiter's state in one channel.
type limiterChannel struct {
	line []float32 // a ring of aheadSlices+1 slices
	peak float32   // of the slice that is coming in
	// The gain that each recent slice allows, and the least of those at each; oldest first.
	allowed [aheadSlices + 1]float32
	held    [aheadSlices]float32
	gain    fade.Line // over the slice that is going out
	cut     float32   // the recent mean of how far the gain was below 1
	deepest float32   // the least gain so far
	resting int       // slices in a row that have needed nothing
}

func newLookaheadLimiter(rate, channels int) *lookaheadLimiter {
	r := &lookaheadLimiter{
		channels: make([]limiterChannel, channels),
		slice:    max(1, int(sliceSeconds*float64(rate))),
	}
	for channel := range r.channels {
		f := &r.channels[channel]
		*f = limiterChannel{line: make([]float32, (aheadSlices+1)*r.slice), gain: fade.Line{From: 1, To: 1}, deepest: 1}
		for i := range f.held {
			f.held[i], f.allowed[i+1] = 1, 1
		}
	}
	return r
}

// clear drops the sound that is being delayed.
func (r *lookaheadLimiter) clear() {
	for i := range r.channels {
		clear(r.channels[i].line)
	}
}

// mix adds grains to out, with no peak above headroom times full scale.
func (r *lookaheadLimiter) mix(out, grains [][]float32, headroom float64) {
	r.ceiling = float32(lookaheadLimiterCeiling * headroom)
	for from, frames := 0, len(out[0]); from < frames; {
		to := min(frames, from+r.slice-r.at%r.slice)
		for channel := range r.channels {
			r.pass(&r.channels[channel], out[channel][from:to], grains[channel][from:to])
		}
		r.at, from = (r.at+to-from)%len(r.channels[0].line), to
	}
}

// pass moves frames that lie within one slice through one channel.
func (r *lookaheadLimiter) pass(f *limiterChannel, out, grains []float32) {
	done, line := r.at%r.slice, f.line[r.at:][:len(out)]
	if !f.gain.IsAt(1) {
		slope := (f.gain.To - f.gain.From) / float32(r.slice)
		for i := range line {
			line[i] *= f.gain.From + slope*float32(done+i)
		}
	}
	for i, sample := range line {
		out[i] += sample
	}
	copy(line, grains)
	if f.peak = max(f.peak, planar.Peak(grains)); done+len(out) == r.slice {
		f.decide(r.ceiling)
	}
}

// decide sets the gain for the end of the next slice to go out. Every gain in
// held is allowed by that slice and the one after it, so their mean is too.
func (f *limiterChannel) decide(ceiling float32) {
	if f.resting > len(f.allowed)+len(f.held) && f.peak <= ceiling {
		f.peak = 0
		return
	}
	gain := min(1+payBack*f.cut*f.cut, mostPayBack)
	if gain*f.peak > ceiling {
		gain = ceiling / f.peak
	}
	copy(f.allowed[:], f.allowed[1:])
	f.allowed[aheadSlices], f.peak = gain, 0
	copy(f.held[:], f.held[1:])
	f.held[aheadSlices-1] = slices.Min(f.allowed[:])
	var sum float32
	for _, held := range f.held {
		sum += held
	}
	f.gain.Toward(sum / aheadSlices)
	f.deepest = min(f.deepest, f.gain.To)
	// The small step ends the decay, which would otherwise turn subnormal.
	f.cut = max(0, f.cut+(max(0, 1-f.gain.To)-f.cut)*(sliceSeconds/payBackSeconds)-1e-6)
	if f.resting++; gain != 1 || f.cut != 0 {
		f.resting = 0
	}
}

// deepestCut returns the most decibels that were taken from a swell.
func (r *lookaheadLimiter) deepestCut() float64 {
	least := float32(1)
	for i := range r.channels {
		least = min(least, r.channels[i].deepest)
	}
	return 20 * math.Log10(1/float64(least))
}
