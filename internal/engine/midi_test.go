package engine_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/midi"
)

// stream parses MIDI bytes.
func stream(bytes string) (messages []midi.Message) {
	var parser midi.Parser
	for _, b := range []byte(bytes) {
		if m, ok := parser.Parse(b); ok {
			messages = append(messages, m)
		}
	}
	return messages
}

// rpn is the bytes that give a registered parameter a value.
func rpn(channel, parameter, value byte) string {
	return string([]byte{0xb0 | channel, 101, 0, 100, parameter, 6, value})
}

// soundingAfter returns the semitones from 200 Hz, over two octaves either way, at which notes sound.
func soundingAfter(e *engine.Engine, bytes string) (semitones []int) {
	level := levelsAfter(e, stream(bytes)...)
	for semitone := -24; semitone <= 24; semitone++ {
		if level(200*math.Exp2(float64(semitone)/12)) > 0.06 {
			semitones = append(semitones, semitone)
		}
	}
	return semitones
}

func TestMIDIAsItIsSent(t *testing.T) {
	const (
		on, off, high      = "\x90\x3c\x7f", "\x80\x3c\x00", "\x90\x48\x7f"
		pedal, pedalUp     = "\xb0\x40\x7f", "\xb0\x40\x00"
		bendUp, reset      = "\xe0\x7f\x7f", "\xb0\x79\x00"
		member, memberOff  = "\x91\x3c\x7f", "\x81\x3c\x00"
		memberQuarterUp    = "\xe1\x00\x50"
		sostenuto, highOff = "\xb0\x42\x7f", "\x80\x48\x00"
	)
	zone := rpn(0, 6, 15)
	for _, c := range []struct {
		name, keys, bytes string
		want              []int
	}{
		{"a key struck again before its note-off", "", on + on + off, []int{0}},
		{"and its second note-off", "", on + on + off + off, nil},
		{"a stray note-off is not saved up", "", off + on + off + off + on, []int{0}},
		{"a key struck again under the pedal", "", pedal + on + off + on + off + pedalUp, nil},
		{"all notes off ends overlaps", "", on + on + "\xb0\x7b\x00" + on + off, nil},
		{"all notes off under the pedal", "", pedal + on + off + "\xb0\x7b\x00" + high + highOff, []int{0, 12}},
		{"omni off ends notes", "", on + "\xb0\x7c\x00", nil},
		{"local control does not", "", on + "\xb0\x7a\x00", []int{0}},
		{"sostenuto holds only what was down", "", on + sostenuto + high + sostenuto + off + highOff, []int{0}},
		{"and lets go", "", on + sostenuto + off + "\xb0\x42\x00", nil},
		{"a reset lifts the pedals", "", pedal + on + sostenuto + off + high + reset, []int{12}},
		{"and centres the wheel", "", bendUp + reset + on, []int{0}},
		{"and keeps the bend range", "", rpn(0, 0, 12) + reset + "\xb0\x06\x05" + bendUp + on, []int{12}},
		{"and resets the modulation wheel", "pitch = { min = 0, max = 12, cc = 1 }", on + "\xb0\x01\x7f" + reset, []int{0}},
		{"unless another channel moved it", "pitch = { min = 0, max = 12, cc = 1 }", on + "\xb1\x01\x7f" + reset, []int{12}},
		{"a bend range belongs to its channel", "", rpn(0, 0, 12) + bendUp + on + "\xe1\x7f\x7f" + member, []int{2, 12}},
		{"a bend range with cents", "", rpn(0, 0, 11) + "\x26\x63" + bendUp + on, []int{12}},
		{"a bend range of 0", "", rpn(0, 0, 0) + bendUp + on, []int{0}},
		{"data entry with no parameter", "", "\xb0\x06\x0c" + bendUp + on, []int{2}},
		{"data entry for an NRPN", "", rpn(0, 0, 5) + "\x63\x00\x62\x00\x06\x0c" + bendUp + on, []int{5}},
		{"coarse and fine tuning", "", rpn(0, 2, 71) + rpn(0, 1, 0) + on, []int{6}},
		{"a member bends 48 semitones", "", zone + member + memberQuarterUp + "\x92\x3c\x7f", []int{0, 12}},
		{"the master's bend adds", "", zone + member + memberQuarterUp + bendUp, []int{14}},
		{"members share a bend range", "", zone + rpn(5, 0, 24) + member + memberQuarterUp + bendUp, []int{8}},
		{"the master's pedal holds", "", zone + pedal + member + memberOff, []int{0}},
		{"a lifted key keeps its bend", "", zone + pedal + memberQuarterUp + member + memberOff + "\xe1\x00\x40\x91\x43\x7f", []int{7, 12}},
		{"the master ends the zone's notes", "", rpn(0, 6, 1) + member + "\x92\x43\x7f\xb0\x7b\x00", []int{7}},
		{"the upper zone", "", rpn(15, 6, 2) + "\x9e\x3c\x7f\xee\x00\x50" + member + "\xe1\x7f\x7f", []int{2, 12}},
		{"only a master sets up a zone", "", rpn(2, 6, 15) + member + "\xe1\x7f\x7f", []int{2}},
		{"a zone is switched off", "", zone + "\x92\x43\x7f" + rpn(0, 6, 0) + member + "\xe1\x7f\x7f", []int{2}},
		{"a zone from the patch", "[midi]\nmpe = 'lower'", member + memberQuarterUp, []int{12}},
		{"the master's channel brings its zone", "[midi]\nchannel = 1", rpn(0, 6, 1) + member + "\x92\x43\x7f", []int{0}},
		{"a scale", "[midi]\nscale = [700, 1200]", "\x90\x3d\x7f\x3e\x7f\x3b\x7f", []int{-5, 7, 12}},
		{"a keyboard map", "[midi]\nkeymap = { reference = 60, degrees = [0, 'x', 7] }", "\x90\x3d\x7f\x3e\x7f\x3f\x7f", []int{7, 12}},
		{"its reference frequency", "[midi]\nkeymap = { frequency = 880 }", on, []int{12}},
	} {
		e := enginetest.Start(t, enginetest.Parse(t, "output.rate = 8000\n"+oneSine+c.keys), engine.Options{Keyed: true})
		if got := soundingAfter(e, c.bytes); !slices.Equal(got, c.want) {
			t.Errorf("%s: the notes are at %v semitones, want %v", c.name, got, c.want)
		}
	}
}

