package template

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
)

// Version is the version of the format that this program writes, and the newest that it reads.
const Version = 1

const (
	maxFileBytes = 256 << 20
	maxSeconds   = 2 * 60 * 60
	maxHertz     = soundfile.MaxRate / 2
	maxAmplitude = 1e6
)

// ErrNotTemplate is wrapped by the error for a file that does not claim to be a template.
var ErrNotTemplate = errors.New("it is not a template")

// document is a template's file.
type document struct {
	Version int         `toml:"version"`
	Kind    Kind        `toml:"kind"`
	Onset   float64     `toml:"onset"`
	Hop     float64     `toml:"hop"`
	Sound   string      `toml:"sound"`
	Grains  [][]float64 `toml:"grains"`
	Tracks  []Track     `toml:"track"`
}

// forms words what each key takes.
var forms = map[string]string{
	"version":   "a whole number without quotes, as in version = 1",
	"kind":      `a word in quotes, as in kind = "sines"`,
	"onset":     "a number of seconds without quotes, as in onset = 1.5",
	"hop":       "a number of seconds without quotes, as in hop = 0.01",
	"sound":     `a file's name in quotes, as in sound = "hit.wav"`,
	"grains":    "a list of lists of five numbers, as in grains = [[0, 0.1, 440, 0.5, 0]]",
	"track":     "a table for each track, each headed [[track]]",
	"start":     "a whole number of hops without quotes, as in start = 0",
	"hz":        "a list of numbers without quotes, as in hz = [440, 441]",
	"amplitude": "a list of numbers without quotes, as in amplitude = [0.5, 0.25]",
}

// isTypeFault matches the decoder's messages about a value's type, which name Go's types.
var isTypeFault = regexp.MustCompile(`cannot (decode|store|assign)|cannot be (assigned|stored)|does not fit`)

// kindKey tells a template from a patch, even if its TOML is broken.
var kindKey = regexp.MustCompile(`(?m)^\s*["']?kind["']?\s*=`)

// IsTOML reports whether a path has the extension of a template or a patch.
func IsTOML(path string) bool { return strings.EqualFold(filepath.Ext(path), ".toml") }

// Read returns the template in a TOML file, with its sound.
func Read(fsys files.System, path string) (*Template, error) {
	if !IsTOML(path) {
		return nil, fmt.Errorf("%s: %w", path, ErrNotTemplate)
	}
	text, err := textfile.Read(fsys, path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	t, err := parse(fsys, text, filepath.Dir(path))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return t, nil
}

// ReadAny is Read that also takes a sound file, as a template of no kind.
func ReadAny(ctx context.Context, fsys files.System, path string) (*Template, error) {
	if IsTOML(path) {
		return Read(fsys, path)
	}
	sound, err := soundfile.ReadContext(ctx, fsys, path)
	return &Template{Sound: sound}, err
}

// CheckExcerpt refuses a template that is too long to analyse, once it is rendered at rate.
func (t *Template) CheckExcerpt(rate int) error {
	if t.Sound != nil {
		return soundfile.CheckExcerpt(int64(t.Sound.Frames()), t.Sound.Rate, len(t.Sound.Channels))
	}
	return soundfile.CheckExcerpt(int64(t.Seconds()*float64(rate)), rate, 1)
}

// List returns the paths of the templates in a folder, by name.
func List(fsys files.System, dir string) ([]string, error) {
	entries, err := fs.ReadDir(fsys, dir)
	if err != nil {
		return nil, textfile.Plain(err)
	}
	var paths []string
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if !IsTOML(path) {
			continue
		}
		if text, err := textfile.Read(fsys, path, maxFileBytes); err == nil && kindKey.MatchString(text) {
			paths = append(paths, path)
		}
	}
	return paths, nil
}

func parse(fsys files.System, text, dir string) (*Template, error) {
	if strings.TrimSpace(text) == "" { // which would otherwise pass for the default patch
		return nil, errors.New("the file is empty")
	}
	if !kindKey.MatchString(text) {
		return nil, fmt.Errorf("%w: it has no kind", ErrNotTemplate)
	}
	var d document
	if err := toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(&d); err != nil || d.Version > Version {
		return nil, explain(text, err)
	}
	if d.Version < 1 {
		return nil, fmt.Errorf("the template needs version = %d", Version)
	}
	if math.IsNaN(d.Onset) || math.IsInf(d.Onset, 0) {
		return nil, errors.New("onset takes " + forms["onset"])
	}
	t := &Template{Kind: d.Kind, Onset: d.Onset}
	var err error
	switch d.Kind {
	case Sines:
		t.Hop, t.Tracks, err = d.Hop, d.Tracks, d.checkTracks()
	case Grains:
		t.Grains, err = d.grains()
	case Transient, Background:
		if d.Sound == "" {
			return nil, fmt.Errorf(`a %s needs sound = "FILE"`, d.Kind)
		}
		t.Sound, err = soundfile.Read(fsys, d.soundFile(fsys, dir))
	default:
		err = fmt.Errorf("kind = %q is not allowed; it takes sines, transient, background or grains", d.Kind)
	}
	return t, err
}

