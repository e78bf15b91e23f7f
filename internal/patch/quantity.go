package patch

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"github.com/chaosynth/chaosynth/internal/patch/tuning"
)

// This file is the one place where text becomes a number, whether it comes
// from a patch, a script, a flag, OSC or the window.

const decimal = `(?:\d+\.?\d*|\.\d+)`

var (
	// minusSigns are what word processors and web pages put for a hyphen.
	minusSigns = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "‑", "-")

	numberWithUnit = regexp.MustCompile(`^([+-]?) ?(` + decimal + `(?:e[+-]?\d+)?) ?(.*)$`)
	// A space marks thousands only before a 0, as in "48 000": "220 440" may be two numbers.
	spacedThousands = regexp.MustCompile(`^[+-]?\d{1,3}(?: \d{3})*? 0\d\d(?: \d{3})*\b`)
	spacedDigits    = regexp.MustCompile(`[\d.] [\d.]`)
	letters         = regexp.MustCompile(`[a-z]+`)
)

// timeUnits gives the symbol for each word that may stand for one.
var timeUnits = map[string]string{
	"msec": "ms", "msecs": "ms", "millisecond": "ms", "milliseconds": "ms",
	"sec": "s", "secs": "s", "second": "s", "seconds": "s",
	"min": "m", "mins": "m", "minute": "m", "minutes": "m",
	"hr": "h", "hrs": "h", "hour": "h", "hours": "h",
}

// normalise returns text in lower case, with plain signs, ordinary widths and single spaces.
func normalise(text string) string {
	text = strings.ToLower(strings.Join(strings.Fields(minusSigns.Replace(width.Fold.String(text))), " "))
	return spacedThousands.ReplaceAllStringFunc(text, withoutSpaces)
}

func withoutSpaces(text string) string { return strings.ReplaceAll(text, " ", "") }

// quantity reads a number, or a string that gives one with its unit.
func (p *Param) quantity(n *node) (value float64, ok bool) {
	if n.kind == numberNode {
		value = n.number()
		return value, p.Unit != Seconds || value == 0
	}
	if n.kind != stringNode || n.typed { // a typed string is a time
		return n.value, n.typed && p.Unit == Seconds
	}
	text := normalise(n.text)
	if p.IsRate {
		if period, ok := parseMusicalTime(text); ok {
			return 1 / period.Seconds(n.tempo), period.isKnownAt(n.tempo)
		}
	}
	switch p.Unit {
	case Seconds:
		length, ok := parseTime(text)
		return length.Seconds(n.tempo), ok && length.isKnownAt(n.tempo)
	case Milliseconds:
		if milliseconds, ok := parseNumber(text, "", "", p.Unit); ok {
			return milliseconds, true
		}
		length, ok := parseTime(text)
		return 1000 * length.Seconds(n.tempo), ok && length.isKnownAt(n.tempo)
	case Hertz:
		if hz, ok := tuning.ParseNote(text); ok {
			return hz, true
		}
		if hz, ok := parseNumber(text, "e3", "khz", "k"); ok {
			return hz, true
		}
	}
	unit := strings.ToLower(p.Unit)
	if len(unit) > len("ms") { // a word, which has a singular
		return parseNumber(text, "", "", unit, strings.TrimSuffix(unit, "s"))
	}
	return parseNumber(text, "", "", unit)
}

// parseNumber reads one number that is followed by one of units. The exponent
// is applied in decimal, so that "1.1kHz" is exactly 1100.
func parseNumber(text, exponent string, units ...string) (float64, bool) {
	parts := numberWithUnit.FindStringSubmatch(text)
	if parts == nil || !slices.Contains(units, parts[3]) {
		return 0, false
	}
	value, err := strconv.ParseFloat(parts[1]+parts[2]+exponent, 64)
	return value, err == nil
}

// Time is a length of time as a person wrote it: with a unit, or as a note value.
type Time struct {
	seconds, beats float64 // at least one is 0
}

// ParseTime reads a time as a patch does: "30ms", "2 minutes", "1/8t", "2 bars" or "90bpm".
func ParseTime(text string) (_ Time, ok bool) { return parseTime(normalise(text)) }

func parseTime(text string) (Time, bool) {
	if length, ok := parseMusicalTime(text); ok {
		return length, true
	}
	seconds, ok := parseSeconds(text)
	return Time{seconds: seconds}, ok
}

// IsNoteValue reports whether the time depends on the tempo.
func (t Time) IsNoteValue() bool { return t.beats != 0 }

// Seconds is the length at a tempo in beats a minute. Only a note value uses the tempo.
func (t Time) Seconds(tempo float64) float64 {
	if t.IsNoteValue() {
		return t.beats * 60 / tempo
	}
	return t.seconds
}

// isKnownAt is false for a note value in a place that has no tempo, which 0 stands for.
func (t Time) isKnownAt(tempo float64) bool { return tempo > 0 || !t.IsNoteValue() }

// parseSeconds reads a time such as "30ms", "1m 30s" or "2 minutes".
func parseSeconds(text string) (float64, bool) {
	if spacedDigits.MatchString(text) {
		return 0, false
	}
	duration, err := time.ParseDuration(withoutSpaces(letters.ReplaceAllStringFunc(text, func(word string) string {
		if symbol, ok := timeUnits[word]; ok {
			return symbol
		}
		return word
	})))
	return duration.Seconds(), err == nil
}

var (
	commaInNumber = regexp.MustCompile(`^([+-]?\d+),(\d+)( ?[a-zA-Z]*)$`)
	typedRange    = regexp.MustCompile(`^(\S+?) ?(?:\.\.+|-| to ) ?(\S+)$`)
)

// slip names the likely cause of a refused text, or returns "".
func (p *Param) slip(n *node) string {
	if n.kind != stringNode || len(n.text) > longestSlip {
		return ""
	}
	text := strings.Join(strings.Fields(minusSigns.Replace(n.text)), " ")
	areValues := func(words ...string) bool {
		return !slices.ContainsFunc(words, func(word string) bool {
			_, ok := p.quantity(stringOf(word))
			return !ok
		})
	}
	words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,;", r) })
	list := "[" + strings.Join(words, ", ") + "]"
	if strings.HasPrefix(text, "[") || strings.HasPrefix(text, "{") {
		return "it is not a valid TOML table or list" + syntaxHint(text)
	}
	if parts := commaInNumber.FindStringSubmatch(text); parts != nil {
		hint := fmt.Sprintf("a number has no comma: write %s.%s%s", parts[1], parts[2], parts[3])
		if len(parts[2]) == 3 && parts[1] != "0" {
			hint += " or " + parts[1] + parts[2] + parts[3]
		}
		if p.Listed {
			hint += ", or " + list + " for a list"
		}
		return hint
	}
	if parts := typedRange.FindStringSubmatch(text); parts != nil && p.Drivable() && areValues(parts[1:]...) {
		return fmt.Sprintf("for a range, write { min = %s, max = %s }", parts[1], parts[2])
	}
	switch {
	case strings.ContainsAny(text, "“”‘’"):
		return `use straight quotes (")`
	case len(words) < 2 || !areValues(words...):
		return ""
	case p.Listed || p.Kind == TextKind:
		return "for a list, write " + list
	}
	return fmt.Sprintf("that is %d numbers", len(words))
}

// longestSlip is the length in bytes past which a text is not examined for what was meant.
const longestSlip = 100
