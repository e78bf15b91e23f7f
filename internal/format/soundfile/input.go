package soundfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"sync"
)

const (
	inputBufferBytes = 128 << 10 // holds the largest ADPCM block
	// maxStartBytes is how much of a pipe is kept in case ffmpeg needs it again.
	maxStartBytes = 32 << 20
)

// input is a file or pipe that is read once from start to end, so that every
// parser works on both.
type input struct {
	*bufio.Reader
	source   io.Reader
	path     string // of a regular file
	size     int64  // of a regular file, else 0
	fetched  int64  // bytes taken from source
	start    *bytes.Buffer
	fault    error // of the source, as opposed to its content
	warnings []string

	cleanups []func()
	closing  sync.Once
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(data []byte) (int, error) { return f(data) }

func newInput(source io.Reader) *input {
	in := &input{source: source, start: new(bytes.Buffer)}
	in.Reader = bufio.NewReaderSize(readerFunc(in.fetch), inputBufferBytes)
	return in
}

func (in *input) fetch(data []byte) (int, error) {
	n, err := in.source.Read(data)
	in.fetched += int64(n)
	if in.path != "" || in.fetched > maxStartBytes {
		in.forgetStart()
	} else if in.start != nil {
		in.start.Write(data[:n])
	}
	if err != nil && !isEnd(err) {
		in.fault = err
	}
	return n, err
}

func (in *input) forgetStart() { in.start = nil }

// replay returns a pipe's whole content, once a parser has given up on it.
func (in *input) replay() (io.Reader, error) {
	if in.start == nil {
		return nil, errors.New("its header is too long for a pipe; give it as a file")
	}
	return io.MultiReader(in.start, in.source), nil
}

func (in *input) position() int64 { return in.fetched - int64(in.Buffered()) }

// remaining returns the bytes left in a regular file, and false for a pipe.
func (in *input) remaining() (int64, bool) { return in.size - in.position(), in.path != "" }

// ahead returns the next n bytes, or as many as there are, without consuming them.
func (in *input) ahead(n int) []byte {
	data, _ := in.Peek(n)
	return data
}

// arrived returns the bytes that can be had without waiting, and does not consume them.
func (in *input) arrived() []byte { return in.ahead(in.Buffered()) }

// hasMore reports whether more bytes follow, as far as that is known without waiting for a pipe.
func (in *input) hasMore() bool {
	remaining, _ := in.remaining()
	return remaining > 0 || in.Buffered() > 0
}

// take consumes n bytes, which are valid until the next read.
func (in *input) take(n int) ([]byte, error) {
	data, err := in.Peek(n)
	_, _ = in.Discard(len(data)) // they are buffered
	return data, err
}

func (in *input) skip(n int64) error {
	_, err := io.CopyN(io.Discard, in, n)
	return err
}

func (in *input) warn(warning string) {
	if !slices.Contains(in.warnings, warning) {
		in.warnings = append(in.warnings, warning)
	}
}

func (in *input) onClose(cleanup func()) { in.cleanups = append(in.cleanups, cleanup) }

func (in *input) close() {
	in.closing.Do(func() {
		for _, cleanup := range slices.Backward(in.cleanups) {
			cleanup()
		}
	})
}
