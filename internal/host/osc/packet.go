// Package osc speaks Open Sound Control 1.0 over UDP.
package osc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

const (
	bundleMark = "#bundle\x00"
	maxNesting = 8
	// immediately is the time tag that means no time.
	immediately = 1
	// unixEpoch is 1970 in the seconds of a time tag, which count from 1900.
	unixEpoch = 2_208_988_800
)

var errCutShort = errors.New("the packet is cut short")

// Kind is what an argument holds.
type Kind uint8

// The kinds. True and false are the numbers 1 and 0.
const (
	Float Kind = iota
	Integer
	Text
)

// Argument is a finite number or a text.
type Argument struct {
	Kind   Kind
	Number float64
	Text   string
}

// Message is an address, which may be a pattern, and its arguments.
type Message struct {
	Address   string
	Arguments []Argument
}

// Bundle is messages that act together.
type Bundle struct {
	Time     time.Time // zero for at once
	Messages []Message
}

// Parse reads a packet. A lone message is a bundle of one, and nested bundles
// follow the one around them. An element of a bundle that cannot be read is left
// out: the rest are then returned, with one error joined for each such element.
func Parse(packet []byte) ([]Bundle, error) {
	p := parser{now: time.Now()}
	p.parse(packet)
	return p.bundles, errors.Join(p.faults...)
}

// parser collects what a packet holds.
type parser struct {
	now     time.Time
	bundles []Bundle
	faults  []error
}

func (p *parser) parse(packet []byte) {
	if len(packet)%4 != 0 {
		p.faults = append(p.faults, errors.New("the packet's size is not a multiple of 4"))
	} else if bytes.HasPrefix(packet, []byte(bundleMark)) {
		p.addBundle(packet, time.Time{}, 1)
	} else if message, ok := p.message(packet); ok {
		p.bundles = append(p.bundles, Bundle{Messages: []Message{message}})
	}
}

// addBundle takes nothing from a bundle whose sizes do not add up.
func (p *parser) addBundle(packet []byte, earliest time.Time, depth int) {
	r := reader{data: packet[len(bundleMark):]}
	if depth > maxNesting {
		r.fail(fmt.Errorf("bundles nest more than %d deep", maxNesting))
	}
	if at := timeOf(r.uint64(), p.now); at.After(earliest) {
		earliest = at
	}
	var elements [][]byte
	for len(r.data) > 0 {
		elements = append(elements, r.take(int(r.uint32())))
	}
	if r.err != nil {
		p.faults = append(p.faults, r.err)
		return
	}
	own := len(p.bundles)
	p.bundles = append(p.bundles, Bundle{Time: earliest})
	for _, element := range elements {
		if bytes.HasPrefix(element, []byte(bundleMark)) {
			p.addBundle(element, earliest, depth+1)
		} else if message, ok := p.message(element); ok {
			p.bundles[own].Messages = append(p.bundles[own].Messages, message)
		}
	}
}

func (p *parser) message(packet []byte) (Message, bool) {
	message, err := parseMessage(packet)
	if err != nil && message.Address != "" {
		err = fmt.Errorf("%.64s: %w", message.Address, err)
	}
	if err != nil {
		p.faults = append(p.faults, err)
	}
	return message, err == nil
}

// timeOf reads a time tag. Its seconds count from 1900 and wrap in 2036. A tag that
// reads as before 1968 counts from 2036 if that puts it no more than a year
// ahead. Otherwise it has passed, like one that a sender counts from 1970 or from its own start.
func timeOf(tag uint64, now time.Time) time.Time {
	seconds, nanoseconds := int64(tag>>32), int64(tag&math.MaxUint32*1e9>>32)
	if seconds >= 1<<31 {
		return time.Unix(seconds-unixEpoch, nanoseconds)
	}
	if wrapped := time.Unix(seconds+1<<32-unixEpoch, nanoseconds); seconds > 0 && wrapped.Before(now.AddDate(1, 0, 0)) {
		return wrapped
	}
	return time.Time{}
}

func parseMessage(packet []byte) (Message, error) {
	r := reader{data: packet}
	message := Message{Address: r.string()}
	if !strings.HasPrefix(message.Address, "/") {
		return Message{}, errors.New("the packet is neither a message nor a bundle")
	}
	if len(r.data) == 0 { // the oldest senders give no tags
		return message, r.err
	}
	tags, ok := strings.CutPrefix(r.string(), ",")
	if !ok {
		return Message{}, errors.New("the message has no type tags")
	}
	for _, tag := range []byte(tags) {
		if strings.IndexByte("NI[]", tag) < 0 { // nil, impulse and brackets carry nothing
			message.Arguments = append(message.Arguments, r.argument(tag))
		}
	}
	return message, r.err
}

// reader reads through a packet, and keeps its first error.
type reader struct {
	data []byte
	err  error
}

func (r *reader) fail(err error) {
	if r.data = nil; r.err == nil {
		r.err = err
	}
}

func (r *reader) take(n int) []byte {
	if n < 0 || n > len(r.data) || n%4 != 0 {
		r.fail(errCutShort)
		return nil
	}
	taken := r.data[:n]
	r.data = r.data[n:]
	return taken
}

func (r *reader) uint32() uint32 {
	if word := r.take(4); word != nil {
		return binary.BigEndian.Uint32(word)
	}
	return 0
}

func (r *reader) uint64() uint64 { return uint64(r.uint32())<<32 | uint64(r.uint32()) }

func (r *reader) string() string {
	text, _, _ := bytes.Cut(r.data, []byte{0})
	r.take(len(text)&^3 + 4)
	return string(text)
}

func (r *reader) argument(tag byte) (a Argument) {
	switch tag {
	case 'i':
		a = Argument{Kind: Integer, Number: float64(int32(r.uint32()))}
	case 'h':
		a = Argument{Kind: Integer, Number: float64(int64(r.uint64()))}
	case 'T':
		a = Argument{Kind: Integer, Number: 1}
	case 'F':
		a = Argument{Kind: Integer}
	case 'f':
		// By way of its shortest decimal, so that 0.03 is not 0.029999999.
		a.Number, _ = strconv.ParseFloat(strconv.FormatFloat(float64(math.Float32frombits(r.uint32())), 'g', -1, 32), 64)
	case 'd':
		a.Number = math.Float64frombits(r.uint64())
	case 's', 'S':
		a = Argument{Kind: Text, Text: r.string()}
	default:
		r.fail(fmt.Errorf("arguments of type %q are not taken", tag))
	}
	if math.IsNaN(a.Number) || math.IsInf(a.Number, 0) {
		r.fail(errors.New("a number is not finite"))
	}
	return a
}
