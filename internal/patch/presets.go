package patch

import (
	"embed"
	"fmt"
	"io/fs"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

// A preset's number is its place in the list, which program changes and OSC
// use. So that numbers hold, each release's new presets go in a bank of their own.
//
//go:embed presets
var presetFiles embed.FS

var banks = []string{"presets/", "presets/bank2/"}

// Preset is a patch that comes with the program.
type Preset struct{ Name, Description string }

// Presets lists the presets in the order of their numbers: by bank, and then by name.
func Presets() []Preset {
	var presets []Preset
	for _, name := range presetNames() {
		preset := Preset{Name: name}
		text, _ := PresetText(name) // the name was just listed
		if root, err := parseTOML(text); err == nil && root.field("description") != nil {
			preset.Description = root.field("description").text
		}
		presets = append(presets, preset)
	}
	return presets
}

// PresetText returns a preset's TOML.
func PresetText(name string) (string, error) {
	for _, bank := range banks {
		if data, err := presetFiles.ReadFile(bank + name + ".toml"); err == nil && bareKey.MatchString(name) {
			return string(data), nil
		}
	}
	return "", fmt.Errorf("%w %q%s", ErrNoSuchPreset, name, suggest(name, presetNames()))
}

// LoadPreset returns a preset with settings applied, whatever files there are.
func LoadPreset(fsys files.System, name string, settings ...Setting) (*Patch, error) {
	text, err := PresetText(name)
	if err != nil {
		return nil, err
	}
	return parse(text, presetOrigin(fsys, name), settings)
}

func presetOrigin(fsys files.System, name string) origin {
	return origin{fsys: fsys, name: "preset " + name, hasLines: true, isPreset: true}
}

func presetNames() (names []string) {
	for _, bank := range banks {
		paths, _ := fs.Glob(presetFiles, bank+"*.toml") // the pattern is well formed
		for _, path := range paths {
			names = append(names, files.Stem(path))
		}
	}
	return names
}
