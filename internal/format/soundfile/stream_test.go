package soundfile

import (
	"io"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

// NewReader is Open for a stream, as a pipe gives one.
func NewReader(fsys files.System, stream io.Reader, name string) (*Reader, error) {
	return newReader(fsys, newInput(stream), name)
}

// Decode is Read for such a stream.
func Decode(fsys files.System, stream io.Reader, name string) (*Sound, error) {
	r, err := NewReader(fsys, stream, name)
	if err != nil {
		return nil, err
	}
	return r.readAll()
}
