package viewmodel

// A Modulator is an instrument whose sliders can be given drivers by mouse.
// Its edits are gestures, and its numbers have the sliders' units, as a Panel's do.
type Modulator interface {
	// Modulation describes a key's driver.
	Modulation(key string) Modulation
	// Modulate gives a key a driver of the kind Random, LFO, Ramp, Region or InputLevel.
	// It keeps the range that the key has, or else goes from low to high.
	Modulate(key string, m Modulation, low, high float64) error
	// SetRange moves and scales a key's driver. With low above high, that inverts it.
	SetRange(key string, low, high float64) error
	// Rewind plays the patch, and so its ramps, from the start.
	Rewind() error
}

// A Modulation is what moves a value.
type Modulation struct {
	Kind    DriverKind
	Hertz   float64  // of an LFO
	Wave    int      // of an LFO: an index into Waves
	Waves   []string // that it could have
	Seconds float64  // at which a Ramp ends
	Index   int      // of a Controller or a Region; -1 for the whole grid
}

// A DriverKind is a source of modulation.
type DriverKind int

// The kinds of driver. Those after Controller can only be typed.
const (
	Constant DriverKind = iota
	LFO
	Random
	Distribution
	Ramp
	Region
	InputLevel
	Controller
	List
	ChaoticMap
	Computed
)
