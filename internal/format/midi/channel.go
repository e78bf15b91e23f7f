package midi

import "math"

// MaxDetune bounds the semitones of a channel's bend and tuning together.
const MaxDetune = 200

// Parameter is the number of a registered parameter (RPN).
type Parameter uint16

// The registered parameters that a ChannelState knows.
const (
	BendRange    Parameter = 0
	FineTuning   Parameter = 1
	CoarseTuning Parameter = 2
	ZoneSize     Parameter = 6 // MPE's configuration message
	NoParameter  Parameter = 1<<14 - 1
)

// Resets is what Reset All Controllers does to controllers, after the MMA's RP-015.
// Volume, pan and the rest stay as they are.
var Resets = [...]Message{
	{Kind: Control, Number: modulation}, {Kind: Control, Number: expression, Value: MaxData},
	{Kind: Control, Number: Sustain}, {Kind: Control, Number: portamento},
	{Kind: Control, Number: Sostenuto}, {Kind: Control, Number: softPedal},
}

// ChannelState is what a receiver keeps for one channel. Its zero value is the
// state at power-up. Takes store it as JSON, so its fields keep their names and meanings.
type ChannelState struct {
	Bend      float64 // -1 to 1
	Sustained bool
	Sostenuto bool `json:",omitzero"`
	// Selected is the parameter that data entry sets, with its bits inverted so that 0 is NoParameter.
	Selected Parameter `json:",omitzero"`

	BendRange    Entry `json:",omitzero"` // semitones and cents
	FineTuning   Entry `json:",omitzero"` // 14 bits for a semitone either way
	CoarseTuning Entry `json:",omitzero"` // semitones, from 64
}

// Entry is the value of a registered parameter.
type Entry struct {
	Set      bool
	MSB, LSB uint8
}

// Enter takes a Control message. If that gives a registered parameter a value
// it returns the parameter, and otherwise NoParameter.
func (c *ChannelState) Enter(m Message) Parameter {
	selected := c.Selected ^ NoParameter
	switch entry := c.entry(selected); {
	case m.Number == registeredMSB:
		c.Selected = (Parameter(m.Value)<<7 | selected&MaxData) ^ NoParameter
	case m.Number == registeredLSB:
		c.Selected = (selected&^MaxData | Parameter(m.Value)) ^ NoParameter
	case m.SelectsParameter(): // one that is not registered
		c.Selected = 0
	case m.Number == dataMSB:
		if entry != nil {
			*entry = Entry{Set: true, MSB: m.Value}
		}
		return selected
	case m.Number == dataLSB && entry != nil && entry.Set:
		entry.LSB = m.Value
		return selected
	}
	return NoParameter
}

func (c *ChannelState) entry(parameter Parameter) *Entry {
	switch parameter {
	case BendRange:
		return &c.BendRange
	case FineTuning:
		return &c.FineTuning
	case CoarseTuning:
		return &c.CoarseTuning
	}
	return nil
}

// ResetControllers centres the wheel and lifts the pedals. Registered parameters keep their values.
func (c *ChannelState) ResetControllers() {
	c.Bend, c.Sustained, c.Sostenuto, c.Selected = 0, false, false, 0
}

// Pitch returns the channel's tuning in semitones. If the bend range has been
// set, that includes the wheel. If not, bend is the wheel, for the receiver's own range.
func (c *ChannelState) Pitch() (bend, semitones float64) {
	const centre = 64
	if c.CoarseTuning.Set {
		semitones += float64(c.CoarseTuning.MSB) - centre
	}
	if c.FineTuning.Set {
		semitones += (float64(c.FineTuning.MSB)+float64(c.FineTuning.LSB)/(MaxData+1))/centre - 1
	}
	if !c.BendRange.Set {
		return c.Bend, semitones
	}
	return 0, semitones + c.Bend*(float64(c.BendRange.MSB)+float64(c.BendRange.LSB)/100)
}

// IsValid reports whether messages could have left the state as it is.
func (c *ChannelState) IsValid() bool {
	valid := math.Abs(c.Bend) <= 1 && c.Selected <= NoParameter
	for _, entry := range [...]Entry{c.BendRange, c.FineTuning, c.CoarseTuning} {
		valid = valid && entry.MSB <= MaxData && entry.LSB <= MaxData
	}
	return valid
}

// ChannelSet has a bit for each channel.
type ChannelSet uint16

// AllChannels has every channel.
const AllChannels ChannelSet = 1<<Channels - 1

// Has reports whether a channel is in the set.
func (s ChannelSet) Has(channel uint8) bool { return s>>channel&1 != 0 }

// All yields the channels of the set, for a range loop.
func (s ChannelSet) All(yield func(channel uint8) bool) {
	for channel := range uint8(Channels) {
		if s.Has(channel) && !yield(channel) {
			return
		}
	}
}
