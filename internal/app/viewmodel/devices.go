package viewmodel

// A DeviceChooser is an instrument whose output, input, MIDI port and buffer can be changed while it plays.
type DeviceChooser interface {
	// DeviceMenus asks the system what there is. The window calls it as its dialog opens, and after each choice.
	DeviceMenus() []DeviceMenu
}

// A DeviceMenu is one thing to choose.
type DeviceMenu struct {
	Label   string
	Choices []string
	Chosen  int
	// Choose takes an index into Choices, and remembers it for the next start.
	Choose func(index int) error
}
