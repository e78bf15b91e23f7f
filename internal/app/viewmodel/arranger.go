package viewmodel

// An Arranger is an instrument whose patches place templates on timelines.
// The window gives it the Scene view. Its edits are gestures, as a Panel's are.
type Arranger interface {
	// ObserveScene sets every field of scene, as Observe does for a Frame, for
	// the named timeline or, if there is no such, the first.
	ObserveScene(timeline string, scene *Scene)
	// AddCue starts a template at a time. It makes the timeline if need be.
	AddCue(timeline, template string, seconds float64) error
	// MoveCue, ShapeCue and RemoveCue act on an index into Scene.Cues.
	MoveCue(timeline string, cue int, seconds float64) error
	ShapeCue(timeline string, cue int, shaping Shaping) error
	RemoveCue(timeline string, cue int) error
	// SetLoop has a timeline begin again after a time, or with 0 play once.
	SetLoop(timeline string, seconds float64) error
	// Rewind plays the scene from its start.
	Rewind() error
	// HearTemplate plays a template in place of the patch. "" stops it.
	HearTemplate(template string)
	// Collect adds a dropped sound or template to the library, and reports whether it was one.
	Collect(path string) bool
}

// A Scene is the library of templates, and one timeline.
type Scene struct {
	Templates []Template
	Hearing   string // the ID of the template being heard, if any

	Timelines []string
	Timeline  string
	Cues      []Cue
	// LoopSeconds is when the timeline begins again, or 0.
	LoopSeconds float64
	// HeardSeconds is the place on the timeline, or negative if that is not known.
	HeardSeconds float64
}

// A Template is something that a timeline can start.
type Template struct {
	ID, Name string
	Kind     Material
	Seconds  float64 // 0 if it has no end, or none that is known
}

// A Cue is a template on a timeline.
type Cue struct {
	Template
	AtSeconds float64
	Shaping   Shaping
}

// Shaping is how one cue plays its template.
type Shaping struct {
	GainDB, Pan float64
	Time        float64 // a factor on its length
	Semitones   float64
}
