package viewer

// A Section is one table of the patch, shown as one part of the panel.
type Section struct {
	Name  string // the TOML table, such as "grid"
	Label string
	Help  string
	// Optional marks a layer or effect, which has a switch, and On says that
	// its table is present. The parameters of a section that is off are hidden.
	Optional, On bool
	Parameters   []Parameter
}

// A Parameter describes one control.
type Parameter struct {
	Key   string // such as "grid.k"
	Label string
	Unit  string // of Min, Max and every number in the Value, such as "ms"
	Help  string
	Kind  Kind

	// Min and Max bound a Slider or Curve. A typed value may lie beyond them.
	Min, Max float64
	Log      bool // equal distances are equal ratios; Min must be positive
	Whole    bool // only whole numbers

	Choices []string
	// Menus stand under a Curve.
	Menus []Menu
	// Default is the default as TOML, for the line of help.
	Default string
	// Example is a driver that suits the parameter, as TOML, for the dialog in which it is typed.
	Example string
	// Drivable lets a Slider be opened as a distribution.
	Drivable bool
	// Advanced hides the control until the player asks for more.
	Advanced bool
}

// A Kind selects a parameter's control.
type Kind int

// The kinds of control.
const (
	Slider Kind = iota
	Choice      // one of Choices
	Switch      // true or false
	Text        // typed only: a path or a list
	Button      // an action, with no value
	Curve       // a number for each state or region, drawn with the mouse
)

// A Value is a parameter's present setting.
type Value struct {
	// Number is a Slider's value (if driven, a typical one), the index of a
	// Choice, or 1 for a Switch that is on.
	Number float64
	// Text is the value as TOML, which the player types over.
	Text      string
	IsDefault bool
	// NoEffect dims the control, and says why it changes nothing at present.
	NoEffect string
	// NoteValue, such as "1/16", is shown in place of the Number that it stands for.
	NoteValue string
	// Chosen has the present choice of each of the Menus.
	Chosen []string
	// Points is a Curve, written out in full.
	Points []float64

	// Driven says that a driver moves the value between Low and High.
	Driven    bool
	Low, High float64
	Weights   []float64 // the driver's distribution, if it has one
	Recent    []float64 // up to 64 of the latest values drawn, oldest first
}
