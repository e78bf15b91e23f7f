package viewmodel

// An Analyst is an instrument that takes recordings apart. The window gives
// it the Analysis view. Its work runs in the background, and what goes wrong
// there is told through Frame.Failures.
type Analyst interface {
	// ObserveAnalysis returns the present state. Its slices never change, so the window may keep them.
	ObserveAnalysis() Analysis
	// Examine loads and analyses the sound at a path, or with "" the patch's source. It
	// reports false for a file that is meant for viewer.Library.Open, such as a patch.
	Examine(path string) bool
	// Analyze takes an area apart, with a number for each of Analysis.Settings.
	Analyze(area Area, numbers []float64)
	// HearPart plays one of Analysis.Parts in place of the patch. -1 stops it.
	HearPart(part int)
	// SaveTemplate stores a part for scenes, as viewer.Library.Save does a patch.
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
	Settings []Setting
	Numbers  []float64 // one for each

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

// A Setting is a slider of the analysis. Its fields are those of a viewer.Parameter.
type Setting struct {
	Key, Label, Unit, Help string
	Min, Max               float64
	Log, Whole             bool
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
