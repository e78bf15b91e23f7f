package patch

import (
	"encoding/base64"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

// Resolved returns every key in force with its value, with small images inline
// and other files by absolute path. It is not for storing.
func (p *Patch) Resolved() string {
	return p.write(newNamer(p.fsys, filepath.ToSlash, inlineImages))
}

// Carried returns the patch as a sound file in dir carries it: with small images
// inline, and other files by [files.StoredName] and with their digests.
func (p *Patch) Carried(dir string) string {
	return p.write(newNamer(p.fsys, p.storedIn(dir), inlineImages|digestSounds|digestTexts))
}

// TOML returns the patch for a text file in dir. Its files go by [files.StoredName].
// Templates and scripts, which are edited along with a patch, get no digest.
func (p *Patch) TOML(dir string) string { return p.TOMLNaming(p.storedIn(dir)) }

// TOMLNaming is TOML with the name that nameOf gives to each absolute path, of a file or a script's folder.
func (p *Patch) TOMLNaming(nameOf func(path string) string) string {
	return p.write(newNamer(p.fsys, nameOf, digestSounds))
}

func (p *Patch) storedIn(dir string) func(string) string {
	return func(path string) string { return files.StoredName(p.fsys, dir, path) }
}

// storage says what is stored of files beside their names.
type storage uint8

const (
	inlineImages storage = 1 << iota
	digestSounds         // and whatever else is no template, patch or script
	digestTexts
)

// namer names the files of one stored patch, and gathers their digests.
type namer struct {
	fsys    files.System
	nameOf  func(path string) string
	storage storage
	digests digests
}

func newNamer(fsys files.System, nameOf func(string) string, s storage) *namer {
	return &namer{fsys, nameOf, s, digests{}}
}

func (n *namer) name(f *file) string {
	if f.data != nil && n.storage&inlineImages != 0 {
		return inlinePrefix + base64.StdEncoding.EncodeToString(f.data)
	}
	name, kind := n.nameOf(f.path), digestSounds
	if f.isFolder && name == "." {
		return ""
	}
	name = distinctName(name)
	if NamesFiles(f.path) {
		kind = digestTexts
	}
	if _, known := n.digests[name]; !known && n.storage&kind != 0 {
		n.digests[name] = digestOf(n.fsys, f.path)
	}
	return name
}

// distinctName keeps a file's name from being read back as a word, such as "sine", or as a scene's table.
func distinctName(name string) string {
	if bareKey.MatchString(name) || strings.HasPrefix(name, "preset:") {
		return "./" + name
	}
	return name
}

// NamesFiles reports whether a file is of a kind that can name others: a patch, a template or a script.
func NamesFiles(path string) bool {
	return template.IsTOML(path) || strings.EqualFold(filepath.Ext(path), ".star")
}

// write spells out defaults too, so that a stored patch outlives a change of them.
func (p *Patch) write(names *namer) string {
	var top, rest strings.Builder
	for _, table := range p.Tables() {
		if !p.Plays(table) {
			continue
		}
		text := &top
		if table.Name != "" {
			text = &rest
			fmt.Fprintf(text, "\n[%s]\n", table.Name)
		}
		for _, param := range table.Params() {
			if param.Kind != ActionKind {
				fmt.Fprintf(text, "%s = %s\n", param.Name(), p.stored(param).write(names.name))
			}
		}
	}
	return fmt.Sprintf("version = %d\n%s%s%s", Version, &top, names.digests.table(), &rest)
}

// stored returns a parameter's node, but spells out the folder of a script's code, which the next origin will not know.
func (p *Patch) stored(param *Param) *node {
	n := p.written(param).node
	if !isScriptFolder(param) || n.file != nil {
		return n
	}
	code := ScriptCode.In(param.table).Param
	if written := p.written(code); written.node.text == "" || written.origin.isPreset {
		return n
	}
	dir, err := p.fsys.Abs(p.ScriptDir(param.table))
	if err != nil {
		return n
	}
	return &node{kind: stringNode, file: &file{path: dir, isFolder: true}}
}

func isScriptFolder(param *Param) bool {
	return param.table != nil && param.table.Family == Scripts && param.Name() == ScriptFolder.Name()
}

// ScriptDir is the folder that the paths in a script's code are relative to.
func (p *Patch) ScriptDir(script *Table) string {
	if folder := p.written(ScriptFolder.In(script).Param).node.file; folder != nil {
		return folder.path
	}
	return p.written(ScriptCode.In(script).Param).origin.dir
}

// Files lists the files that the patch refers to.
func (p *Patch) Files() []string {
	var paths []string
	for _, f := range p.namedFiles() {
		if !f.isFolder {
			paths = append(paths, template.Files(p.fsys, f.path)...)
		}
	}
	return paths
}

func (p *Patch) namedFiles() []*file {
	var named []*file
	var collect func(*node)
	collect = func(n *node) {
		if n.file != nil {
			named = append(named, n.file)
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
	return named
}

// ReadingFrom returns a copy of the patch that opens its files through fsys.
func (p *Patch) ReadingFrom(fsys files.System) *Patch {
	copied := p.clone()
	copied.fsys = fsys
	return copied
}
