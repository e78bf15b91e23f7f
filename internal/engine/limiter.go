package engine

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	lookaheadSeconds = 0.0015
	// headroom is the share of full scale that a peak is brought to.
	headroom = 0.98
	// ceilingHeadroom, half a dB, covers how far true-peak meters differ on sound that reaches half the rate.
	ceilingHeadroom = 0.94
)

// limiter keeps samples within full scale and, if there is a ceiling, true
// peaks under that. Until one passes, it is a pure delay and changes no bit.
type limiter struct {
	lines  [][]float32 // the delayed frames, oldest first
	primer [][]float32 // as long as the delay
	spare  []float32
	gains  []float32

	// The meter uses up a part of the delay, so the ceiling's gain looks less far ahead.
	fullScale, ceiling gainReduction
	meter              truePeakMeter

	limited atomic.Int64
	// peak is the highest sample above full scale, and excess the highest true peak as a multiple of the ceiling.
	peak, excess float32
}

func newLimiter(rate, channels int) *limiter {
	delay := max(int(lookaheadSeconds*float64(rate)), 1)
	reach := min(truePeakReach, (delay+1)/2)
	return &limiter{
		lines: planar.Make(channels, delay), primer: planar.Make(channels, delay),
		spare: make([]float32, delay), gains: make([]float32, layer.MaxBlock),
		fullScale: newGainReduction(rate, delay), ceiling: newGainReduction(rate, delay-reach), meter: newTruePeakMeter(reach),
	}
}

// ceilingOf returns output.ceiling as an amplitude, or 0 if it is off.
func ceilingOf(p *patch.Patch) float32 {
	if patch.OutputCeiling.IsAuto(p) {
		return 0
	}
	return float32(layer.Amplitude(patch.OutputCeiling.Value(p)))
}

// process limits a block. The ceiling is an amplitude, or 0 for none.
func (l *limiter) process(block [][]float32, ceiling float32) {
	watchesCeiling := ceiling > 0 || !l.ceiling.isIdle()
	if !watchesCeiling && l.fullScale.isIdle() && !anyAboveFullScale(block) {
		l.delay(block)
		return
	}
	gains, limited := l.gains[:len(block[0])], int64(0)
	for i := range gains {
		gains[i] = l.fullScale.next(l.need(block, i))
	}
	if watchesCeiling {
		l.holdUnder(ceiling*ceilingHeadroom, block, gains)
	}
	for _, gain := range gains {
		if gain < 1 {
			limited++
		}
	}
	l.limited.Add(limited)
	l.delay(block)
	for _, samples := range block {
		for i, gain := range gains {
			samples[i] *= gain
		}
	}
}

// holdUnder lowers gains as far as a block's true peaks need. At a level of 0 it only releases.
func (l *limiter) holdUnder(level float32, block [][]float32, gains []float32) {
	for i, peak := range l.meter.measure(l.lines, block, level) {
		needed := int64(unity)
		if level > 0 && peak > level {
			needed, l.excess = int64(unity*float64(level/peak)), max(l.excess, peak/level)
		}
		gains[i] = min(gains[i], l.ceiling.next(needed))
	}
}

// anyAboveFullScale also finds NaN.
func anyAboveFullScale(block [][]float32) bool {
	return slices.ContainsFunc(block, func(samples []float32) bool { return !(planar.Peak(samples) <= 1) })
}

// need returns the gain that one frame needs, after silencing any sample that is not a number.
func (l *limiter) need(block [][]float32, frame int) int64 {
	var peak float32
	for _, samples := range block {
		size := math.Float32frombits(math.Float32bits(samples[frame]) &^ (1 << 31))
		if !(size <= math.MaxFloat32) {
			samples[frame] = 0
		} else if size > peak {
			peak = size
		}
	}
	if peak <= 1 {
		return unity
	}
	l.peak = max(l.peak, peak)
	return int64(unity * headroom / float64(peak))
}

// delay moves the block later by the length of the lines.
func (l *limiter) delay(block [][]float32) {
	for channel, samples := range block {
		line := l.lines[channel]
		moved := min(len(line), len(samples))
		stays := len(samples) - moved
		copy(l.spare, samples[stays:])
		copy(samples[moved:], samples[:stays])
		copy(samples, line[:moved])
		copy(line, line[moved:])
		copy(line[len(line)-moved:], l.spare)
	}
}

func (l *limiter) report(rate int) []string {
	seconds := float64(l.limited.Load()) / float64(rate)
	if l.excess > 0 {
		return []string{fmt.Sprintf("the limiter worked for %.2f s, by up to %.1f dB, to keep true peaks under output.ceiling", seconds, 20*math.Log10(float64(l.excess)))}
	}
	if l.peak == 0 {
		return nil
	}
	over := 20 * math.Log10(float64(l.peak))
	return []string{fmt.Sprintf("the limiter worked for %.2f s, on peaks up to %.1f dB above full scale; lower output.gain by %.0f dB to avoid it",
		seconds, over, math.Ceil(over))}
}
