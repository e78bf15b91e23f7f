package patch

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Error is a fault in a patch. It prints as one line: place, key, problem.
type Error struct {
	Origin  string // a file, a preset or a flag
	Line    int    // 0 where there is none
	Key     string
	Problem string
	Cause   error // or nil
}

// Causes for which a host may know where the user can find help.
var (
	ErrNoSuchKey    = errors.New("no such key")
	ErrNoSuchPreset = errors.New("no preset is called")
	ErrNoSuchPatch  = errors.New("neither a file nor a preset")
)

var errTooLarge = errors.New("too large")

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

func (e *Error) Error() string {
	place := e.Origin
	if place != "" && e.Line > 0 {
		place = fmt.Sprintf("%s:%d", place, e.Line)
	}
	var line strings.Builder
	for _, part := range []string{place, e.Key} {
		if part != "" {
			line.WriteString(part + ": ")
		}
	}
	return line.String() + e.Problem
}

// wrong reports a problem at the node's line.
func (n *node) wrong(format string, args ...any) error {
	return &Error{Line: n.line, Problem: fmt.Sprintf(format, args...)}
}

// locate turns err into an Error that says where it arose.
func (o origin) locate(err error, key string, line int) *Error {
	fault, ok := errors.AsType[*Error](err)
	if !ok {
		fault = &Error{Problem: err.Error(), Cause: err}
	}
	fault.Origin = o.name
	if fault.Key == "" {
		fault.Key = key
	}
	if fault.Line == 0 {
		fault.Line = line
	}
	if !o.hasLines {
		fault.Line = 0
	}
	return fault
}

// suggest names the nearest of known, if one is near enough to be what was meant.
func suggest(typed string, known []string) string {
	if len(typed) > longestSlip {
		return ""
	}
	typed = strings.ToLower(typed)
	lastPart := func(key string) string { return key[strings.LastIndex(key, ".")+1:] }
	letters := func(word string) []byte { return slices.Sorted(slices.Values([]byte(word))) }
	best, least := "", max(2, len(lastPart(typed))/2)+1
	for _, candidate := range known {
		distance := min(
			levenshtein.ComputeDistance(typed, candidate),
			levenshtein.ComputeDistance(lastPart(typed), lastPart(candidate))+2, // under the wrong table
		)
		if len(typed) > 2 && strings.HasPrefix(candidate, typed) {
			distance = min(distance, 2)
		}
		if slices.Equal(letters(typed), letters(candidate)) { // swapped, which counts as two edits
			distance = min(distance, 1)
		}
		if distance < least {
			best, least = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %s?)", best)
}
