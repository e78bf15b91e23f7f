// Package midiport listens to MIDI devices and FIFOs.
package midiport

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
)

const (
	retryInterval = 500 * time.Millisecond
	// After a read of burstBytes a port rests, which holds a flood to a
	// megabyte a second: 300 times what a cable carries.
	burstBytes = 1024
	burstRest  = time.Millisecond
)

// List lists the raw MIDI devices, which only Linux has.
func List() []string {
	paths, _ := filepath.Glob("/dev/snd/midiC*D*") // the pattern is well formed
	return paths
}

// Port is a raw MIDI device or a FIFO.
type Port struct {
	// OnClock, unless nil, is given each clock message and when it came. Set it before Listen.
	OnClock func(midi.Clock, time.Time)

	path string
	file *os.File
}

// Open opens a port, which Listen closes.
func Open(path string) (*Port, error) {
	file, err := openStream(path)
	return &Port{path: path, file: file}, err
}

func openStream(path string) (*os.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, textfile.Plain(err)
	}
	access := os.O_RDONLY | syscall.O_NONBLOCK
	switch {
	case info.Mode()&fs.ModeNamedPipe != 0:
		access = os.O_RDWR // with a writer of our own, it does not end when others leave
	case info.Mode()&fs.ModeCharDevice == 0:
		return nil, fmt.Errorf("%s is neither a MIDI device nor a FIFO", path)
	}
	file, err := os.OpenFile(path, access, 0)
	if err != nil {
		return nil, textfile.Plain(err)
	}
	return file, nil
}

// Listen passes messages to receive until ctx ends, and tells drop of each that
// is malformed. If the device goes away it tells present, waits for it, and
// tells present again.
func (p *Port) Listen(ctx context.Context, receive func(midi.Message), drop func(), present func(bool)) {
	for file := p.file; ; {
		p.read(ctx, file, receive, drop)
		if ctx.Err() != nil {
			return
		}
		present(false)
		for file = nil; file == nil; file, _ = openStream(p.path) {
			select {
			case <-ctx.Done():
				return
			case <-time.After(retryInterval):
			}
		}
		present(true)
	}
}

// read returns when the file fails or ctx ends. It does not wait for its
// goroutine, because on macOS closing a FIFO does not end a read.
func (p *Port) read(ctx context.Context, file *os.File, receive func(midi.Message), drop func()) {
	defer file.Close()
	bursts := make(chan []byte)
	go func() {
		defer close(bursts)
		var buffers [2][burstBytes]byte // one is filled while the other is parsed
		for turn := 0; ; turn = 1 - turn {
			n, err := file.Read(buffers[turn][:])
			if err != nil {
				return
			}
			select {
			case bursts <- buffers[turn][:n]:
			case <-ctx.Done():
				return
			}
		}
	}()
	var parser midi.Parser
	for {
		select {
		case <-ctx.Done():
			return
		case burst, open := <-bursts:
			if !open {
				return
			}
			p.parse(&parser, burst, receive)
			for ; parser.Malformed > 0; parser.Malformed-- {
				drop()
			}
			if len(burst) == burstBytes {
				time.Sleep(burstRest)
			}
		}
	}
}

// parse hands out the messages of bytes that have just come.
func (p *Port) parse(parser *midi.Parser, burst []byte, receive func(midi.Message)) {
	arrived := time.Now()
	for _, b := range burst {
		if clock := midi.Clock(b); clock.IsValid() && p.OnClock != nil {
			p.OnClock(clock, arrived)
		}
		if m, ok := parser.Parse(b); ok {
			receive(m)
		}
	}
}
