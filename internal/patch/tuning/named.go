package tuning

import (
	"slices"
	"strings"
)

// namedScale has the semitones of each degree above the root, up to the octave.
type namedScale struct {
	name      string
	semitones []float64
}

var namedScales = []namedScale{
	{"major", []float64{2, 4, 5, 7, 9, 11, 12}},
	{"minor", []float64{2, 3, 5, 7, 8, 10, 12}},
	{"harmonic minor", []float64{2, 3, 5, 7, 8, 11, 12}},
	{"melodic minor", []float64{2, 3, 5, 7, 9, 11, 12}},
	{"dorian", []float64{2, 3, 5, 7, 9, 10, 12}},
	{"phrygian", []float64{1, 3, 5, 7, 8, 10, 12}},
	{"lydian", []float64{2, 4, 6, 7, 9, 11, 12}},
	{"mixolydian", []float64{2, 4, 5, 7, 9, 10, 12}},
	{"locrian", []float64{1, 3, 5, 6, 8, 10, 12}},
	{"major pentatonic", []float64{2, 4, 7, 9, 12}},
	{"minor pentatonic", []float64{3, 5, 7, 10, 12}},
	{"blues", []float64{3, 5, 6, 7, 10, 12}},
	{"hirajoshi", []float64{2, 3, 7, 8, 12}},
	{"whole tone", []float64{2, 4, 6, 8, 10, 12}},
	{"octatonic", []float64{2, 3, 5, 6, 8, 9, 11, 12}},
	{"chromatic", []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}},
}

var otherNames = map[string]string{
	"ionian": "major", "maj": "major", "aeolian": "minor", "natural minor": "minor", "min": "minor",
	"pentatonic": "major pentatonic", "pentatonic major": "major pentatonic", "pentatonic minor": "minor pentatonic",
	"wholetone": "whole tone", "diminished": "octatonic",
}

// ScaleNames lists the scales that Named knows.
func ScaleNames() (names []string) {
	for _, scale := range namedScales {
		names = append(names, scale.name)
	}
	return names
}

// Named returns an equal-tempered scale such as "minor" or "Whole-Tone", or nil.
func Named(name string) (scale Scale) {
	name = strings.Join(strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return strings.ContainsRune(" -_", r) }), " ")
	if usual, ok := otherNames[name]; ok {
		name = usual
	}
	if i := slices.IndexFunc(namedScales, func(s namedScale) bool { return s.name == name }); i >= 0 {
		for _, semitones := range namedScales[i].semitones {
			scale = append(scale, 100*semitones)
		}
	}
	return scale
}

// Name returns the name of a scale with these degrees, or "".
func (s Scale) Name() string {
	for _, named := range namedScales {
		if slices.Equal(s, Named(named.name)) {
			return named.name
		}
	}
	return ""
}
