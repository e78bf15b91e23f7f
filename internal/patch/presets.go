package patch

import (
	"embed"
	"fmt"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

//go:embed presets/*.toml
var presetFiles embed.FS

// Preset is a patch that comes with the program.
type Preset struct{ Name, Description string }

// Presets lists the presets by name.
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
	data, err := presetFiles.ReadFile("presets/" + name + ".toml")
	if err != nil {
		return "", fmt.Errorf("%w %q%s", ErrNoSuchPreset, name, suggest(name, presetNames()))
	}
	return string(data), nil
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

func presetNames() []string {
	entries, _ := presetFiles.ReadDir("presets") // embedded, so it is there
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".toml")
	}
	return names
}
