package patch

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

type nodeKind uint8

const (
	numberNode nodeKind = iota
	stringNode
	boolNode
	arrayNode
	tableNode
	dateNode
)

// node is a TOML value as it was written. A patch keeps the node of every
// value beside its meaning, so that writing a patch loses nothing and no kind
// of parameter needs an encoder.
type node struct {
	kind  nodeKind
	key   string  // in its table
	line  int     // from 1
	text  string  // a string's content, or another scalar's spelling
	items []*node // of an array or table
	// value is that of a number or a time which a program gave, and so is typed.
	value float64
	typed bool
	tempo float64 // at which a note value is read
	file  *file   // set once a string is known to name a file
}

func numberOf(value float64) *node {
	return &node{kind: numberNode, text: strconv.FormatFloat(value, 'f', -1, 64), value: value, typed: true}
}

func stringOf(text string) *node { return &node{kind: stringNode, text: text} }

// field returns a table's value under key, or nil.
func (n *node) field(key string) *node {
	if n.kind != tableNode {
		return nil
	}
	for _, item := range n.items {
		if item.key == key {
			return item
		}
	}
	return nil
}

// remove takes a dotted key out of a table, and reports whether it was there.
func (n *node) remove(key string) bool {
	first, rest, nested := strings.Cut(key, ".")
	found := n.field(first)
	if found != nil && nested {
		return found.remove(rest)
	}
	n.items = slices.DeleteFunc(n.items, func(item *node) bool { return item == found })
	return found != nil
}

// only refuses a table that has other keys than these.
func (n *node) only(keys ...string) error {
	for _, item := range n.items {
		if !slices.Contains(keys, item.key) {
			return item.wrong("%q does not belong here%s; the keys here are %s", item.key, suggest(item.key, keys), strings.Join(keys, ", "))
		}
	}
	return nil
}

// number returns the value of a number node; one too large is infinite.
func (n *node) number() float64 {
	if n.typed {
		return n.value
	}
	if whole, err := strconv.ParseInt(n.text, 0, 64); err == nil {
		return float64(whole)
	}
	text := strings.ReplaceAll(n.text, "_", "")
	if strings.HasSuffix(text, "nan") {
		text = "nan"
	}
	value, _ := strconv.ParseFloat(text, 64) // the parser has checked the syntax
	return value
}

// String writes the node on one line, with files by their absolute paths.
func (n *node) String() string {
	return n.write(func(f *file) string { return f.path })
}

func (n *node) write(nameOf func(*file) string) string {
	parts := make([]string, len(n.items))
	for i, item := range n.items {
		parts[i] = item.write(nameOf)
		if n.kind == tableNode {
			parts[i] = quoteKey(item.key) + " = " + parts[i]
		}
	}
	switch {
	case n.kind == arrayNode:
		return "[" + strings.Join(parts, ", ") + "]"
	case n.kind == tableNode:
		return "{ " + strings.Join(parts, ", ") + " }"
	case n.file != nil:
		return Quote(nameOf(n.file))
	case n.kind == stringNode:
		return Quote(n.text)
	}
	return n.text
}

// brief is the node as an error message shows it.
func (n *node) brief() string {
	if text := []rune(n.String()); len(text) > 48 {
		return string(text[:45]) + "..."
	}
	return n.String()
}

// strayBytes is the private-use block in which a TOML string, which must be
// UTF-8, holds the bytes of a file's name that are not.
const strayBytes = 0xF000

// restoreBytes undoes what Quote does to bytes that are not UTF-8.
func restoreBytes(text string) string {
	var name []byte
	for _, r := range text {
		if r >= strayBytes+utf8.RuneSelf && r <= strayBytes+0xFF {
			name = append(name, byte(r-strayBytes))
		} else {
			name = utf8.AppendRune(name, r)
		}
	}
	return string(name)
}

// Quote writes text as a TOML string. A file's name still finds its file if it
// is not UTF-8.
func Quote(text string) string {
	var quoted strings.Builder
	quoted.WriteByte('"')
	for at, r := range text {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(text[at:], string(r)):
			fmt.Fprintf(&quoted, `\u%04X`, strayBytes+int(text[at]))
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case r < ' ' || r == 0x7f:
			fmt.Fprintf(&quoted, `\u%04X`, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return quoted.String() + `"`
}

var bareKey = regexp.MustCompile(`^[\w-]+$`)

func quoteKey(key string) string {
	if bareKey.MatchString(key) {
		return key
	}
	return Quote(key)
}
