package patch

import (
	"encoding/base64"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/template"
)

// Resolved returns the patch as a rendered file carries it: every key in force
// with its value, small images inline and other files by absolute path.
func (p *Patch) Resolved() string { return p.write(resolvedName) }

func resolvedName(f *file) string {
	if f.data != nil {
		return inlinePrefix + base64.StdEncoding.EncodeToString(f.data)
	}
	return filepath.ToSlash(f.path)
}

// TOML returns the patch for a file in dir. Files in or below dir are named
// relative to it, so that the folder can move.
func (p *Patch) TOML(dir string) string { return p.write(p.namesFrom(dir)) }

func (p *Patch) namesFrom(dir string) func(*file) string {
	dir, _ = p.fsys.Abs(dir) // on failure, paths stay absolute
	return func(f *file) string {
		if relative, err := filepath.Rel(dir, f.path); err == nil && filepath.IsLocal(relative) {
			return filepath.ToSlash(relative)
		}
		return filepath.ToSlash(f.path)
	}
}

// write spells out defaults too, so that a stored patch outlives a change of them.
func (p *Patch) write(nameOf func(*file) string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "version = %d\n", Version)
	for _, table := range p.Tables() {
		if !p.Plays(table) {
			continue
		}
		if table.Name != "" {
			fmt.Fprintf(&text, "\n[%s]\n", table.Name)
		}
		for _, param := range table.Params() {
			if param.Kind != ActionKind {
				fmt.Fprintf(&text, "%s = %s\n", param.Name(), p.written(param).node.write(nameOf))
			}
		}
	}
	return text.String()
}

// Files lists the files that the patch refers to.
func (p *Patch) Files() []string {
	var paths []string
	var collect func(*node)
	collect = func(n *node) {
		if n.file != nil {
			paths = append(paths, template.Files(p.fsys, n.file.path)...)
		}
		for _, item := range n.items {
			collect(item)
		}
	}
	for _, value := range p.entries {
		if value != nil { // named tables leave gaps
			collect(value.written().node)
		}
	}
	return paths
}

// Dir is the folder that paths in a parameter's value are relative to.
func (p *Patch) Dir(param *Param) string { return p.written(param).origin.dir }
