package viewer

import (
	"image"
	"time"
)

// An Instrument is what the window shows and plays.
//
// The window calls it from one goroutine, up to 60 times a second, and waits
// for each answer, so a call should take well under a frame. An error is shown
// to the player as it stands and never closes the window. Neither side keeps a
// slice that the other passed in.
type Instrument interface {
	Panel
	Player
	Library

	// Observe describes what is being heard now. It sets every field of frame
	// and reuses its slices, as in append(frame.Partials[:0], ...).
	Observe(want Viewport, frame *Frame)
}

// A Panel is the parameter table and its values. Every change is heard at
// once. Changes up to the next EndGesture make one undo step, and the window
// ends every gesture, be it a long drag or one click.
type Panel interface {
	// Sections lists the parameters in the order shown. The window asks again
	// whenever Frame.Revision changes, and reads the result until then.
	Sections() []Section
	// Value sets every field of value for the parameter key, reusing its
	// slices. The window asks about the controls in sight some 15 times a second.
	Value(key string, value *Value)

	// SetNumber makes a Slider constant, in the parameter's Unit.
	SetNumber(key string, number float64) error
	// SetText sets any parameter from a TOML value or driver, with quotes
	// optional on strings. A Choice gets one of its Choices and a Switch gets
	// true or false.
	SetText(key, text string) error
	// SetCurve sets every point of a Curve.
	SetCurve(key string, points []float64) error
	// SetDistribution drives a Slider by weights from 0 to 1, at least one of
	// them positive, that are spread evenly from low to high.
	SetDistribution(key string, low, high float64, weights []float64) error
	// Reset returns a parameter to its default.
	Reset(key string) error
	// Press performs a Button's action.
	Press(key string) error
	// SetSection switches an Optional section on or off.
	SetSection(name string, on bool) error
	// EndGesture closes the undo step. With no change in it, it does nothing.
	EndGesture()
}

// A Player takes the gestures that are not parameters.
type Player interface {
	// Paint applies one piece of a brush stroke to the grid.
	Paint(stroke Stroke)
	// Mute and Solo act on an index into Frame.Partials.
	Mute(partial int, on bool)
	Solo(partial int, on bool)
	// Do performs a command. Having nothing to undo is not an error.
	Do(command Command) error
}

// A Library loads and saves. It reports success through Frame.Notices.
type Library interface {
	// Presets lists the built-in patches.
	Presets() []Preset
	// LoadPreset plays the named preset, as one undo step.
	LoadPreset(name string) error
	// Open takes the absolute path of a file dropped on the window. It may
	// return before a long file is read, and tell of a failure in a later Frame.
	Open(path string) error
	// Save writes the patch under the name that the player typed. If that
	// would replace a file and overwrite is false, it writes nothing and
	// returns an error that wraps fs.ErrExist.
	Save(name string, overwrite bool) error
	// SaveScreenshot stores picture, which it may keep, under an unused name.
	SaveScreenshot(picture image.Image) error
}

// A Command is an action with no argument.
type Command int

// The commands.
const (
	Pause  Command = iota // hold the automaton on its tick
	Resume                // let it run again
	Step                  // advance one tick and stay paused
	Reseed                // fill the grid afresh
	Undo
	Redo
	StartRecording
	StopRecording
)

// A Stroke covers the cells within Radius of the line between two cells, which
// may lie outside the grid. Radius 0 is a line one cell wide.
type Stroke struct {
	From, To image.Point
	Radius   int
	State    uint8 // 0 erases
}

// A Preset is a built-in patch.
type Preset struct {
	Name, Description string
}

// A Viewport asks for part of the grid.
type Viewport struct {
	// Cells is clipped to the grid by the instrument. Empty means all of it.
	Cells image.Rectangle
	// Pixels is the largest picture wanted. A picture is never enlarged.
	Pixels image.Point
}

// A Frame is the instrument at the moment being heard.
type Frame struct {
	Grid     Grid
	Partials []Partial
	// PartialsAreStates says that Partials has one entry per state, as under
	// the histogram mapping, and not one per region, row by row.
	PartialsAreStates bool
	// AutoReseedKey names the Switch that makes a stalled automaton reseed
	// itself. The window offers it when the automaton stalls.
	AutoReseedKey string

	// Samples is the sound heard since the last Observe, mixed to mono, oldest
	// first. After a long gap the latest second is enough.
	Samples []float32
	RateHz  int
	// Peaks holds each channel's largest magnitude since the last Observe,
	// with 1 as full scale. The window shows up to 16.
	Peaks    []float32
	Limiting bool // the limiter is reducing the level

	Load      float64 // share of real time spent making the sound; 1 is all of it
	LateTicks int64   // since the start
	Dropouts  int64   // since the start

	Paused           bool
	Recording        bool
	Recorded         time.Duration
	CanUndo, CanRedo bool

	// Name is the preset's name or the patch file's, and is offered when saving.
	Name, Description string
	Unsaved           bool
	// Revision changes whenever the patch does, by any means.
	Revision int64

	// Problem is shown for as long as it is set: no sound card, a wrong patch.
	Problem string
	// Notices are messages new since the last Observe, each shown for a moment.
	// Failures are the same for what went wrong in the background.
	Notices, Failures []string
}

// A Grid is a picture of the automaton at one tick.
type Grid struct {
	Size       image.Point // of the whole grid, in cells; zero if there is none yet
	States     int
	Cols, Rows int
	Tick       int64
	Activity   Activity

	// Picture holds Pixels.X by Pixels.Y states, row by row, sampled evenly
	// from the cells in Covers.
	Picture []uint8
	Pixels  image.Point
	Covers  image.Rectangle
}

// Activity says whether the automaton still changes.
type Activity int

// The kinds of activity.
const (
	Lively  Activity = iota
	Looping          // it repeats within a few ticks
	Frozen           // no cell changes
	Dead             // every cell is quiescent
)

// A Partial is one sine of the particle being heard.
type Partial struct {
	FrequencyHz float64
	Amplitude   float64 // linear, with 1 as full scale
	Muted, Solo bool
}
