package patch

import (
	"errors"
	"regexp"
	"sort"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// parseTOML returns the tree of a document, with the line of every value.
func parseTOML(text string) (*node, error) {
	// The decoder knows all of TOML's rules; only its parser knows positions.
	if err := toml.Unmarshal([]byte(text), &struct{}{}); err != nil {
		return nil, syntaxError(text, err)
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
	for parser.NextExpression() {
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
	decimalComma = regexp.MustCompile(`=\s*-?\d+,\d+\s*(#|$)`)
	bareText     = regexp.MustCompile(`=\s*-?[\d.]*[A-Za-z]`)
)

// syntaxHint names the slips that people make most.
func syntaxHint(line string) string {
	switch {
	case strings.ContainsAny(line, "“”‘’"):
		return `; use straight quotes (")`
	case strings.ContainsRune(line, '\u00a0'):
		return "; the line has a no-break space"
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
	if err != nil && (strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[")) {
		root, err = parseTOML("value = " + quoteWords(text))
		if err != nil {
			return nil, &Error{Problem: text + " is not a valid TOML table or list"}
		}
	}
	if err != nil || len(root.items) != 1 {
		return &node{kind: stringNode, text: text}, nil //nolint:nilerr // not TOML, so a string
	}
	return root.items[0], nil
}

var word = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'[^']*'|[^\s,=\[\]{}"']+\s*=?`)

// quoteWords quotes the bare strings in a list or table, as in [A2, 30ms].
func quoteWords(text string) string {
	return word.ReplaceAllStringFunc(text, func(token string) string {
		if _, err := parseTOML("value = " + token); err == nil || strings.HasSuffix(token, "=") {
			return token
		}
		return Quote(strings.TrimSpace(token))
	})
}

type treeBuilder struct{ lineEnds []int }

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
	for key.Next() {
		if table.kind == arrayNode {
			table = table.items[len(table.items)-1]
		}
		name := string(key.Node().Data)
		child := table.field(name)
		if child == nil {
			child = &node{kind: tableNode, key: name, line: b.lineOf(key.Node())}
			table.items = append(table.items, child)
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
