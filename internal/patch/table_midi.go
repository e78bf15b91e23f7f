package patch

import (
	"strings"

	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Drone says when the particles sound with no key down.
type Drone uint8

// The values of midi.drone.
const (
	DroneUntilPlayed Drone = iota
	DroneAlways
	DroneNever
)

// Zone says which channels are an MPE zone until MIDI sets one up.
type Zone uint8

// The values of midi.mpe.
const (
	ZoneAuto Zone = iota
	ZoneLower
	ZoneUpper
)

// Clock says what is taken from a MIDI clock.
type Clock uint8

// The values of midi.clock.
const (
	ClockTempo Clock = iota
	ClockTransport
	ClockOff
)

// The [input] table.
var (
	Input = declareTable(Table{Name: "input", Rank: 91, Help: "What the live input does to the automaton."})

	InputStir = number(Param{Key: "input.stir", Default: "0", Max: 1,
		Help: "How much of the grid the input scrambles in each tick, at its loudest."})
	InputFloor = number(Param{Key: "input.floor", Default: "-60", Change: Stepped, Unit: Decibels, Min: -120, Max: -6, Advanced: true,
		Help: "The peak that counts as a level of 0; full scale is 1."})
)

// The [midi] table.
var (
	MIDI = declareTable(Table{Name: "midi", Rank: 92, Help: "How notes play the layers, and what the pedal does."})

	MIDIPlays = choice[uint8](Param{Key: "midi.plays", Default: `"particles"`, Choices: []string{"particles", "stretch", "cloud", "water", playsAll},
		Help: "The layer that notes play, or all that they can; the others go on as they are."})
	MIDIDrone = choice[Drone](Param{Key: "midi.drone", Default: `"auto"`, Choices: []string{"auto", "always", "never"},
		Help: `Whether the layers that notes play sound with no key down; "auto" is until the first note.`})
	MIDIStrike = number(Param{Key: "midi.strike", Default: "0.1", Change: Stepped, Max: 1,
		Help: "How much of the grid a note scrambles, at full velocity."})
	MIDIAttack = number(Param{Key: "midi.attack", Default: `"8ms"`, Change: Stepped, Unit: Seconds, Min: 0.001, Max: 60, Slider: [2]float64{0.002, 4}, Log: true, Advanced: true,
		Help: "How long a note takes to rise."})
	MIDIRelease = number(Param{Key: "midi.release", Default: `"300ms"`, Change: Stepped, Unit: Seconds, Min: 0.001, Max: 60, Slider: [2]float64{0.01, 8}, Log: true, Advanced: true,
		Help: "How long a note takes to die away."})
	MIDIRoot = number(Param{Key: "midi.root", Default: "60", Change: Stepped, Max: 127, Whole: true, Advanced: true,
		Help: "The key that plays a layer untransposed; 60 is middle C."})
	MIDIBend = number(Param{Key: "midi.bend", Default: "2", Change: Stepped, Unit: "semitones", Max: 48, Advanced: true,
		Help: "The range of the pitch wheel, until MIDI sets one."})
	MIDIScale = declare(Param{Key: "midi.scale", Default: `"auto"`, Kind: TextKind, Advanced: true, Choices: []string{"auto"},
		Allowed: `"auto", a name such as "minor", a Scala .scl file, or a list of cents`,
		Help:    `The scale that the keys play; "auto" is semitones or, with midi.keymap, the scale of particles.frequencies.`}, decodeKeyScale)
	MIDIKeymap = declare(Param{Key: "midi.keymap", Default: `"none"`, Kind: TextKind, Advanced: true, Choices: []string{"none"},
		Allowed: `"none", a Scala .kbm file, or { first, last, middle, reference, frequency, octave, degrees }`,
		Help:    "Which degree of the scale each key plays."}, decodeKeymap)
	MIDIMPE = choice[Zone](Param{Key: "midi.mpe", Label: "MPE", Default: `"auto"`, Choices: []string{"auto", "lower", "upper"}, Advanced: true,
		Help: `The MPE zone of a controller that does not announce one: "lower" has channel 1 as its master, and "upper" 16.`})
	MIDIChannel = number(Param{Key: "midi.channel", Default: `"all"`, Auto: "all", Change: Stepped, Min: 1, Max: 16, Whole: true, Advanced: true,
		Help: "The channel that is listened to; an MPE master channel brings its zone."})
	MIDIClock = choice[Clock](Param{Key: "midi.clock", Default: `"tempo"`, Choices: []string{"tempo", "transport", "off"}, Advanced: true,
		Help: `A MIDI clock sets the tempo of a patch that has note values; with "transport", Start, Stop and Continue act too.`})
	MIDIPedal = number(Param{Key: "midi.pedal", Default: "64", Change: Stepped, Max: 119, Whole: true, Advanced: true,
		Help: "The controller that sets off midi.action; 64 is the sustain pedal."})
	MIDIAction = declare(Param{Key: "midi.action", Default: `"auto"`, Kind: TextKind, Advanced: true, Choices: []string{"auto", "none"},
		Allowed: `"auto", "none", or the key of an action`,
		Help:    `What the pedal does; "auto" starts a recording of [expander], if the patch has it.`}, decodeAction)
)

const playsAll = "all"

// NotesPlay reports whether notes play a table's layer.
func (p *Patch) NotesPlay(table *Table) bool {
	chosen := MIDIPlays.Choices[MIDIPlays.Of(p)]
	return table.Polyphonic && (chosen == playsAll || chosen == table.Name)
}

// NotesPlayAll is the setting by which notes play every layer that they can.
func NotesPlayAll() Setting { return MIDIPlays.SetString(playsAll) }

// decodeAction reads midi.action, which is nil for none.
func decodeAction(param *Param, n *node, _ origin) (*Param, error) {
	word := strings.ToLower(n.text)
	if n.kind == stringNode && word == "none" {
		return nil, nil
	}
	for _, other := range params {
		if n.kind == stringNode && other.Kind == ActionKind && (other.Key == word || word == "auto" && other == other.Table().Record) {
			return other, nil
		}
	}
	if n.kind == stringNode && word == "auto" {
		return nil, nil
	}
	return nil, param.refuse(n)
}

// Listener returns the key by which a table of the patch takes the sound of the live input, or nil.
func (p *Patch) Listener(table *Table) *Param {
	if table.listener == nil || !p.Has(table) {
		return nil
	}
	return table.listener(p)
}

// NeedsInput returns a key that takes the sound of the live input or follows its level, or nil.
func (p *Patch) NeedsInput() (needy *Param) {
	for _, table := range tables {
		if key := p.Listener(table); key != nil {
			return key
		}
	}
	if _, most := InputStir.Bounds(p); most > 0 {
		return InputStir.Param
	}
	p.walkDrivers(func(param *Param, d *modulation.Driver) {
		if d.Form == modulation.Input {
			needy = param
		}
	})
	return needy
}

// Keeping returns p with the master gain, the input's floor and the MIDI keys
// that the player chose for another patch, unless p has the player's too. They
// belong to the room more than to the sound, and losing them can be very loud.
func (p *Patch) Keeping(playing *Patch) *Patch {
	kept := p.clone()
	for _, param := range append(MIDI.Params(), OutputGain.Param, InputFloor.Param) {
		driver := playing.drivers[param.slot.Index]
		steady := driver == nil || driver.Form == modulation.Constant || driver.Form == modulation.Controller
		if steady && playing.isChosen(param) && !p.isChosen(param) {
			kept.borrow(playing, param)
		}
	}
	if kept.retime() != nil { // a note value does not fit the new tempo
		kept.borrow(p, MIDIAttack.Param)
		kept.borrow(p, MIDIRelease.Param)
	}
	return kept
}

// isChosen reports whether a value is neither a default nor a preset's.
func (p *Patch) isChosen(param *Param) bool {
	return !p.written(param).origin.isPreset && !p.Same(Default(), param)
}
