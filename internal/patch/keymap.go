package patch

import (
	"math"
	"strings"

	"github.com/chaosynth/chaosynth/internal/patch/tuning"
)

// farthestKeyPitch is the semitones from the root past which a key counts as unmapped: twenty octaves.
const farthestKeyPitch = 240

var (
	equalTemperament = tuning.Named("chromatic")

	retunedKey = wholePart(0, tuning.LastKey)
	anchorKey  = wholePart(-tuning.FarthestKey, tuning.FarthestKey)
	keyDegree  = wholePart(-tuning.MaxDegree, tuning.MaxDegree)
)

// KeyPitch returns the semitones by which a MIDI key transposes, under
// midi.root, midi.scale and midi.keymap. A key that is not mapped plays no note,
// and has its distance from the root. It is safe on the audio path.
func (p *Patch) KeyPitch(key int) (semitones float64, mapped bool) {
	root, scale, keymap := MIDIRoot.Int(p), MIDIScale.Of(p), MIDIKeymap.Of(p)
	switch {
	case keymap == nil && scale == nil:
		return float64(key - root), true
	case keymap == nil:
		linear := tuning.LinearKeymap(root)
		keymap = &linear
	case scale == nil:
		if scale = ParticlesFrequencies.Of(p).Scale; scale == nil {
			scale = equalTemperament
		}
	}
	pitch, mapped := keymap.Pitch(scale, key)
	if semitones = pitch - float64(root); math.Abs(semitones) > farthestKeyPitch {
		return float64(key - root), false
	}
	return semitones, mapped
}

// decodeKeyScale reads midi.scale, which is nil for "auto".
func decodeKeyScale(_ *Param, n *node, from origin) (tuning.Scale, error) {
	switch word := strings.ToLower(n.text); {
	case n.kind == stringNode && word == "auto":
		return nil, nil
	case n.kind == stringNode && strings.HasSuffix(word, ".kbm"):
		return nil, n.wrong("%s is a keyboard map, which belongs in midi.keymap", n.text)
	}
	return decodeScale(n, from)
}

// decodeKeymap reads midi.keymap, which is nil for "none". It rewrites a file's
// name as its content, so that a stored patch does not depend on the file.
func decodeKeymap(param *Param, n *node, from origin) (*tuning.Keymap, error) {
	switch word := strings.ToLower(n.text); {
	case n.kind == tableNode:
		return decodeKeymapTable(n)
	case n.kind != stringNode:
		return nil, param.refuse(n)
	case word == "none":
		return nil, nil
	case strings.HasSuffix(word, ".scl"):
		return nil, n.wrong("%s is a scale, which belongs in midi.scale", n.text)
	}
	keymap, err := readScala(n, from, "keyboard map", tuning.ParseKeymap)
	if err != nil {
		return nil, err
	}
	*n = node{kind: tableNode, key: n.key, line: n.line, file: n.file, items: keymapNodes(keymap)}
	return keymap, nil
}

// keymapField is one of a map's whole numbers, as a patch writes it.
type keymapField struct {
	name  string
	param *Param
	value *int
}

func keymapFields(m *tuning.Keymap) []keymapField {
	return []keymapField{
		{"first", retunedKey, &m.First}, {"last", retunedKey, &m.Last}, {"middle", anchorKey, &m.Middle},
		{"reference", anchorKey, &m.Reference}, {"octave", keyDegree, &m.Octave},
	}
}

func keymapNodes(m *tuning.Keymap) (items []*node) {
	for _, f := range keymapFields(m) {
		items = append(items, field(f.name, numberOf(float64(*f.value))))
	}
	degrees := &node{kind: arrayNode}
	for _, degree := range m.Degrees {
		item := numberOf(float64(degree))
		if degree == tuning.Unmapped {
			item = &node{kind: stringNode, text: "x"}
		}
		degrees.items = append(degrees.items, item)
	}
	return append(items, field("frequency", numberOf(m.Frequency)), field("degrees", degrees))
}

func decodeKeymapTable(n *node) (*tuning.Keymap, error) {
	if err := n.only("first", "last", "middle", "reference", "frequency", "octave", "degrees"); err != nil {
		return nil, err
	}
	m := &tuning.Keymap{Last: tuning.LastKey, Middle: 60, Reference: 69}
	for _, f := range keymapFields(m) {
		value, err := f.param.optional(n, f.name, float64(*f.value))
		if err != nil {
			return nil, err
		}
		*f.value = int(value)
	}
	var err error
	if m.Frequency, err = pitch.optional(n, "frequency", tuning.LinearKeymap(m.Reference).Frequency); err != nil {
		return nil, err
	}
	if degrees := n.field("degrees"); degrees != nil {
		if m.Degrees, err = decodeDegrees(degrees); err != nil {
			return nil, err
		}
	}
	if err := m.Check(); err != nil {
		return nil, n.wrong("%v", err)
	}
	return m, nil
}

func decodeDegrees(n *node) (degrees []int, err error) {
	if n.kind != arrayNode || len(n.items) > tuning.MaxMapSize {
		return nil, n.wrong(`%s is not allowed; it takes a list of up to %d degrees, with "x" for an unmapped key`, n.brief(), tuning.MaxMapSize)
	}
	for _, item := range n.items {
		degree := float64(tuning.Unmapped)
		if !strings.EqualFold(item.text, "x") {
			if degree, err = keyDegree.scalar(item); err != nil {
				return nil, err
			}
		}
		degrees = append(degrees, int(degree))
	}
	return degrees, nil
}
