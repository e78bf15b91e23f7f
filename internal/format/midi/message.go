// Package midi reads MIDI 1.0 from a byte stream, and reads and writes Standard MIDI Files.
package midi

import "fmt"

// Kind is the upper half of a channel message's status byte.
type Kind uint8

// The kinds of channel message.
const (
	NoteOff Kind = 0x80 + iota<<4
	NoteOn
	KeyPressure
	Control
	Program
	ChannelPressure
	Bend
)

// Controllers with a meaning of their own. Those from AllSoundOff on are channel modes.
const (
	modulation       = 1
	dataMSB          = 6
	expression       = 11
	dataLSB          = 38
	Sustain          = 64
	portamento       = 65
	Sostenuto        = 66
	softPedal        = 67
	unregisteredLSB  = 98
	registeredLSB    = 100
	registeredMSB    = 101
	AllSoundOff      = 120
	ResetControllers = 121
	AllNotesOff      = 123
)

// Channels is how many channels there are.
const Channels = 16

// MaxData is the largest key, controller, program or value.
const MaxData = 127

// Message is a channel message.
type Message struct {
	Kind    Kind
	Channel uint8 // from 0
	// Number is the key, controller or program, and Value the velocity or position.
	Number, Value uint8
}

// newMessage spells a note that begins with no velocity as the note-off that it means.
func newMessage(status, number, value byte) Message {
	m := Message{Kind: Kind(status & 0xf0), Channel: status & 0x0f, Number: number, Value: value}
	if m.Kind == NoteOn && value == 0 {
		m.Kind = NoteOff
	}
	return m
}

// NewMessage returns the channel message with these bytes.
func NewMessage(status, number, value byte) (Message, error) {
	if status < firstStatus || status >= exclusive || number > MaxData || value > MaxData {
		return Message{}, fmt.Errorf("the bytes %d, %d, %d are no MIDI channel message", status, number, value)
	}
	return newMessage(status, number, value), nil
}

// Bent is a Bend's position, from -1 to 1.
func (m Message) Bent() float64 {
	const centre = 1 << 13
	return max(float64(int(m.Value)<<7+int(m.Number)-centre)/(centre-1), -1)
}

// IsDown reports whether a controller that is a switch is on.
func (m Message) IsDown() bool { return m.Value > MaxData/2 }

// SelectsParameter reports whether a controller chooses the RPN or NRPN that data entry sets.
func (m Message) SelectsParameter() bool {
	return m.Number >= unregisteredLSB && m.Number <= registeredMSB
}

// Status bytes that are not channel messages.
const (
	firstStatus   = 0x80
	exclusive     = 0xf0
	timeCode      = 0xf1
	songPosition  = 0xf2
	songSelect    = 0xf3
	endExclusive  = 0xf7
	firstRealTime = 0xf8
	meta          = 0xff // in a file
)

// dataBytes is how many bytes follow a status, other than that of an exclusive message.
func dataBytes(status byte) int {
	switch kind := Kind(status & 0xf0); {
	case kind == Program, kind == ChannelPressure, status == timeCode, status == songSelect:
		return 1
	case status < exclusive, status == songPosition:
		return 2
	}
	return 0
}