func TestSilencedNotesSkipTheirReleaseWithoutAClick(t *testing.T) {
	for name, events := range map[string][]engine.Event{
		"all sound off": {engine.MIDI(controller(midi.AllSoundOff, 0))},
		"stop":          {engine.Stop{}, engine.Mute(false)},
	} {
		e := enginetest.Start(t, enginetest.Parse(t, oneSine+"[midi]\nrelease = '20s'"), engine.Options{Keyed: true})
		levelsAfter(e, noteOn(48, 127))
		levelsAfter(e, noteOff(48), controller(midi.Sustain, 127), noteOn(60, 127))
		for _, event := range events {
			if err := e.Send(event); err != nil {
				t.Fatal(err)
			}
		}
		sound := enginetest.Next(e, 0.05)[0]
		if kink, rest := measure.Kink(sound), measure.Peak(sound[480:]); measure.Peak(sound) < 0.01 || kink > 5e-3 || rest != 0 {
			t.Errorf("%s: the largest kink is %g, and after 10 ms the peak is %g", name, kink, rest)
		}
	}
}

func TestAChangeOfChannelLeavesNoPedalStuck(t *testing.T) {
	e := enginetest.Start(t, enginetest.Parse(t, oneSine), engine.Options{Keyed: true})
	levelsAfter(e, noteOn(72, 127), controller(midi.Sustain, 127), noteOff(72))
	if err := e.Apply(enginetest.Parse(t, oneSine+"[midi]\nchannel = 2")); err != nil {
		t.Fatal(err)
	}
	if level := levelsAfter(e, controller(midi.Sustain, 0))(400); level != 0 {
		t.Errorf("with the pedal up the note is at %v", level)
	}
}

func TestAKeyboardMapUsesTheParticlesScaleAndIsStored(t *testing.T) {
	path := filepath.Join(t.TempDir(), "gaps.kbm")
	if err := os.WriteFile(path, []byte("3\n0\n127\n60\n60\n261.6256\n2\n0\nx\n1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	p := enginetest.Parse(t, fmt.Sprintf("particles.frequencies = { to = 880, scale = [386.3, 1200] }\nmidi.keymap = %q", path))
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	stored := enginetest.Parse(t, p.Resolved())
	for key, want := range map[int]string{61: "1.000 false", 62: "3.863 true", 63: "12.000 true"} {
		if semitones, mapped := stored.KeyPitch(key); fmt.Sprintf("%.3f %v", semitones, mapped) != want {
			t.Errorf("key %d: %v semitones, %v; want %s", key, semitones, mapped, want)
		}
	}
}

func TestThePlayersStateSurvivesJSON(t *testing.T) {
	const keys = "[midi]\nscale = [700, 1200]"
	bytes := rpn(0, 6, 15) + rpn(1, 0, 24) + "\xe1\x00\x60\x91\x3c\x7f\x3c\x7f\xb0\x79\x00\xe1\x00\x60"
	var state *engine.PlayerState
	p := enginetest.Parse(t, oneSine+keys)
	e := enginetest.Start(t, p, engine.Options{Keyed: true, OnEvent: func(timed engine.Timed) {
		if load, ok := timed.Event.(engine.Load); ok {
			state = load.Player
		}
	}})
	soundingAfter(e, bytes)
	if err := e.Send(engine.Load{Patch: p}); err != nil {
		t.Fatal(err)
	}
	enginetest.Next(e, 0.01)
	text, err := json.Marshal(state)
	var read engine.PlayerState
	if err != nil || json.Unmarshal(text, &read) != nil || read != *state || read.Check() != nil {
		t.Fatalf("%s does not read back: %v", text, err)
	}
	if got := soundingAfter(enginetest.Start(t, p, engine.Options{Keyed: true, Player: &read}), "\x81\x3c\x00"); !slices.Equal(got, []int{12}) {
		t.Errorf("resumed, the notes are at %v semitones", got)
	}
	for _, wrong := range []string{`"Zones":{"Lower":16}`, `"Notes":[{"Detune":1e9}]`, `"Fingers":[{"MemberDetune":-1e9}]`, `"MovedBy":[17]`, `"Channels":[{"BendRange":{"MSB":128}}]`} {
		var state engine.PlayerState
		if err := json.Unmarshal([]byte(`{"keyboard":{`+wrong+`}}`), &state); err != nil || state.Check() == nil {
			t.Errorf("%s passes: %v", wrong, err)
		}
	}

	var song []midi.Event
	for _, m := range stream(bytes) {
		song = append(song, midi.Event{Seconds: 0.01, Message: m})
	}
	block := planar.Make(1, 4800)
	start := func() *engine.Engine { return enginetest.Start(t, p, engine.Options{Keyed: true, Song: song}) }
	if allocations := enginetest.Allocations(start, func(e *engine.Engine) { e.Render(block) }); allocations > 0 {
		t.Errorf("the audio path allocates %v times", allocations)
	}
}
