package tuning

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// The limits of a keyboard map.
const (
	MaxMapSize = 4096
	MaxDegree  = 100_000 // either way
	// FarthestKey bounds the middle and reference keys either way. They need not be on the keyboard.
	FarthestKey = 255
	LastKey     = 127
)

// Unmapped is the degree of a key that plays nothing.
const Unmapped = math.MinInt32

// Keymap is a Scala keyboard map, which gives MIDI keys the degrees of a scale.
type Keymap struct {
	First, Last int     // the keys that are retuned
	Middle      int     // the key of Degrees[0]
	Reference   int     // the key that has Frequency
	Frequency   float64 // Hz
	// Degrees is a pattern that repeats along the keyboard. Without one, each key has the next degree.
	Degrees []int
	// Octave is the degree by which each repeat lies higher; 0 stands for the scale's period.
	Octave int
}

// LinearKeymap gives each key the next degree, from a root key that keeps its usual pitch.
func LinearKeymap(root int) Keymap {
	return Keymap{Last: LastKey, Middle: root, Reference: root, Frequency: a4Hz * math.Exp2(float64(root-a4Key)/12)}
}

// Check refuses a map whose fields contradict each other.
func (m *Keymap) Check() error {
	if m.First > m.Last {
		return fmt.Errorf("its first key, %d, lies above its last, %d", m.First, m.Last)
	}
	if _, mapped := m.cents(Scale{1200}, m.Reference); !mapped {
		return fmt.Errorf("its reference key, %d, is unmapped and so cannot have a frequency", m.Reference)
	}
	return nil
}

// Pitch returns a key's pitch as a MIDI note number with a fraction, so that
// 69 is 440 Hz. A key that is unmapped or not retuned keeps its own number.
func (m *Keymap) Pitch(scale Scale, key int) (pitch float64, mapped bool) {
	if key < m.First || key > m.Last {
		return float64(key), true
	}
	cents, mapped := m.cents(scale, key)
	if !mapped {
		return float64(key), false
	}
	reference, _ := m.cents(scale, m.Reference)
	return a4Key + 12*math.Log2(m.Frequency/a4Hz) + (cents-reference)/100, true
}

// cents is a key's pitch above degree 0.
func (m *Keymap) cents(scale Scale, key int) (cents float64, mapped bool) {
	if len(m.Degrees) == 0 {
		return scale.cents(key - m.Middle), true
	}
	repeats, place := floorDivide(key-m.Middle, len(m.Degrees))
	if m.Degrees[place] == Unmapped {
		return 0, false
	}
	octave := scale.period()
	if m.Octave != 0 {
		octave = scale.cents(m.Octave)
	}
	return float64(repeats)*octave + scale.cents(m.Degrees[place]), true
}

// ParseKeymap reads a Scala .kbm file: seven numbers and then the degrees, one
// to a line, with comment lines starting "!".
func ParseKeymap(text string) (*Keymap, error) {
	var r keymapReader
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "!") {
			r.lines = append(r.lines, numberedLine{i + 1, line})
		}
	}
	size := r.whole("the size of the map", 0, MaxMapSize)
	m := &Keymap{
		First: r.whole("the first key", 0, LastKey), Last: r.whole("the last key", 0, FarthestKey),
		Middle: r.whole("the middle key", -FarthestKey, FarthestKey), Reference: r.whole("the reference key", -FarthestKey, FarthestKey),
		Frequency: r.frequency(), Octave: r.whole("the degree of the formal octave", -MaxDegree, MaxDegree),
	}
	if r.err != nil {
		return nil, r.err
	}
	for range size {
		m.Degrees = append(m.Degrees, r.degree())
	}
	switch {
	case r.err != nil:
		return nil, r.err
	case size > 0 && len(r.lines) > 0 && keymapValue.MatchString(r.lines[0].text):
		return nil, fmt.Errorf("line %d: the map has more than the %d keys that it announces", r.lines[0].number, size)
	}
	m.Last = min(m.Last, LastKey)
	return m, m.Check()
}

// keymapValue is a number or an x. A remark may follow, but not more of a number.
var keymapValue = regexp.MustCompile(`^([-+]?\d+(?:\.\d*)?|[xX])(?:(?i:hz)?$|\s*!|\s+[^\s\d.,/])`)

type numberedLine struct {
	number int
	text   string
}

// keymapReader takes one value from each line, and keeps its first error.
type keymapReader struct {
	lines []numberedLine
	err   error
}

// read passes the next value to accept, which reports whether it is what the line should have.
func (r *keymapReader) read(what, allowed string, accept func(value string) bool) {
	switch {
	case r.err != nil:
	case len(r.lines) == 0:
		r.err = errors.New("it ends before " + what)
	default:
		line := r.lines[0]
		if parts := keymapValue.FindStringSubmatch(line.text); parts == nil || !accept(parts[1]) {
			r.err = fmt.Errorf("line %d: %.40q should be %s, %s", line.number, line.text, what, allowed)
		}
		r.lines = r.lines[1:]
	}
}

func parseWhole(value string, low, high int) (whole int, ok bool) {
	whole, err := strconv.Atoi(value)
	return whole, err == nil && whole >= low && whole <= high
}

func (r *keymapReader) whole(what string, low, high int) (whole int) {
	r.read(what, fmt.Sprintf("a whole number from %d to %d", low, high), func(value string) (ok bool) {
		whole, ok = parseWhole(value, low, high)
		return ok
	})
	return whole
}

func (r *keymapReader) frequency() (hz float64) {
	r.read("the reference frequency", "in Hz, as 440.0", func(value string) bool {
		hz, _ = strconv.ParseFloat(value, 64) // 0 for an x
		return hz >= Lowest && hz <= Highest
	})
	return hz
}

// degree is Unmapped for an x, and for the keys that a file leaves out at its end.
func (r *keymapReader) degree() (degree int) {
	if degree = Unmapped; len(r.lines) > 0 {
		r.read("a degree", "a whole number or x", func(value string) (ok bool) {
			if strings.EqualFold(value, "x") {
				return true
			}
			degree, ok = parseWhole(value, -MaxDegree, MaxDegree)
			return ok
		})
	}
	return degree
}
