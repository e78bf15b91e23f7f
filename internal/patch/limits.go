package patch

import (
	"fmt"
	"strings"
)

// The limits of a patch's text. Parsing takes some hundreds of bytes for each
// value, and a time that grows with the square of a table's keys.
const (
	maxPatchBytes = 8 << 20
	maxValues     = 1_000_000
	maxListValues = 250_000
	maxTableKeys  = 1000
	maxNesting    = 32
)

// checkSize refuses text that has too many values, or nests them too deeply,
// before any memory is spent on it. It leaves faults of syntax to the parser.
func checkSize(text string) error {
	var (
		values, dots int
		commas       []int // in each list or table that is open
	)
	for at := 0; at < len(text); at++ {
		switch text[at] {
		case '"', '\'', '#':
			at += inertLength(text[at:]) - 1
			continue
		case '.':
			dots++
		case '[', '{':
			commas, values, dots = append(commas, 0), values+1, 0
		case ']', '}':
			commas = commas[:max(len(commas)-1, 0)]
		case ',':
			if values, dots = values+1, 0; len(commas) > 0 {
				commas[len(commas)-1]++
			}
		case '\n':
			if dots = 0; len(commas) == 0 && at > 0 && text[at-1] != '\n' {
				values++
			}
		default:
			continue
		}
		var problem string
		switch {
		case values > maxValues:
			problem = fmt.Sprintf("the patch passes the limit of %d values", maxValues)
		case len(commas) > 0 && commas[len(commas)-1] > maxListValues:
			problem = fmt.Sprintf("the list passes the limit of %d values", maxListValues)
		case len(commas) > maxNesting || dots > maxNesting:
			problem = fmt.Sprintf("lists and tables nest at most %d deep", maxNesting)
		default:
			continue
		}
		return &Error{Line: 1 + strings.Count(text[:at], "\n"), Problem: problem, Cause: errTooLarge}
	}
	return nil
}

// inertLength is the length of the string or comment with which text begins.
func inertLength(text string) int {
	closing := text[:1]
	if closing == "#" {
		line, _, _ := strings.Cut(text, "\n")
		return len(line)
	}
	if triple := strings.Repeat(closing, 3); strings.HasPrefix(text, triple) {
		closing = triple
	}
	for at := len(closing); at < len(text); at++ {
		switch {
		case text[at] == '\\' && text[0] == '"':
			at++
		case strings.HasPrefix(text[at:], closing):
			if len(closing) > 1 { // such a string may end in quotes of its own
				return len(text) - len(strings.TrimLeft(text[at:], closing))
			}
			return at + 1
		}
	}
	return len(text)
}
