// Package xdnd drops a file on a window of a local X server, as a file manager
// does, by version 5 of the XDND protocol. It speaks just enough X11 for that.
package xdnd

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"net/url"
	"time"
)

// The X11 requests and events that are used.
const (
	createWindow      = 1
	internAtom        = 16
	changeProperty    = 18
	setSelectionOwner = 22
	sendEvent         = 25

	failure          = 0
	reply            = 1
	selectionRequest = 30
	selectionNotify  = 31
	clientMessage    = 33
)

var order = binary.LittleEndian

// client is a connection. Once it has failed it does nothing more.
type client struct {
	server net.Conn
	err    error
}

// Drop drops the file at an absolute path on a window, and waits until the window has taken it.
func Drop(display int, target uint32, path string) error {
	server, err := net.Dial("unix", fmt.Sprint("/tmp/.X11-unix/X", display))
	if err != nil {
		return err
	}
	defer server.Close()
	c := &client{server, server.SetDeadline(time.Now().Add(time.Minute))}
	source := c.openWindow()
	tell := func(kind string, words ...uint32) {
		c.sendEvent(target, clientMessage|32<<8, append([]uint32{target, c.atom(kind), source}, words...)...)
	}
	const version, now = 5, 0
	c.request(setSelectionOwner, nil, source, c.atom("XdndSelection"), now)
	tell("XdndEnter", version<<24, c.atom("text/uri-list"))
	tell("XdndPosition", 0, 0, now, c.atom("XdndActionCopy"))
	c.await(clientMessage) // XdndStatus
	tell("XdndDrop", 0, now)

	asked := c.await(selectionRequest)
	moment, requestor, selection, kind, property := asked[1], asked[3], asked[4], asked[5], asked[6]
	list := []byte((&url.URL{Scheme: "file", Path: path}).String() + "\r\n")
	c.request(changeProperty, list, requestor, property, kind, 8, uint32(len(list)))
	c.sendEvent(requestor, selectionNotify, moment, requestor, selection, kind, property)
	c.await(clientMessage) // XdndFinished
	return c.err
}

// openWindow greets the server and makes a window that is never shown.
func (c *client) openWindow() uint32 {
	c.write([]byte{'l', 0, 11, 0, 0, 0, 0, 0, 0, 0, 0, 0})
	head := c.read(8)
	setup := c.read(4 * int(order.Uint16(head[6:])))
	if c.err == nil && head[0] != reply {
		c.err = fmt.Errorf("the X server refused: %q", setup)
	}
	if c.err != nil {
		return 0
	}
	window, vendorBytes, formats := order.Uint32(setup[4:]), int(order.Uint16(setup[16:])), int(setup[21])
	root := order.Uint32(setup[32+(vendorBytes+3)&^3+8*formats:])
	const onePixel, inputOnly = 1<<16 | 1, 2 << 16
	c.request(createWindow, nil, window, root, 0, onePixel, inputOnly, 0, 0)
	return window
}

func (c *client) atom(name string) uint32 {
	c.request(internAtom, []byte(name), uint32(len(name)))
	return c.await(reply)[2]
}

func (c *client) sendEvent(window, head uint32, words ...uint32) {
	request := [10]uint32{window, 0, head}
	copy(request[3:], words)
	c.request(sendEvent, nil, request[:]...)
}

func (c *client) request(opcode byte, tail []byte, words ...uint32) {
	tail = append(tail, bytes.Repeat([]byte{0}, -len(tail)&3)...)
	message := order.AppendUint16([]byte{opcode, 0}, uint16(1+len(words)+len(tail)/4))
	for _, word := range words {
		message = order.AppendUint32(message, word)
	}
	c.write(append(message, tail...))
}

// await returns the next reply or event of a kind.
func (c *client) await(kind byte) (words [8]uint32) {
	for c.err == nil {
		message := c.read(32)
		const sentByClient = 0x80
		switch got := message[0] &^ sentByClient; {
		case c.err != nil:
		case got == failure:
			c.err = fmt.Errorf("the X server gave error %d for request %d", message[1], message[10])
		case got == kind:
			_, c.err = binary.Decode(message, order, &words)
			return words
		}
	}
	return words
}

func (c *client) write(message []byte) {
	if c.err == nil {
		_, c.err = c.server.Write(message)
	}
}

func (c *client) read(length int) []byte {
	message := make([]byte, length)
	if c.err == nil {
		_, c.err = io.ReadFull(c.server, message)
	}
	return message
}
