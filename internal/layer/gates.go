package layer

import (
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// LeastHeldSeconds lets a note sound that ends in the block in which it begins, as a drum pad's may.
	LeastHeldSeconds = 0.01
	// DroneSeconds is how long the drone takes to come or go.
	DroneSeconds = 0.05
)

// A VoiceAllocator is a layer that needs memory before notes can play it.
// AllocateVoices is called off the audio path, perhaps while the layer plays,
// before Mix is given any patch in which they do. Calls after the first do nothing.
type VoiceAllocator interface {
	AllocateVoices(*patch.Patch) error
}

// NotesPlay reports whether the keyboard plays a table's layer.
func (n *Now) NotesPlay(table *patch.Table) bool {
	return n.Keyboard != nil && n.Patch.NotesPlay(table)
}

// Drones reports whether a table's layer sounds with no key down.
func (n *Now) Drones(table *patch.Table) bool {
	mode := patch.MIDIDrone.Of(n.Patch)
	return !n.NotesPlay(table) || mode == patch.DroneAlways || mode == patch.DroneUntilPlayed && !n.Keyboard.Played
}

// Voices counts a layer's drone, which is its voice 0, and its notes.
const Voices = 1 + Polyphony

// Gates has the envelope of each voice, for a layer that works in steps of a few milliseconds.
type Gates [Voices]Gate

// Gate is one voice's pitch and gain over a step.
type Gate struct {
	Gain  fade.Line
	Ratio float64 // of the voice's pitch to the patch's
	// Began says that the voice starts afresh with this step, so what it still holds must be dropped.
	Began bool

	note      Note
	level     float64 // from 0 to 1
	heldUntil int64   // the frame before which the note counts as held
}

// Start sets the gates as notes begin to play a layer, which has either sounded
// until now or is new. Notes that have ended are not played. [audio path]
func (g *Gates) Start(now *Now, table *patch.Table, sounded bool) {
	g[0] = Gate{Ratio: 1, note: Note{Velocity: 1}}
	if sounded || now.Drones(table) {
		g[0].level, g[0].Gain = 1, fade.Line{From: 1, To: 1}
	}
	for i, note := range &now.Keyboard.Notes {
		if !note.Held {
			g[1+i].note = note
		}
	}
}

// Step moves the gates over a step of so many frames, which begins at a frame of this block. [audio path]
func (g *Gates) Step(now *Now, table *patch.Table, frame int64, frames int) {
	seconds, drone := float64(frames)/now.Rate, &g[0]
	if drone.Began = drone.level == 0 && now.Drones(table); now.Drones(table) {
		drone.move(seconds / DroneSeconds)
	} else {
		drone.move(-seconds / DroneSeconds)
	}
	for i, note := range &now.Keyboard.Notes {
		gate := &g[1+i]
		if !now.NotesPlay(table) {
			note, note.Held = gate.note, false
		}
		gate.follow(note, now, frame, seconds)
	}
}

func (g *Gate) follow(note Note, now *Now, frame int64, seconds float64) {
	isNew := note.Serial != g.note.Serial
	if g.Began = isNew && g.level == 0; g.Began {
		g.heldUntil = frame + int64(LeastHeldSeconds*now.Rate)
	} else if isNew { // the old note makes way
		g.move(-1)
		return
	}
	switch g.note = note; {
	case note.Silenced:
		g.move(-1)
	case note.Held || frame < g.heldUntil:
		g.move(seconds / patch.MIDIAttack.Value(now.Patch))
	default:
		g.move(-seconds / patch.MIDIRelease.Value(now.Patch))
	}
	if g.IsOpen() {
		g.Ratio = Ratio(note.Transposition(now.Patch))
	}
}

func (g *Gate) move(by float64) {
	g.level = min(max(g.level+by, 0), 1)
	g.Gain.Toward(float32(g.note.Gain(g.level)))
}

// IsOpen reports whether the voice is heard in this step.
func (g *Gate) IsOpen() bool { return !g.Gain.IsAt(0) }

// Add adds a voice's sound to out from a frame on. The sound begins inStep frames into a step of stepFrames.
func (g *Gate) Add(out, sound [][]float32, from, inStep, stepFrames int) {
	slope := (g.Gain.To - g.Gain.From) / float32(stepFrames)
	for channel, samples := range sound {
		mixed := out[channel][from:][:len(samples)]
		for i, sample := range samples {
			mixed[i] += sample * (g.Gain.From + slope*float32(inStep+i))
		}
	}
}
