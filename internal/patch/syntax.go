package patch

import (
	"errors"
	"fmt"
	"regexp"
	"sort"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// parseTOML returns the tree of a document, with the line of every value.
func parseTOML(text string) (*node, error) {
	if err := checkSize(text); err != nil {
		return nil, err
	}
	var tree treeBuilder
	for offset := range len(text) {
		if text[offset] == '\n' {
			tree.lineEnds = append(tree.lineEnds, offset)
		}
	}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	root := &node{kind: tableNode}
	table := root
	for tree.err == nil && parser.NextExpression() {
		switch expression := parser.Expression(); expression.Kind {
		case unstable.Table:
			table = tree.descend(root, expression.Key())
		case unstable.ArrayTable:
			array := tree.descend(root, expression.Key())
			table = &node{kind: tableNode, line: tree.lineOfKey(expression)}
			array.kind, array.items = arrayNode, append(array.items, table)
		default:
			tree.assign(table, expression)
		}
	}
	if tree.err != nil {
		return nil, tree.err
	}
	// The decoder knows all of TOML's rules; only its parser knows positions.
	if err := toml.Unmarshal([]byte(text), &struct{}{}); err != nil {
		return nil, syntaxError(text, err)
	}
	return root, parser.Error()
}

var assignedKey = regexp.MustCompile(`^\s*([\w.]+)\s*=`)

func syntaxError(text string, err error) error {
	fault := &Error{Problem: "this is not valid TOML: " + strings.TrimPrefix(err.Error(), "toml: ")}
	if decoding, ok := errors.AsType[*toml.DecodeError](err); ok {
		fault.Line, _ = decoding.Position()
		lines := strings.Split(text, "\n")
		line := lines[min(max(fault.Line, 1), len(lines))-1]
		if key := assignedKey.FindStringSubmatch(line); key != nil {
			fault.Key = key[1]
		}
		fault.Problem += syntaxHint(line)
	}
	return fault
}

var (
	decimalComma  = regexp.MustCompile(`=\s*-?\d+,\d+\s*[a-zA-Z]*\s*([#,}]|$)`)
	spacedNumbers = regexp.MustCompile(`=[\s\[]*-?[\d.]+,? +-?[\d.]`)
	bareText      = regexp.MustCompile(`=\s*-?[\d.]*[A-Za-z]`)
)

// syntaxHint names the slips that people make most.
func syntaxHint(line string) string {
	switch {
	case strings.HasPrefix(line, "```"):
		return "; leave out the lines of backticks"
	case strings.ContainsAny(line, "“”‘’"):
		return `; use straight quotes (")`
	case strings.ContainsRune(line, '\u00a0'):
		return "; the line has a no-break space"
	case minusSigns.Replace(line) != line:
		return "; write a minus sign as a hyphen (-)"
	case spacedNumbers.MatchString(line):
		return "; a list has brackets and commas, as in [4, 7], and a number has no spaces"
	case decimalComma.MatchString(line):
		return "; write decimals with a point"
	case strings.Contains(line, `\`):
		return "; write a path with / or in 'single quotes'"
	case bareText.MatchString(line):
		return `; text and times need quotes, as in "30ms"`
	}
	return ""
}

// parseValue reads one TOML value. What is not TOML is taken as a string, so
// that quotes are optional on a command line.
func parseValue(text string) (*node, error) {
	text = strings.TrimSpace(text)
	root, err := parseTOML("value = " + text)
	if strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") {
		if errors.Is(err, errTooLarge) {
			return nil, err
		}
		if err != nil {
			root, err = parseTOML("value = " + quoteWords(text))
		}
	}
	if err != nil || len(root.items) != 1 || !root.items[0].isAllOf(text) {
		return &node{kind: stringNode, text: text}, nil //nolint:nilerr // not TOML, so a string
	}
	return root.items[0], nil
}

// isAllOf is false where TOML has taken the end of a value for a comment, as in "1 #2.wav".
func (n *node) isAllOf(text string) bool {
	switch n.kind {
	case stringNode:
		return text[len(text)-1] == text[0]
	case arrayNode:
		return strings.HasSuffix(text, "]")
	case tableNode:
		return strings.HasSuffix(text, "}")
	}
	return n.text == text
}

// strayEscape reports a string in which TOML has taken a path's backslash for
// the start of a control character, as in "snd\bell.flac".
func (n *node) strayEscape() error {
	const controls, escapes = "\b\t\n\f\r\x1b", "btnfre"
	if at := strings.IndexAny(n.text, controls); at >= 0 && n.kind == stringNode {
		return n.wrong(`in double quotes, the backslash of \%c makes a control character; write a path with / or in 'single quotes'`,
			escapes[strings.IndexByte(controls, n.text[at])])
	}
	for _, item := range n.items {
		if err := item.strayEscape(); err != nil {
			return err
		}
	}
	return nil
}

// word matches a quoted string, a key with its =, or bare text up to the next punctuation.
var word = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'[^']*'|[^\s,=\[\]{}"'][^\n,=\[\]{}"']*=?`)

// quoteWords quotes the bare strings in a list or table, as in [A2, 30ms].
func quoteWords(text string) string {
	return word.ReplaceAllStringFunc(text, func(token string) string {
		token = strings.TrimSpace(token)
		if root, err := parseTOML("value = " + token); err == nil && root.items[0].isAllOf(token) || strings.HasSuffix(token, "=") {
			return token
		}
		return Quote(token)
	})
}

// treeBuilder may be given a document that breaks TOML's rules, whose tree is then of no use.
type treeBuilder struct {
	lineEnds []int
	err      error // a limit that was passed
}

func (b *treeBuilder) lineOf(n *unstable.Node) int {
	return 1 + sort.SearchInts(b.lineEnds, int(n.Raw.Offset))
}

func (b *treeBuilder) lineOfKey(expression *unstable.Node) int {
	key := expression.Key()
	key.Next()
	return b.lineOf(key.Node())
}

// descend follows a dotted key, making the tables that it passes.
func (b *treeBuilder) descend(table *node, key unstable.Iterator) *node {
	for b.err == nil && key.Next() {
		if table.kind == arrayNode && len(table.items) > 0 {
			table = table.items[len(table.items)-1]
		}
		name := string(key.Node().Data)
		child := table.field(name)
		if child == nil {
			child = &node{kind: tableNode, key: name, line: b.lineOf(key.Node())}
			if table.items = append(table.items, child); len(table.items) > maxTableKeys {
				b.err = &Error{Line: child.line, Problem: fmt.Sprintf("the table passes the limit of %d keys", maxTableKeys), Cause: errTooLarge}
			}
		}
		table = child
	}
	return table
}

func (b *treeBuilder) assign(table *node, pair *unstable.Node) {
	b.fill(b.descend(table, pair.Key()), pair.Value())
}

func (b *treeBuilder) fill(n *node, value *unstable.Node) {
	n.text = string(value.Data)
	switch value.Kind {
	case unstable.Integer, unstable.Float:
		n.kind = numberNode
	case unstable.String:
		n.kind = stringNode
	case unstable.Bool:
		n.kind = boolNode
	case unstable.InlineTable:
		n.kind = tableNode
		for pairs := value.Children(); pairs.Next(); {
			b.assign(n, pairs.Node())
		}
	case unstable.Array:
		n.kind = arrayNode
		for items := value.Children(); items.Next(); {
			item := &node{line: n.line}
			if items.Node().Raw.Length > 0 {
				item.line = b.lineOf(items.Node())
			}
			b.fill(item, items.Node())
			n.items = append(n.items, item)
		}
	default:
		n.kind = dateNode
	}
}
