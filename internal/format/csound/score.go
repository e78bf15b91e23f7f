// Package csound writes a render as a Csound document, the way the first
// Chaosynth made its sound: a fixed orchestra, and a score with one line for
// each partial of each particle.
package csound

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/granular"
)

// Note is one sine under one envelope. Times are rounded to whole frames.
type Note struct {
	Start, Length   float64 // seconds
	Attack, Release float64 // seconds, for granular.Linear
	Shape           granular.Shape
	Frequency       float64 // Hz; the note is left out from the Nyquist frequency up
	From            float64 // Hz at the start of a glide; 0 for none
	Glide           float64 // seconds from From to Frequency, linear in Hz
	Amplitude       float64 // 1 is full scale
	Gains           []float32
}

// orchestra takes the rate, the channel count and the outputs. With one frame
// to a control period, every onset and the file's length are exact.
const orchestra = `<CsoundSynthesizer>
<CsOptions>
--wave --format=24bit --nodisplays --messagelevel=0
</CsOptions>
<CsInstruments>
sr = %d
ksmps = 1
nchnls = %d
0dbfs = 1

giSine ftgen 100, 0, 16384, 10, 1

; One partial of one particle.
; p4 amplitude    p5 frequency    p6 phase in cycles
; p7 frequency to glide from      p8 glide time
; p9 envelope table, or 0 for straight lines with p10 attack and p11 release
; p12 and on: the gain of each channel
instr 1
  if p9 > 0 then
    kProgress line 0, p3, 1
    kEnvelope tablei kProgress, p9, 1
  else
    kTime line 0, 1, 1
    kEnvelope = min(1, p10 > 0 ? kTime/p10 : 1, p11 > 0 ? (p3 - kTime)/p11 : 1)
  endif
  kFrequency init p5
  if p8 > 0 then
    kFrequency linseg p7, p8, p5
  endif
  aPartial poscil p4*kEnvelope, kFrequency, giSine, p6
  out %s
endin

; Ends the sound, even under notes that would last longer.
instr 2
  event_i "e", 0, 0
endin
</CsInstruments>
<CsScore>
`

// tableSegments keeps the error of an interpolated envelope below -50 dB in
// Decay's short attack, and far below elsewhere.
const tableSegments = 1024

// Score streams a .csd file. The first error ends the writing, and Close returns it.
type Score struct {
	out      *bufio.Writer
	rate     float64
	channels int
	line     []byte
	tabled   [math.MaxUint8 + 1]bool // shapes whose table is written
	err      error
}

// NewScore writes the orchestra to w and begins the score.
func NewScore(w io.Writer, rate, channels int) *Score {
	s := &Score{out: bufio.NewWriterSize(w, 64<<10), rate: float64(rate), channels: channels}
	var outputs []string
	for channel := range channels {
		outputs = append(outputs, fmt.Sprintf("aPartial*p%d", 12+channel))
	}
	fmt.Fprintf(s.out, orchestra, rate, channels, strings.Join(outputs, ", "))
	return s
}

// Add writes a note, unless it is silent. Notes may come in any order.
func (s *Score) Add(n Note) {
	if s.err == nil && len(n.Gains) != s.channels {
		s.err = fmt.Errorf("a Csound note has %d gains for %d channels", len(n.Gains), s.channels)
	}
	length := s.frames(n.Length)
	if s.err != nil || length < 1 || n.Amplitude == 0 || n.Frequency >= s.rate/2 {
		return
	}
	if n.From <= 0 || n.From == n.Frequency || s.frames(n.Glide) < 1 {
		n.From, n.Glide = 0, 0
	}
	table := s.table(n.Shape)
	attack, release := granular.Envelope{Attack: s.frames(n.Attack), Release: s.frames(n.Release)}.Ramps(length)
	start := s.frames(n.Start)
	// Notes of one pitch share a phase, or they would cancel where they crossfade.
	_, phase := math.Modf(n.Frequency * float64(start) / s.rate)

	s.line = append(s.line[:0], "i 1"...)
	s.time(start)
	s.time(length)
	s.field(n.Amplitude, 6)
	s.field(n.Frequency, 6)
	s.field(phase, 5)
	s.field(n.From, 6)
	s.time(s.frames(n.Glide))
	s.field(float64(table), 0)
	s.time(attack)
	s.time(release)
	for _, gain := range n.Gains {
		s.field(float64(gain), 5)
	}
	s.endLine()
}

// Close ends the sound after the given time, and flushes. It leaves w open.
func (s *Score) Close(seconds float64) error {
	s.line = append(s.line[:0], "i 2"...)
	s.time(s.frames(seconds))
	s.line = append(s.line, " 1\ne\n</CsScore>\n</CsoundSynthesizer>"...)
	s.endLine()
	if s.err != nil {
		return s.err
	}
	return s.out.Flush()
}

// table returns the number of a curved shape's table, and writes the table on
// first use. Its values are granular's own, so the two cannot drift apart.
func (s *Score) table(shape granular.Shape) int {
	if shape != granular.Linear && !s.tabled[shape] {
		s.tabled[shape] = true
		gains := make([]float32, tableSegments+1)
		granular.Envelope{Shape: shape}.Fill(gains, 0, tableSegments)
		s.line = fmt.Appendf(s.line[:0], "f %d 0 %d -2", shape, len(gains))
		for _, gain := range gains {
			s.field(float64(gain), 6)
		}
		s.endLine()
	}
	return int(shape)
}

func (s *Score) frames(seconds float64) int { return int(math.Round(seconds * s.rate)) }

func (s *Score) time(frames int) { s.field(float64(frames)/s.rate, 8) }

// field appends a number rounded to some decimal places, without trailing zeros.
func (s *Score) field(value float64, places int) {
	if s.err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
		s.err = fmt.Errorf("a Csound note holds the value %v", value)
	}
	scale := math.Pow10(places)
	s.line = strconv.AppendFloat(append(s.line, ' '), math.Round(value*scale)/scale, 'f', -1, 64)
}

func (s *Score) endLine() {
	if s.err == nil {
		s.line = append(s.line, '\n')
		_, s.err = s.out.Write(s.line)
	}
}
