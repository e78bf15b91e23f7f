package viewmodel

// A Performer is an instrument with layers of grains, played on a stage. The
// window gives it the Grains and Stage views, the number keys and MIDI learn.
type Performer interface {
	// ObserveStage sets every field of stage, as Observe does for a Frame.
	ObserveStage(stage *Stage)
	// Silence stops everything at once, or with false lets the sound go on.
	Silence(on bool) error
	// Learn gives a parameter to the next MIDI controller that moves. "" gives up.
	Learn(key string) error
	// Store puts the present settings in a slot, an index into Stage.Slots.
	Store(slot int)
	// Recall takes a slot's settings while the sound goes on, as one undo step.
	Recall(slot int) error
}

// An Explorer is an instrument that can find sounds for the player.
type Explorer interface {
	// Explore begins to look for a lively sound, near this one or anywhere, and
	// plays it when it is found, as one undo step.
	Explore(near bool)
}

// A Stage is a Performer at the moment being heard.
type Stage struct {
	Layers []Layer
	// Bubbles are the sounds that were lately born at places in the grid.
	Bubbles []Bubble
	// SpeakerDegrees is where each speaker stands, clockwise from the front.
	SpeakerDegrees []float64
	UsesGrid       bool // the automaton has a part in the sound
	PitchesUnused  bool // no layer plays the regions' pitches
	// SceneSection names the Section of an [Arranger]'s scene, if that is on.
	SceneSection string
	// RecorderSection names the one that fills the Stage view when it is switched on.
	RecorderSection string

	MasterKey string // the Slider for the level of the whole mix

	HasInput  bool
	InputPeak float64 // 1 is full scale
	Silenced  bool
	// NoControllers says that none can be learnt, since neither a MIDI port nor OSC is open.
	NoControllers bool
	Learning      string // the key that waits for a controller, if any
	// Slots are the number keys, from 1 to 9 and then 0.
	Slots [10]Slot
}

// A Slot is what a number key recalls.
type Slot struct {
	Name   string
	Stored bool // by the player; otherwise it is a preset
}

// A Layer is one source of grains.
type Layer struct {
	Section string // the Name of its Section
	Source  string // a short name of what it reads
	// Outline is the source's waveform, as the peaks of equal parts. It is
	// empty if the source has no places to tell apart, as a sine has none.
	Outline []float32
	File    SourceFile
	Heads   []Head
	// Grains is a sample of those that sound, which number Sounding.
	Grains   []Grain
	Sounding int
	Skipped  int64 // for lack of voices, so far
	// Countdowns are shown large. The first has a row to itself.
	Countdowns []Countdown

	// The keys of its freeze Switch and its record and replay Buttons, where it has them.
	FreezeKey, RecordKey, ReplayKey string
	Frozen                          bool
}

// A Bubble is a sound that was born at a place in the grid.
type Bubble struct {
	X, Y   float32 // from 0 to 1, across and down
	Radius float32 // mm
	Age    float32 // from 0 at its birth to 1 when it is no longer shown
}

// A Head reads or writes at a position in the Outline, from 0 to 1.
type Head struct {
	Position float32
	Writes   bool
}

// A Grain is one that sounds.
type Grain struct {
	Position float32 // in the Outline, from 0 to 1
	Speed    float32 // 1 is the source's pitch; negative is backward
	Level    float32 // linear
	Degrees  float32 // clockwise from the front
	Distance float32 // 1 is the speakers' circle
}

// A Countdown is a time that is running out, in seconds. It is idle if Total is 0.
type Countdown struct {
	Label       string
	Left, Total float64
}
