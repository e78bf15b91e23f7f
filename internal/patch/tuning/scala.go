package tuning

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A pitch is cents if it has a period, else a ratio. Scala ignores what
// follows it, but "701,955" or "3/x" is a slip and not 701/1 or 3/1.
var pitchPattern = regexp.MustCompile(`^(?:([-+]?(?:\d+\.\d*|\.\d+))|(\d+)(?:\s*/\s*(\d+))?)(?:$|[^\d.,/])`)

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

func parsePitch(line string) (cents float64, ok bool) {
	parts := pitchPattern.FindStringSubmatch(line)
	if parts == nil {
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
