package viewer

// An Analyst is an [Instrument] that takes recordings apart. The window gives
// it the Analysis view. Its work runs in the background, and what goes wrong
// there is told through Frame.Failures.
type Analyst interface {
	// ObserveAnalysis returns the present state. Its slices never change, so the window may keep them.
	ObserveAnalysis() Analysis
	// Examine loads and analyses the sound at a path, or with "" the patch's source. It
	// reports false for a file that is meant for [Library.Open], such as a patch.
	Examine(path string) bool
	// Analyze takes an area apart, with a number for each of Analysis.Settings.
	Analyze(area Area, numbers []float64)
	// HearPart plays one of Analysis.Parts in place of the patch. -1 stops it.
	HearPart(part int)
	// SaveTemplate stores a part for scenes, as [Library.Save] does a patch.
	SaveTemplate(part int, name string, overwrite bool) error
}

// An Analysis is a recording and its parts.
type Analysis struct {
	// Source names the sound that the patch plays, or is "" if it has none to examine.
	Source string

	Name    string
	Samples []float32 // in mono; none until a sound is loaded
	RateHz  int

	Area     Area
	Settings []Parameter // all of them sliders
	Numbers  []float64   // one for each

	// Working says what is under way, if anything, and Done how far it is from 0 to 1.
	Working string
	Done    float64

	// Parts begins with those that span the whole Area.
	Parts []Part
	// Revision changes whenever the Samples or the Parts do.
	Revision int64
	// Hearing is the part being heard, or -1, and HeardSeconds the place in the recording.
	Hearing      int
	HeardSeconds float64
}

// An Area is a rectangle of time and frequency. A HighHz of 0 means no limit.
type Area struct {
	FromSeconds, ToSeconds float64
	LowHz, HighHz          float64
}

// A Part is something found in a recording.
type Part struct {
	Name string
	Kind Material
	// Single marks one event or transient, as against all of a kind.
	Single bool
	Area   Area
	Tracks [][]TrackPoint // of a single event
}

// A TrackPoint lies on the course of a partial.
type TrackPoint struct{ Seconds, Hz float32 }

// A Material is what a part or a template is made of. Each has its colour.
type Material int

// The materials.
const (
	Recorded   Material = iota // plain sound
	Sines                      // tracks of partials, or Gabor grains
	Transient                  // short bursts
	Background                 // a texture, which a scene plays without end
	Pattern                    // a loop, bag, timeline or script of others
)

// An Arranger is an [Instrument] whose patches place templates on timelines.
// The window gives it the Scene view. Its edits are gestures, as a Panel's are.
type Arranger interface {
	// ObserveScene sets every field of scene, as Observe does for a Frame, for
	// the named timeline or, if there is no such, the first.
	ObserveScene(timeline string, scene *Scene)
	// AddCue starts a template at a time. It makes the timeline if need be.
	AddCue(timeline, template string, seconds float64) error
	// MoveCue and RemoveCue act on an index into Scene.Cues.
	MoveCue(timeline string, cue int, seconds float64) error
	RemoveCue(timeline string, cue int) error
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
}
