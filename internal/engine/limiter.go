package engine

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
)

const (
	lookaheadSeconds = 0.0015
	holdSeconds      = 0.025 // half a period of 20 Hz, so that low tones are not bent
	releaseSeconds   = 0.1
	// ceiling is where a peak above full scale is brought to.
	ceiling = 0.98
	// unity is a gain of 1 in fixed point, in which a running sum is exact.
	unity = 1 << 30
)

// limiter keeps samples within full scale. Until one passes it, the limiter is
// a pure delay and changes no bit.
//
// Each frame needs some gain. The least need of the recent past is held,
// released slowly, and averaged over the delay, so the gain has arrived by the
// time that the peak comes out.
type limiter struct {
	lines  [][]float32 // the delayed frames, oldest first
	primer [][]float32 // as long as the delay
	spare  []float32
	gains  []float32

	frame   int64
	window  int64  // frames for which a need is held
	needs   []need // a ring of rising needs within the window
	first   int
	count   int
	release float64
	held    int64
	recent  []int64 // held, over the delay and one more frame
	sum     int64

	limited atomic.Int64
	peak    float32
}

type need struct{ frame, gain int64 }

func newLimiter(rate, channels int) *limiter {
	delay := max(int(lookaheadSeconds*float64(rate)), 1)
	l := &limiter{
		lines: planar.Make(channels, delay), primer: planar.Make(channels, delay),
		spare: make([]float32, delay), gains: make([]float32, layer.MaxBlock),
		window:  int64(delay) + int64(holdSeconds*float64(rate)),
		release: 1 / (releaseSeconds * float64(rate)),
		held:    unity, recent: make([]int64, delay+1), sum: unity * int64(delay+1),
	}
	l.needs = make([]need, l.window+2)
	for i := range l.recent {
		l.recent[i] = unity
	}
	return l
}

func (l *limiter) process(block [][]float32) {
	frames := len(block[0])
	if l.sum == unity*int64(len(l.recent)) && !anyAboveFullScale(block) {
		l.frame += int64(frames)
		l.delay(block)
		return
	}
	gains, limited := l.gains[:frames], int64(0)
	for i := range gains {
		if gains[i] = l.advance(l.need(block, i)); gains[i] < 1 {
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
	return int64(unity * ceiling / float64(peak))
}

func (l *limiter) advance(gain int64) float32 {
	at := func(i int) *need { return &l.needs[(l.first+i)%len(l.needs)] }
	if gain < unity {
		for l.count > 0 && at(l.count-1).gain >= gain {
			l.count--
		}
		*at(l.count) = need{l.frame, gain}
		l.count++
	}
	if l.count > 0 && l.frame-at(0).frame > l.window {
		l.first, l.count = (l.first+1)%len(l.needs), l.count-1
	}
	// The added step ends the release, which would otherwise only approach unity.
	l.held = min(l.held+int64(l.release*float64(unity-l.held+unity/100)), unity)
	if l.count > 0 {
		l.held = min(l.held, at(0).gain)
	}
	oldest := &l.recent[l.frame%int64(len(l.recent))]
	l.sum += l.held - *oldest
	*oldest = l.held
	l.frame++
	return float32(float64(l.sum) / float64(unity*int64(len(l.recent))))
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
	if l.peak == 0 {
		return nil
	}
	over := 20 * math.Log10(float64(l.peak))
	return []string{fmt.Sprintf("the limiter worked for %.2f s, on peaks up to %.1f dB above full scale; lower output.gain by %.0f dB to avoid it",
		float64(l.limited.Load())/float64(rate), over, math.Ceil(over))}
}
