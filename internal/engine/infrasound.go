package engine

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
)

const (
	// infrasoundHertz is where the meter's band ends. It hears a tone of 27.5 Hz, the piano's lowest, 29 dB down.
	infrasoundHertz = 12
	// infrasoundRate is about how often the meter takes the mean of the samples.
	infrasoundRate = 500
	// It warns of each span of infrasoundSeconds in which a channel's RMS in the band passes infrasoundLevel, -30 dBFS.
	infrasoundSeconds, infrasoundLevel = 0.5, 0.0316
)

// butterworth is a filter of four poles, as two of Simper's state-variable
// sections. They stay exact at a cutoff far below the rate, and while it moves.
type butterworth struct {
	tangent  float64 // of π times the cutoff over the rate
	sections [2]struct{ band, low, scale float64 }
}

// butterworthDamping is 1 over each section's Q.
var butterworthDamping = [2]float64{2 * math.Cos(math.Pi/8), 2 * math.Cos(3*math.Pi/8)}

func (f *butterworth) tune(hertz, rate float64) {
	f.tangent = math.Tan(math.Pi * hertz / rate)
	for i, damping := range butterworthDamping {
		f.sections[i].scale = 1 / (1 + f.tangent*(damping+f.tangent))
	}
}

func (f *butterworth) section(index int, sample float64) (low, high float64) {
	const floor = 1e-20 // keeps silence clear of slow subnormal numbers
	s, g, damping := &f.sections[index], f.tangent, butterworthDamping[index]
	high = (sample + floor - (damping+g)*s.band - s.low) * s.scale
	band := g*high + s.band
	low = g*band + s.low
	s.band, s.low = g*high+band+floor, g*band+low
	return low, high
}

func (f *butterworth) lowpass(sample float64) float64 {
	sample, _ = f.section(0, sample)
	sample, _ = f.section(1, sample)
	return sample
}

func (f *butterworth) highpass(sample float64) float64 {
	_, sample = f.section(0, sample)
	_, sample = f.section(1, sample)
	return sample
}

// highpass is output.highpass. It fades in and out, and while it is off it changes no bit.
type highpass struct {
	rate    float64
	filters []butterworth // by channel
	share   fade.Ramp
	begun   bool
}

// process filters a block at a cutoff, which is 0 for off.
func (h *highpass) process(block [][]float32, hertz float64) {
	var goal float32
	if hertz > 0 {
		goal = 1
	}
	if !h.begun {
		h.share.Progress, h.begun = goal, true
	}
	if h.share.Progress == 0 {
		if clear(h.filters); goal == 0 {
			return
		}
	}
	start, step := h.share, float32(1/(MuteSeconds*h.rate))
	for channel, samples := range block {
		filter := &h.filters[channel]
		if h.share = start; hertz > 0 {
			filter.tune(hertz, h.rate)
		}
		for i, sample := range samples {
			if sample-sample != 0 { // one such sample would stay in the filter for ever
				sample = 0
			}
			share := h.share.Next(goal, step, step)
			samples[i] = (1-share)*sample + share*float32(filter.highpass(float64(sample)))
		}
	}
}

// infrasoundMeter watches the output for DC and for sound too low to hear.
type infrasoundMeter struct {
	channels []infrasoundChannel
	// Each mean is of stride frames, and each span of spanMeans means.
	stride, spanMeans int
	frames, means     int // so far, in this mean and this span

	loudSpans atomic.Int64
	loudest   atomic.Uint64 // bits of an RMS
}

type infrasoundChannel struct {
	filter      butterworth
	sum, energy float64
}

func newInfrasoundMeter(rate, channels int) *infrasoundMeter {
	m := &infrasoundMeter{channels: make([]infrasoundChannel, channels), stride: max(rate/infrasoundRate, 1)}
	meansPerSecond := float64(rate) / float64(m.stride)
	m.spanMeans = int(infrasoundSeconds * meansPerSecond)
	for i := range m.channels {
		m.channels[i].filter.tune(infrasoundHertz, meansPerSecond)
	}
	return m
}

func (m *infrasoundMeter) measure(block [][]float32) {
	for from := 0; from < len(block[0]); {
		to := min(from+m.stride-m.frames, len(block[0]))
		for channel, samples := range block {
			m.channels[channel].sum += float64(sumOf(samples[from:to]))
		}
		if m.frames, from = m.frames+to-from, to; m.frames == m.stride {
			m.endMean()
		}
	}
}

func sumOf(samples []float32) float32 {
	var a, b, c, d float32 // four sums, so that none waits for another
	for ; len(samples) >= 4; samples = samples[4:] {
		a, b, c, d = a+samples[0], b+samples[1], c+samples[2], d+samples[3]
	}
	for _, sample := range samples {
		a += sample
	}
	return a + b + c + d
}

func (m *infrasoundMeter) endMean() {
	for i := range m.channels {
		c := &m.channels[i]
		low := c.filter.lowpass(c.sum / float64(m.stride))
		c.sum, c.energy = 0, c.energy+low*low
	}
	if m.frames, m.means = 0, m.means+1; m.means < m.spanMeans {
		return
	}
	level := 0.0
	for i := range m.channels {
		level, m.channels[i].energy = max(level, math.Sqrt(m.channels[i].energy/float64(m.means))), 0
	}
	if m.means = 0; level > infrasoundLevel {
		m.loudest.Store(max(m.loudest.Load(), math.Float64bits(level))) // positive floats rise with their bits
		m.loudSpans.Add(1)
	}
}

// Infrasound returns a warning if the sound so far has had DC or infrasound. [any goroutine]
func (e *Engine) Infrasound() []string {
	m := e.infrasound
	if m.loudSpans.Load() == 0 {
		return nil
	}
	return []string{fmt.Sprintf("for %.1f s the sound had DC or infrasound of up to %.0f dBFS, which strains speakers; output.highpass = 20 removes it",
		float64(m.loudSpans.Load())*infrasoundSeconds, 20*math.Log10(math.Float64frombits(m.loudest.Load())))}
}
