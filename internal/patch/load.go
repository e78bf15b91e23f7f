package patch

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
)

// Version is the version of the patch format that this program writes, and the newest that it reads.
const Version = 1

// Load returns the patch that a user names in fsys, with settings applied: a TOML
// file, a sound file that carries a patch, a preset, or for "" the default.
// A file comes before a preset of the same name.
func Load(fsys files.System, name string, settings ...Setting) (*Patch, error) {
	if name == "" {
		return defaultIn(fsys).With(settings...)
	}
	text, from, err := read(fsys, name)
	if err != nil {
		return nil, from.locate(err, "", 0)
	}
	return parse(text, from, settings)
}

// Parse reads a patch whose paths are relative to dir. Errors call it name.
func Parse(fsys files.System, text, name, dir string, settings ...Setting) (*Patch, error) {
	return parse(text, origin{fsys: fsys, name: name, dir: dir, hasLines: true}, settings)
}

// IsPreset reports whether Load takes name for a preset.
func IsPreset(fsys files.System, name string) bool {
	if info, err := fsys.Stat(name); err == nil && !info.IsDir() {
		return false
	}
	_, err := PresetText(name)
	return err == nil
}

func read(fsys files.System, name string) (string, origin, error) {
	if IsPreset(fsys, name) {
		text, err := PresetText(name)
		return text, presetOrigin(fsys, name), err
	}
	text, err := readFile(fsys, name)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%s is %w%s", name, ErrNoSuchPatch, suggest(name, presetNames()))
	}
	if err != nil {
		return "", origin{}, err
	}
	return text, origin{fsys: fsys, name: name, dir: filepath.Dir(name), hasLines: true}, nil
}

func readFile(fsys files.System, path string) (string, error) {
	if info, err := fsys.Stat(path); err == nil && info.Mode().IsRegular() {
		if text, err := Carried(fsys, path); !errors.Is(err, soundfile.ErrNotSound) {
			return text, err
		}
	}
	text, err := textfile.Read(fsys, path, maxPatchBytes)
	if errors.Is(err, textfile.ErrNotText) {
		err = fmt.Errorf("%s is not a patch: it is neither TOML nor a sound that chaosynth rendered", path)
	}
	return text, err
}

// Carried returns the text of the patch inside a rendered sound file.
func Carried(fsys files.System, path string) (string, error) {
	file, err := fsys.Open(path)
	if err != nil {
		return "", textfile.Plain(err)
	}
	defer file.Close()
	text, err := soundfile.CarriedPatch(files.Seekable(file))
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

func parse(text string, from origin, settings []Setting) (*Patch, error) {
	root, err := parseTOML(text)
	if err != nil {
		return nil, from.locate(err, "", 0)
	}
	// The version comes first, since a newer patch will have keys that we lack.
	if version := root.field("version"); version != nil {
		if err := checkVersion(version); err != nil {
			return nil, from.locate(err, "version", version.line)
		}
	}
	if kind := root.field("kind"); kind != nil {
		return nil, from.locate(kind.wrong("this is a template and not a patch; a patch plays it with loop.a = { template = %s }", Quote(from.name)), "kind", kind.line)
	}
	for {
		p, err := build(root, from)
		if err == nil {
			return p.With(settings...)
		}
		// A value that a setting replaces may be wrong: its file may be gone.
		fault, _ := errors.AsType[*Error](err)
		if fault == nil || !slices.ContainsFunc(settings, func(s Setting) bool { return s.Key == fault.Key }) || !root.remove(fault.Key) {
			return nil, err
		}
	}
}

func build(root *node, from origin) (*Patch, error) {
	p := defaultIn(from.fsys)
	for _, item := range tempoFirst(root.items, func(n *node) string { return n.key }) {
		var err error
		switch item.key {
		case "version", slotsTable:
		case offTable:
			err = p.setOff(item, from)
		default:
			err = p.set(item.key, item, from)
		}
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

func checkVersion(n *node) error {
	version, err := wholePart(1, 1e9).scalar(n)
	if err != nil {
		return n.wrong("%s is not a version; this program writes version = %d", n.brief(), Version)
	}
	if version > Version {
		return n.wrong("the patch has version %v, and this program reads up to %d; open it with a newer Chaosynth", version, Version)
	}
	return nil
}
