package viewmodel

// An Exporter renders what is playing to a file while the sound goes on, and offers the latest take again.
type Exporter interface {
	// ExportOptions lists what can be chosen. The first choice of each is the usual one.
	ExportOptions() []ExportOption
	// SuggestExport returns a name that no file has, and the patch's length.
	SuggestExport() (name, length string)
	// Export begins a render. If one of its files exists and is not to be replaced, the error is fs.ErrExist.
	Export(request ExportRequest) error
	// Exporting returns how much of a render is done, from 0 to 1, and whether one is under way.
	Exporting() (done float64, busy bool)
	CancelExport()

	// LastTake is the path of the latest finished recording, or "".
	LastTake() string
	// ReplayTake plays it in place of the patch, or stops doing so.
	ReplayTake()
	// GranulateTake makes it a layer's source.
	GranulateTake()
}

// An ExportOption is one thing to choose about a file.
type ExportOption struct {
	Label   string
	Choices []string
}

// An ExportRequest is what the player asked for.
type ExportRequest struct {
	Name, Length string // as typed
	Chosen       []int  // for each ExportOption
	Replace      bool
}
