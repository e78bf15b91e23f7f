package osc

import (
	"path"
	"strings"
)

// Limits that keep a pattern cheap to match.
const (
	maxPatternBytes = 128
	maxAlternatives = 32
)

// asPathPattern respells OSC's brackets for path.Match. In OSC, ! negates, and
// a backslash, a caret and a minus at either end stand for themselves.
var asPathPattern = strings.NewReplacer(`\`, `\\`, "^", `\^`, "[!-", `[^\-`, "[!", "[^", "[-", `[\-`, "-]", `\-]`)

// IsPattern reports whether the message's address has wildcards.
func (m Message) IsPattern() bool { return strings.ContainsAny(m.Address, "?*[{") }

// Matches reports whether the message is for an address. Its own address may
// have the wildcards ?, *, [a-z], [!a-z] and {one,other}.
func (m Message) Matches(address string) bool {
	if !m.IsPattern() {
		return m.Address == address
	}
	if len(m.Address) > maxPatternBytes {
		return false
	}
	tries := maxAlternatives
	return matches(asPathPattern.Replace(m.Address), address, &tries)
}

func matches(pattern, address string, tries *int) bool {
	before, rest, braced := strings.Cut(pattern, "{")
	if !braced {
		*tries--
		matched, _ := path.Match(pattern, address)                                   // a malformed pattern matches nothing
		return matched && strings.Count(pattern, "/") == strings.Count(address, "/") // [!a] would match a slash
	}
	alternatives, after, closed := strings.Cut(rest, "}")
	if !closed {
		*tries--
		return false
	}
	for alternative := range strings.SplitSeq(alternatives, ",") {
		if *tries > 0 && matches(before+alternative+after, address, tries) {
			return true
		}
	}
	return false
}
