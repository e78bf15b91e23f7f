package midi

import "math"

// Clock is a real-time message by which a sequencer leads others. It is one byte, and may come anywhere.
type Clock byte

// The clock messages.
const (
	Pulse    Clock = 0xf8
	Start    Clock = 0xfa
	Continue Clock = 0xfb
	Stop     Clock = 0xfc
)

// IsValid reports whether the byte is a clock message.
func (c Clock) IsValid() bool { return c == Pulse || c >= Start && c <= Stop }

// PulsesPerBeat is the number of pulses in a quarter note.
const PulsesPerBeat = 24

const (
	measuredPulses = 4 * PulsesPerBeat
	longestPulse   = 0.25 // seconds, which is 10 bpm; after a longer gap the clock has been stopped
)

// TempoMeter measures the tempo of a clock's pulses, whose arrival jitters.
type TempoMeter struct {
	times []float64 // of the latest pulses, in seconds
	count int       // since the clock began
	tempo float64
}

// Pulse takes the time of a pulse in seconds. Once a beat it returns the tempo
// in bpm, to a tenth. That changes only by more than the jitter can explain.
func (m *TempoMeter) Pulse(seconds float64) (bpm float64, ok bool) {
	if m.count > 0 && seconds-m.times[len(m.times)-1] > longestPulse {
		m.times, m.count = nil, 0
	}
	m.times = append(m.times[max(len(m.times)-measuredPulses+1, 0):], seconds)
	if m.count++; m.count%PulsesPerBeat != 0 {
		return 0, false
	}
	period, uncertainty := fitPeriod(m.times)
	if !(period > 5*uncertainty) { // a backlog that came all at once
		return 0, false
	}
	measured := 60 / (period * PulsesPerBeat)
	if doubt := 5 * measured * uncertainty / period; math.Abs(measured-m.tempo) > max(doubt, 0.07) {
		m.tempo = math.Round(10*measured) / 10
		if whole := math.Round(measured); math.Abs(measured-whole) < doubt { // most tempos are whole
			m.tempo = whole
		}
	}
	return m.tempo, true
}

// fitPeriod returns the slope of the least-squares line through times, and its standard error.
func fitPeriod(times []float64) (period, uncertainty float64) {
	n := float64(len(times))
	middle, spread := (n-1)/2, n*(n*n-1)/12
	var mean, squares float64
	for i, t := range times {
		mean += (t - times[0]) / n
		period += (t - times[0]) * (float64(i) - middle) / spread
	}
	for i, t := range times {
		residual := t - times[0] - mean - period*(float64(i)-middle)
		squares += residual * residual
	}
	return period, math.Sqrt(squares / (n - 2) / spread)
}
