package tuning

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	// A pitch is cents if it has a period, else a ratio. Scala ignores what follows it.
	pitchPattern = regexp.MustCompile(`^(?:([-+]?(?:\d+\.\d*|\.\d+))|(\d+)(?:[\s\pZ]*/[\s\pZ]*(\d+))?)(.*)`)
	// What follows may be more of the number, as in "701,955", "3/x" or "1.2e3".
	moreOfNumber = regexp.MustCompile(`^(?:[.,/]|[eE][-+]?\d)`)
	// After a bare whole number it may also show that no ratio is meant, as in "1 200.0", "7\12", "3:2" or "700 cents".
	notARatio = regexp.MustCompile(`^(?:[\s\pZ]*[\\:⁄∕／÷^.,，/][\s\pZ]*\d|[\s\pZ'’_]\d{3}[.,]|[\s\pZ]*(?i:cents?\b|hz\b|¢)|c\b)`)
)

// ParseScala reads a Scala .scl file: a description, the number of degrees,
// then one pitch a line, with comment lines starting "!".
func ParseScala(text string) (Scale, error) {
	var scale Scale
	described, count := false, 0
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(line)
		switch {
		case strings.HasPrefix(line, "!"):
		case !described:
			described = true
		case line == "":
		case count == 0:
			count, _ = strconv.Atoi(strings.Fields(line)[0])
			if count < 1 {
				return nil, fmt.Errorf("line %d: %q should be the number of notes, 1 or more", i+1, line)
			}
		case len(scale) < count:
			cents, ok := parsePitch(line)
			if !ok {
				return nil, fmt.Errorf("line %d: %q should be cents, as 701.955, or a ratio, as 3/2", i+1, line)
			}
			scale = append(scale, cents)
		case scale[0] == 0 && isPitch(line):
			return nil, fmt.Errorf("line %d: it lists more than the %d notes that it announces; leave out the 1/1 at its start", i+1, count)
		}
	}
	if count == 0 {
		return nil, errors.New("it has no line with the number of notes")
	}
	if len(scale) < count {
		return nil, fmt.Errorf("it announces %d notes and lists %d", count, len(scale))
	}
	return scale, nil
}

func isPitch(line string) bool {
	_, ok := parsePitch(line)
	return ok
}

func parsePitch(line string) (cents float64, ok bool) {
	parts := pitchPattern.FindStringSubmatch(line)
	if parts == nil || moreOfNumber.MatchString(parts[4]) || parts[1]+parts[3] == "" && notARatio.MatchString(parts[4]) {
		return 0, false
	}
	number := func(digits string) float64 {
		value, _ := strconv.ParseFloat(digits, 64) // infinite on overflow, refused below
		return value
	}
	switch {
	case parts[1] != "":
		cents = number(parts[1])
	case parts[3] != "":
		cents = 1200 * math.Log2(number(parts[2])/number(parts[3]))
	default:
		cents = 1200 * math.Log2(number(parts[2]))
	}
	return cents, !math.IsInf(cents, 0) && !math.IsNaN(cents)
}
