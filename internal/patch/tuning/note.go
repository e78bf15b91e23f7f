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
