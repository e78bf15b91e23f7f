package midi

// Parser finds the channel messages in a live stream. It keeps running status,
// lets real-time bytes come anywhere, and passes over system messages.
type Parser struct {
	// Malformed counts the messages that were cut short and the runs of data that had no status.
	Malformed int64

	status byte // 0 if there is none
	data   [2]byte
	count  int
	open   bool // a message has begun and is not whole
	astray bool // the last byte was data without a status
}

// Parse takes the next byte, and returns the message that it completes, if any.
func (p *Parser) Parse(b byte) (m Message, ok bool) {
	switch {
	case b >= firstRealTime:
	case b >= firstStatus:
		if p.open {
			p.Malformed++
		}
		p.status, p.count, p.open, p.astray = b, 0, dataBytes(b) > 0, false
		if !p.open && b != exclusive {
			p.status = 0
		}
	case p.status == exclusive:
	case p.status == 0:
		if !p.astray {
			p.Malformed++
		}
		p.astray = true
	default:
		return p.add(b)
	}
	return m, false
}

func (p *Parser) add(b byte) (m Message, ok bool) {
	p.data[p.count] = b
	p.count++
	if p.open = p.count < dataBytes(p.status); p.open {
		return m, false
	}
	m, ok = newMessage(p.status, p.data[0], p.data[1]), p.status < exclusive
	p.data, p.count = [2]byte{}, 0
	if !ok {
		m, p.status = Message{}, 0 // only channel messages have running status
	}
	return m, ok
}