func (d *document) soundFile(fsys files.System, dir string) string {
	places := files.Places(fsys, dir, d.Sound)
	for _, place := range places {
		if _, err := fsys.Stat(place); err == nil {
			return place
		}
	}
	return places[0]
}

// Files lists path and, if that is a template with a sound, the sound's file.
func Files(fsys files.System, path string) []string {
	const mostBytes = 1 << 16 // such a template has only a few lines
	if !IsTOML(path) {
		return []string{path}
	}
	var d document
	if text, err := textfile.Read(fsys, path, mostBytes); err != nil || toml.Unmarshal([]byte(text), &d) != nil || d.Sound == "" {
		return []string{path}
	}
	return []string{path, d.soundFile(fsys, filepath.Dir(path))}
}

// explain words a fault of decoding. The version comes first, since a newer file will have keys that we lack.
func explain(text string, err error) error {
	var head struct{ Version int }
	if toml.Unmarshal([]byte(text), &head) == nil && head.Version > Version {
		return fmt.Errorf("the template has version %d, and this program reads up to %d; open it with a newer Chaosynth", head.Version, Version)
	}
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := unknown.Errors[0].Position()
		return fmt.Errorf("line %d: a template has no key %s", line, strings.Join(unknown.Errors[0].Key(), "."))
	}
	if decoding, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := decoding.Position()
		for _, key := range slices.Backward(decoding.Key()) {
			if form, known := forms[strings.ToLower(key)]; known && isTypeFault.MatchString(err.Error()) {
				return fmt.Errorf("line %d: %s takes %s", line, key, form)
			}
		}
		return fmt.Errorf("line %d: %s", line, strings.TrimPrefix(err.Error(), "toml: "))
	}
	return err
}

func within(value, low, high float64) bool { return value >= low && value <= high }

func (d *document) checkTracks() error {
	if !within(d.Hop, 1e-4, 60) || len(d.Tracks) == 0 {
		return errors.New("sines need a hop of 0.0001 to 60 seconds and at least one [[track]]")
	}
	beyond := func(high float64) func(float32) bool {
		return func(value float32) bool { return !within(float64(value), 0, high) }
	}
	for i, track := range d.Tracks {
		switch {
		case len(track.Hertz) < 2 || len(track.Hertz) != len(track.Amplitudes):
			return fmt.Errorf("track %d has %d frequencies and %d amplitudes; it needs as many of each, and at least 2", i+1, len(track.Hertz), len(track.Amplitudes))
		case track.Start < 0 || (float64(track.Start)+float64(len(track.Hertz)))*d.Hop > maxSeconds:
			return fmt.Errorf("track %d must lie between 0 and %d seconds", i+1, maxSeconds)
		case slices.ContainsFunc(track.Hertz, beyond(maxHertz)) || slices.ContainsFunc(track.Amplitudes, beyond(maxAmplitude)):
			return fmt.Errorf("track %d has a frequency or an amplitude that is negative or too large", i+1)
		}
	}
	return nil
}

func (d *document) grains() ([]Grain, error) {
	if len(d.Grains) == 0 {
		return nil, errors.New("the list of grains is missing or empty")
	}
	grains := make([]Grain, len(d.Grains))
	for i, row := range d.Grains {
		if len(row) != 5 || !within(row[0], 0, maxSeconds) || !within(row[1], 1e-5, 60) ||
			!within(row[2], 0, maxHertz) || !within(row[3], 0, maxAmplitude) || !within(row[4], -1, 1) {
			return nil, fmt.Errorf("grain %d is %v; it takes [onset, length, hz, amplitude, phase], with times in seconds and the phase in turns", i+1, row)
		}
		grains[i] = Grain{row[0], row[1], row[2], row[3], row[4]}
	}
	return grains, nil
}
