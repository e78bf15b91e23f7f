package layer

// The sizes of a Display.
const (
	OutlineBins = 1024
	MaxMarks    = 512
	MaxGauges   = 8
)

// A DisplayProvider is a layer that has something for the window. Display is called on the
// audio path, between blocks and up to 60 times a second. It appends to the
// display's slices, which come empty and with room for their stated sizes.
type DisplayProvider interface {
	Display(*Display)
}

// Display is a layer at one moment.
type Display struct {
	Source string // a short name of what is being read
	// Outline is the source's waveform: the peak of each of up to OutlineBins equal parts.
	Outline []float32
	// FileSeconds is the source's length, if it is one recording. File is that
	// recording, if it is what the outline shows; it is shared, and never changes.
	FileSeconds float64
	File        [][]float32
	// Heads are read and write positions.
	Heads []Head
	// ResumeSeconds is the value of the table's Head key from which the layer would go on with this sound, or 0.
	ResumeSeconds float64
	// Marks are sounding grains, up to MaxMarks of Grains.
	Marks   []Mark
	Grains  int
	Skipped int64 // grains that the pool had no room for, so far
	// Bubbles are the latest that were born on the grid, up to MaxMarks.
	Bubbles []Bubble
	// Gauges are times for a performer to read, up to MaxGauges.
	Gauges []Gauge
}

// Head is a position in the source, from 0 to 1.
type Head struct {
	Position float32
	Writes   bool
}

// Mark is a sounding grain.
type Mark struct {
	Position float32 // in the source, from 0 to 1
	Speed    float32 // negative backward
	Level    float32 // linear, under its envelope
	Degrees  float32 // clockwise from the front
	Distance float32 // 1 is the speakers' circle
}

// Bubble is a sound that was born at a place in the grid.
type Bubble struct {
	X, Y   float32 // from 0 to 1, across and down
	Radius float32 // mm
	Age    float32 // from 0 at its birth to 1 when it is no longer shown
}

// Gauge is a countdown.
type Gauge struct {
	Label       string
	Left, Total float64 // seconds
}

// NewDisplay returns a display with room for everything.
func NewDisplay() *Display {
	return &Display{
		Outline: make([]float32, 0, OutlineBins), Heads: make([]Head, 0, MaxGauges),
		Marks: make([]Mark, 0, MaxMarks), Bubbles: make([]Bubble, 0, MaxMarks), Gauges: make([]Gauge, 0, MaxGauges),
	}
}

// Mark adds a mark, if there is room.
func (d *Display) Mark(mark Mark) {
	if len(d.Marks) < MaxMarks {
		d.Marks = append(d.Marks, mark)
	}
}

// Dim scales the levels of the marks from first on.
func (d *Display) Dim(first int, gain float32) {
	for i := first; i < len(d.Marks); i++ {
		d.Marks[i].Level *= gain
	}
}

// Clear empties the display and keeps its room.
func (d *Display) Clear() {
	*d = Display{Outline: d.Outline[:0], Heads: d.Heads[:0], Marks: d.Marks[:0], Bubbles: d.Bubbles[:0], Gauges: d.Gauges[:0]}
}
