package tuning

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Concert pitch, as a MIDI key and in Hz.
const a4Key, a4Hz = 69, 440

var notePattern = regexp.MustCompile(`^([A-Ga-g])([#♯b♭]?)(-?\d)(?:([+-]\d+(?:\.\d+)?)c?)?$`)

// ParseNote returns the frequency of a name such as "A4" (440 Hz), "F#2",
// "Bb3" or, with cents, "E4-14c".
func ParseNote(name string) (hz float64, ok bool) {
	parts := notePattern.FindStringSubmatch(strings.TrimSpace(name))
	if parts == nil {
		return 0, false
	}
	octave, _ := strconv.Atoi(parts[3])          // the pattern admits only numbers
	cents, _ := strconv.ParseFloat(parts[4], 64) // 0 when absent
	key := 12*(octave+1) + strings.Index("C D EF G A B", strings.ToUpper(parts[1]))
	switch parts[2] {
	case "#", "♯":
		key++
	case "b", "♭":
		key--
	}
	return a4Hz * math.Exp2((float64(key-a4Key)+cents/100)/12), true
}

// PitchClasses names the twelve notes of an octave, from C.
var PitchClasses = []string{"C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"}

// NearestKey returns the MIDI key that is nearest to a frequency, among those that ParseNote can name.
func NearestKey(hz float64) int {
	const b9 = 131
	return int(min(max(math.Round(a4Key+12*math.Log2(hz/a4Hz)), 0), b9))
}

// NoteName names the note that is nearest to a frequency.
func NoteName(hz float64) string {
	key := NearestKey(hz)
	return PitchClasses[key%12] + strconv.Itoa(key/12-1)
}
