package patch

import (
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/patch/tuning"
)

const (
	maxScalaBytes = 1 << 20
	defaultRoot   = 110 // Hz
)

var (
	pitch = func() *Param {
		param := part(Hertz, tuning.Lowest, tuning.Highest)
		param.Allowed += `, or a note such as "A2"`
		return param
	}()
	degree = part("cents", -24_000, 24_000)
)

func decodeTuning(param *Param, n *node, from origin) (tuning.Tuning, error) {
	if n.kind == stringNode && strings.HasSuffix(strings.ToLower(n.text), ".scl") {
		*n = node{kind: tableNode, key: n.key, line: n.line, items: []*node{{kind: stringNode, key: "scale", line: n.line, text: n.text}}}
	}
	switch n.kind {
	case arrayNode:
		list, err := pitch.scalars(n)
		return tuning.Tuning{List: list}, err
	case tableNode:
		return decodeTuningRule(param, n, from)
	}
	hz, err := pitch.scalar(n)
	if err != nil {
		err = param.refuse(n)
		if parts := rootAndScale.FindStringSubmatch(normalise(n.text)); parts != nil && suggest(parts[3], tuning.ScaleNames()) != "" {
			err = n.wrong("%s is not allowed%s; it takes %s", n.brief(), suggest(parts[3], tuning.ScaleNames()), param.Allowed)
		}
	}
	return tuning.Tuning{From: hz, To: hz}, err
}

func decodeTuningRule(param *Param, n *node, from origin) (t tuning.Tuning, err error) {
	if err = n.only("from", "to", "scale"); err != nil {
		return t, err
	}
	if t.From, err = pitch.optional(n, "from", defaultRoot); err != nil {
		return t, err
	}
	if t.To, err = pitch.optional(n, "to", 0); err != nil {
		return t, err
	}
	if scale := n.field("scale"); scale != nil {
		t.Scale, err = decodeScale(scale, from)
	} else if n.field("from") == nil || t.To == 0 {
		err = param.refuse(n)
	}
	return t, err
}

// decodeScale reads a name, a list of cents or a Scala file. It rewrites the file's
// name as its cents, so that a stored patch does not depend on the file.
func decodeScale(n *node, from origin) (tuning.Scale, error) {
	if n.kind == stringNode {
		if scale := tuning.Named(n.text); scale != nil {
			return scale, nil
		}
		scale, err := readScala(n, from, "scale", tuning.ParseScala)
		if names := tuning.ScaleNames(); err != nil && n.file == nil && !strings.Contains(n.text, ".") {
			return nil, n.wrong("no scale or file is called %s%s; the scales are %s", n.brief(), suggest(n.text, names), strings.Join(names, ", "))
		}
		if err != nil {
			return nil, err
		}
		*n = node{kind: arrayNode, key: n.key, line: n.line, file: n.file}
		for _, cents := range scale {
			n.items = append(n.items, numberOf(cents))
		}
	}
	scale, err := degree.scalars(n)
	if err == nil && scale[len(scale)-1] <= 0 {
		err = n.wrong("a scale's last degree is the period at which it repeats, and must be above 0 cents")
	}
	return scale, err
}

// readScala parses the Scala file that a node names. Errors call it a kind of thing.
func readScala[T any](n *node, from origin, kind string, parse func(string) (T, error)) (parsed T, err error) {
	path, err := from.path(n)
	if err != nil {
		return parsed, err
	}
	text, err := textfile.Read(from.fsys, path, maxScalaBytes)
	if err != nil {
		return parsed, err
	}
	if parsed, err = parse(text); err != nil {
		err = n.wrong("%s is not a Scala %s: %v", n.text, kind, err)
	}
	return parsed, err
}
