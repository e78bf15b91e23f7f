package patch

import (
	"slices"
	"strings"
)

// SourceKind says where a layer's sound comes from.
type SourceKind uint8

// The kinds of source.
const (
	FileSource SourceKind = iota
	PresetSource
	SineSource
	InputSource
	PatchSource // a patch file, rendered for its duration
)

// Source is a sound that grains are read from.
type Source struct {
	Kind SourceKind
	Name string // a file's absolute path, or a preset's name
}

// IsInput reports whether the source is the live input.
func (s Source) IsInput() bool { return s.Kind == InputSource }

var sourceWords = map[string]SourceKind{"sine": SineSource, "input": InputSource}

// source declares a parameter that names one sound: a file, "preset:NAME", or
// one of its Choices among "sine" and "input".
func source(row Param) Key[Source] {
	row.Kind, row.Allowed = TextKind, row.allowedSource()
	return declare(row, decodeSource)
}

// sources declares a parameter that names one sound or a list of them.
func sources(row Param) Key[[]Source] {
	row.Kind, row.Allowed = TextKind, row.allowedSource()+", or a list of them"
	return declare(row, func(param *Param, n *node, from origin) ([]Source, error) {
		items := []*node{n}
		if n.kind == arrayNode && len(n.items) > 0 {
			items = n.items
		}
		list := make([]Source, len(items))
		for i, item := range items {
			var err error
			if list[i], err = decodeSource(param, item, from); err != nil {
				return nil, err
			}
		}
		return list, nil
	})
}

func (p *Param) allowedSource() string {
	allowed := `a sound file, "preset:NAME"`
	for _, word := range p.Choices {
		allowed += ", " + Quote(word)
	}
	return allowed
}

func decodeSource(param *Param, n *node, from origin) (Source, error) {
	if n.kind != stringNode {
		return Source{}, param.refuse(n)
	}
	if slices.Contains(param.Choices, n.text) {
		return Source{Kind: sourceWords[n.text]}, nil
	}
	if name, ok := strings.CutPrefix(n.text, "preset:"); ok {
		_, err := PresetText(name)
		return Source{Kind: PresetSource, Name: name}, err
	}
	path, err := from.path(n)
	if err != nil {
		return Source{}, n.wrong("%v; it takes %s", err, param.Allowed)
	}
	return Source{Kind: FileSource, Name: path}, nil
}
