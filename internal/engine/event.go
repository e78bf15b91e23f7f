package engine

import (
	"errors"
	"slices"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// An Event is something that a player does. The window, MIDI, OSC and a Go
// program all play the engine by sending events, so a list of them with their
// frames gives the same sound again.
type Event interface{ event() }

// Timed is an event with the frame of the output at which it takes effect.
type Timed struct {
	Frame int64
	Event Event
}

// Load crossfades to the start of a patch. Fixed keys must not differ.
type Load struct {
	Patch *patch.Patch
	// Player is filled in as the event plays. With it, a replay can begin here.
	Player *PlayerState
}

// Change replaces the patch while time runs on. Only the parts whose Rebuild
// keys changed are made anew, and a new seed makes it a Load. Fixed keys must not differ.
type Change struct {
	Patch *patch.Patch
	// Reread also makes anew the layers whose files have changed.
	Reread bool
	Rebuilt
}

// MorphStep is a Change to the patch at a place from 0 to 1 on the way from one
// patch to another. A layer that only one end has fades in or out, with equal
// power, and one that cannot glide does both.
type MorphStep struct {
	From, To *patch.Patch
	Place    float64
	Rebuilt
}

// Rebuilt is what the engine made anew for a change. The engine fills it in,
// and given it again in a replay makes the same.
type Rebuilt struct {
	Layers []*patch.Table
	// GridSeconds is the time since the patch began at which a new grid was warmed up, or 0.
	GridSeconds float64
}

// GridEdit paints, reseeds, pauses or steps the automaton.
type GridEdit automaton.Edit

// MIDI plays a note, a controller or the pitch wheel. Program changes are for the host.
type MIDI midi.Message

// ReleaseNotes ends every note.
type ReleaseNotes struct{}

// ResumeDrone makes midi.drone = "auto" sound as it did before the first note.
type ResumeDrone struct{}

// Action sets off an action of a layer that is playing.
type Action struct{ Key *patch.Param }

// MutePartials silences the marked partials, until the next Load. The engine keeps the slice.
type MutePartials []bool

// Mute fades the output out, or with false in again. The layers play on.
type Mute bool

// Stop mutes the output, ends every note, and stops the layers that can stop.
type Stop struct{}

// Inexact has no effect. It marks where a replay may begin to differ, and says why.
type Inexact uint8

// The reasons for which a replay may differ.
const (
	LiveInput  Inexact = iota // the patch listens to it
	LateTick                  // a large grid did not keep time
	GridAhead                 // a large grid was changed while it ran ahead of the sound
	Audition                  // the host mixed in a sound of its own
	LostFrames                // the host could not record all of the sound
	LostEvents                // or all of the events
)

func (Load) event()         {}
func (Change) event()       {}
func (MorphStep) event()    {}
func (GridEdit) event()     {}
func (MIDI) event()         {}
func (ReleaseNotes) event() {}
func (ResumeDrone) event()  {}
func (Action) event()       {}
func (MutePartials) event() {}
func (Mute) event()         {}
func (Stop) event()         {}
func (Inexact) event()      {}

// PlayerState is what a player's events leave behind that outlasts a Load.
type PlayerState struct {
	Keyboard    keyboard                  `json:"keyboard"`
	Controllers [midi.MaxData + 1]float64 `json:"controllers"`
	Muted       bool                      `json:"muted"`
}

// Check refuses a state that no events could have left. Nil passes.
func (s *PlayerState) Check() error {
	if s == nil {
		return nil
	}
	valid := !slices.ContainsFunc(s.Controllers[:], func(position float64) bool { return position < 0 || position > 1 })
	if !valid || !s.Keyboard.isValid() {
		return errors.New("a note or a controller is out of range")
	}
	return nil
}

// play applies an event. [audio path]
func (e *Engine) play(q *queued) {
	current := e.current
	switch event := q.Event.(type) {
	case Load:
		e.begin(q.playback, event.Player)
	case Change, MorphStep:
		current.adopt(q.change)
	case GridEdit:
		current.edit(automaton.Edit(event))
	case MIDI:
		e.handleMIDI(midi.Message(event))
	case ReleaseNotes:
		e.keyboard.releaseAll()
	case ResumeDrone:
		e.keyboard.Played = false
	case Action:
		current.handleAction(event.Key)
	case MutePartials:
		current.now.Silenced = event
	case Mute:
		e.muted = bool(event)
	case Stop:
		e.muted = true
		e.keyboard.releaseAll()
		e.keyboard.silence(midi.AllChannels)
		for _, table := range patch.Tables() {
			if table.Stop != nil {
				current.handleAction(table.Stop)
			}
		}
	}
	e.log(q.Event)
	if e.current.listens {
		e.current.logInexact(LiveInput)
	}
}

func (e *Engine) log(event Event) {
	if e.options.OnEvent != nil {
		e.options.OnEvent(Timed{e.frame, event})
	}
}

// begin makes a playback the current one, and saves the player's state as it is then.
func (e *Engine) begin(fresh *playback, player *PlayerState) {
	if old := e.current; old != nil {
		if len(e.leaving) == cap(e.leaving) {
			e.retired.Push(e.leaving[0])
			e.leaving = slices.Delete(e.leaving, 0, 1)
		}
		old.fade.leaving = true
		old.replaced.Store(true)
		e.leaving = append(e.leaving, old)
	}
	e.current = fresh
	fresh.began.Store(e.frame)
	player.Keyboard, player.Muted = e.keyboard, e.muted
	for number := range player.Controllers {
		player.Controllers[number] = e.options.Controls.Controller(number)
	}
}

// resume puts the player's state back, before the first frame.
func (e *Engine) resume(player *PlayerState) {
	e.keyboard, e.muted = player.Keyboard, player.Muted
	for number, position := range player.Controllers {
		e.options.Controls.SetController(number, position)
	}
}
