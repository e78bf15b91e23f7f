package patch

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

// A beat is a quarter note, and a bar is a whole note.
const beatsPerBar = 4

var noteValue = regexp.MustCompile(`^([+-]?` + decimal + `) ?(?:/ ?(\d+))? ?(t|d|\.|bars?|beats?|)$`)

// noteLengths has the beats of 1/1 under each suffix.
var noteLengths = map[string]float64{
	"": beatsPerBar, "t": beatsPerBar * 2.0 / 3, "d": beatsPerBar * 1.5, ".": beatsPerBar * 1.5,
	"bar": beatsPerBar, "bars": beatsPerBar, "beat": 1, "beats": 1,
}

// parseBeats reads a note value such as "1/16", "1/8t", "1/4d", "3 beats" or "2 bars".
func parseBeats(text string) (beats float64, ok bool) {
	parts := noteValue.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	count, _ := strconv.ParseFloat(parts[1], 64) // the pattern admits only numbers
	if parts[2] == "" {                          // "8t" could be eight of something, or an eighth
		return count * noteLengths[parts[3]], len(parts[3]) > 1
	}
	divisor, _ := strconv.ParseFloat(parts[2], 64)
	return count * noteLengths[parts[3]] / divisor, divisor > 0
}

// parseMusicalTime reads a note value, or one beat of a tempo of its own, as in "120bpm".
func parseMusicalTime(text string) (Time, bool) {
	if bpm, ok := parseNumber(text, "", "bpm"); ok {
		return Time{seconds: 60 / bpm}, bpm > 0
	}
	beats, ok := parseBeats(text)
	return Time{beats: beats}, ok
}

// bindTempo gives the patch's tempo to each note value in n. It returns that
// tempo, or 0 if there is no note value.
func (p *Patch) bindTempo(n *node) (tempo float64) {
	if n.kind == stringNode && !n.typed && len(n.text) <= longestSlip {
		if _, ok := parseBeats(normalise(n.text)); ok {
			n.tempo = Tempo.Value(p)
		}
	}
	tempo = n.tempo
	for _, item := range n.items {
		tempo = max(tempo, p.bindTempo(item))
	}
	return tempo
}

// retime reads again the note values that were read at another tempo.
func (p *Patch) retime() error {
	for slot, value := range p.entries {
		if value == nil { // named tables leave gaps
			continue
		}
		if w := value.written(); w.tempo != 0 && w.tempo != Tempo.Value(p) {
			if err := p.store(p.paramAt(slot), w.node.copy(), w.origin); err != nil {
				return w.origin.locate(err, p.paramAt(slot).Key, w.node.line)
			}
		}
	}
	return nil
}

// tempoSlip says how long a refused note value is, or returns "".
func (p *Param) tempoSlip(n *node) string {
	if value, ok := p.quantity(n); ok && n.tempo != 0 {
		return fmt.Sprintf("at %g bpm it is %.4g %s", n.tempo, value, p.Unit)
	}
	return ""
}

// UsesTempo reports whether a key in force has a note value, or a script may have one.
func (p *Patch) UsesTempo() bool {
	if slices.ContainsFunc(p.named, func(t *Table) bool { return t.Family == Scripts && p.Plays(t) }) {
		return true
	}
	for slot, value := range p.entries {
		if value != nil && value.written().tempo != 0 && p.Plays(p.paramAt(slot).Table()) {
			return true
		}
	}
	return false
}

// HasNoteValue reports whether a key's value, or any part of it, is a note value.
func (p *Patch) HasNoteValue(param *Param) bool { return p.written(param).tempo != 0 }

// NoteValue returns a key's value if that is a note value such as "1/16", and otherwise "".
func (p *Patch) NoteValue(param *Param) string {
	if w := p.written(param); w.tempo != 0 {
		return w.node.text
	}
	return ""
}

// tempoFirst moves what sets the tempo to the front, so that each note value
// is checked against its key's range at the tempo that it will have.
func tempoFirst[T any](list []T, keyOf func(T) string) []T {
	var tempos, others []T
	for _, item := range list {
		if keyOf(item) == Tempo.Key.Key {
			tempos = append(tempos, item)
		} else {
			others = append(others, item)
		}
	}
	return slices.Concat(tempos, others)
}
