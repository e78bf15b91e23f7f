// Package take stores what a player did, so that the engine can play it again.
//
// A [Journal] keeps the events of a live engine, and a [Take] reads them back
// from a recording. docs/takes.md describes the format: lines of JSON, which are
// a heading, a setup, and then the events, of which the first is a load.
package take

import (
	"encoding/json"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Version is the version of the format that this program writes, and the newest that it reads.
const Version = 1

// Extension ends the name of the file that holds a recording's events until it is closed.
const Extension = ".events"

// heading is the first line. A recording has it from its start, and by it finds its events after a kill.
type heading struct {
	Version int    `json:"version"`
	ID      string `json:"id,omitempty"`
}

// Setup is how the engine was set up, and which of its frames were recorded.
type Setup struct {
	Rate  int   `json:"rate"`
	Start int64 `json:"start"`         // the frame at which the recording began
	End   int64 `json:"end,omitempty"` // the frame at which the engine was to fade out, if any

	InputChannels int  `json:"input_channels,omitempty"`
	Keyed         bool `json:"keyed,omitempty"`
	Levels        bool `json:"levels,omitempty"`
}

// SetupOf describes an engine, but for Start.
func SetupOf(rate int, options engine.Options) Setup {
	setup := Setup{Rate: rate, End: options.Frames, Keyed: options.Keyed, Levels: options.Levels}
	if options.Input != nil {
		setup.InputChannels = options.Input.Channels()
	}
	return setup
}

// record is one event. Beside the frame it has one of the fields from Load to Inexact.
type record struct {
	Frame int64 `json:"frame"`

	Load         *patch.Diff `json:"load,omitempty"`   // from the default patch
	Change       *patch.Diff `json:"change,omitempty"` // from the last patch in the take
	Morph        *morph      `json:"morph,omitempty"`
	Grid         *gridEdit   `json:"grid,omitempty"`
	MIDI         *[3]uint8   `json:"midi,omitempty"` // status and data bytes
	Action       string      `json:"action,omitempty"`
	MutePartials *[]int      `json:"mute_partials,omitempty"`
	Command      string      `json:"command,omitempty"`
	Inexact      string      `json:"inexact,omitempty"`

	Player      *engine.PlayerState `json:"player,omitempty"` // of a load
	Rebuilt     []string            `json:"rebuilt,omitempty"`
	GridSeconds float64             `json:"grid_seconds,omitempty"`
}

// morph has its ends only if they are not those of the step before.
type morph struct {
	Place float64     `json:"place"`
	From  *patch.Diff `json:"from,omitempty"` // from the last patch in the take
	To    *patch.Diff `json:"to,omitempty"`   // from From
}

type gridEdit struct {
	Kind   string `json:"kind"`
	From   [2]int `json:"from,omitzero"`
	To     [2]int `json:"to,omitzero"`
	Radius int    `json:"radius,omitempty"`
	State  uint8  `json:"state,omitempty"`

	Cells *automaton.Cells `json:"cells,omitempty"`
}

var editNames = []string{
	automaton.Paint: "paint", automaton.Reseed: "reseed", automaton.Pause: "pause",
	automaton.Resume: "resume", automaton.Step: "step", automaton.Stir: "stir", automaton.Restore: "restore",
}

// commands are the events that have no values.
var commands = map[string]engine.Event{
	"release_notes": engine.ReleaseNotes{}, "mute": engine.Mute(true), "unmute": engine.Mute(false), "stop": engine.Stop{},
	"resume_drone": engine.ResumeDrone{},
}

// reasons has the name of each engine.Inexact, and what a user is told of it.
var reasons = []struct{ name, sentence string }{
	engine.LiveInput:  {"live_input", "it listened to live input, which it does not carry"},
	engine.LateTick:   {"late_tick", "a tick was late"},
	engine.GridAhead:  {"grid_ahead", "a large grid was changed while it ran ahead of the sound"},
	engine.Audition:   {"audition", "a part or a template was auditioned, which is left out"},
	engine.LostFrames: {"lost_frames", "the disk did not keep up, so the recording has a gap"},
	engine.LostEvents: {"lost_events", "there were more events than could be kept"},
}

// line encodes a heading, a setup or a record, whose numbers are all finite.
func line[T heading | Setup | record](value T) string {
	text, _ := json.Marshal(value)
	return string(text) + "\n"
}
