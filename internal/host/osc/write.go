package osc

import (
	"encoding/binary"
	"math"
)

var tags = [...]byte{Float: 'f', Integer: 'i', Text: 's'}

// Append appends the message's packet, with numbers in 32 bits.
func (m Message) Append(packet []byte) []byte {
	start := len(packet)
	packet = append(terminate(append(packet, m.Address...), start), ',')
	for _, a := range m.Arguments {
		packet = append(packet, tags[a.Kind])
	}
	packet = terminate(packet, start)
	for _, a := range m.Arguments {
		switch a.Kind {
		case Float:
			packet = binary.BigEndian.AppendUint32(packet, math.Float32bits(float32(a.Number)))
		case Integer:
			packet = binary.BigEndian.AppendUint32(packet, uint32(int64(a.Number)))
		case Text:
			packet = terminate(append(packet, a.Text...), start)
		}
	}
	return packet
}

// terminate ends a string with one to four zeros, on a multiple of four bytes from start.
func terminate(packet []byte, start int) []byte {
	return append(packet, make([]byte, 4-(len(packet)-start)%4)...)
}

// Append appends the bundle's packet.
func (b Bundle) Append(packet []byte) []byte {
	tag := uint64(immediately)
	if !b.Time.IsZero() {
		tag = uint64(b.Time.Unix()+unixEpoch)<<32 | uint64(b.Time.Nanosecond())<<32/1e9
	}
	packet = binary.BigEndian.AppendUint64(append(packet, bundleMark...), tag)
	for _, message := range b.Messages {
		size := len(packet)
		packet = message.Append(append(packet, 0, 0, 0, 0))
		binary.BigEndian.PutUint32(packet[size:], uint32(len(packet)-size-4))
	}
	return packet
}
