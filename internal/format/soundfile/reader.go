package soundfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

// ErrEmpty is wrapped by the error for a file without a single frame.
var ErrEmpty = errors.New("it holds no sound")

// errCutShort ends a stream that stops before its header said it would.
var errCutShort = errors.New("cut short")

// formatChange ends a stream whose format changes on the way.
type formatChange string

func (c formatChange) Error() string { return string(c) }

func rateChange(from, to int) error {
	if from == to {
		return nil
	}
	return formatChange(fmt.Sprintf("the sample rate changes from %d to %d Hz", from, to))
}

func channelChange(from, to int) error {
	if from == to {
		return nil
	}
	return formatChange(fmt.Sprintf("the number of channels changes from %d to %d", from, to))
}

// decoder yields a sound in packets of its own choosing.
type decoder interface {
	// next returns one slice per channel, valid until the next call, or an
	// error: io.EOF at the proper end.
	next() ([][]float32, error)
}

// stream is what a format's parser makes of a file.
type stream struct {
	decoder
	rate, channels int
	form           string
	expectedFrames int64 // 0 if unknown
}

// Reader decodes a sound piece by piece, in constant memory.
type Reader struct {
	Rate, Channels int
	Form           string // such as "WAV, 24-bit PCM"

	name           string
	input          *input
	decoder        decoder
	expectedFrames int64
	frames         int64       // decoded so far
	packet         [][]float32 // the latest
	taken          int         // frames of packet that Read has returned
	err            error
}

// Open starts to read the file at path, or standard input if path is "-". The
// format is told from the content.
func Open(fsys files.System, path string) (*Reader, error) {
	file, err := fsys.OpenSound(path)
	if path == "-" {
		path = "standard input"
	}
	if err != nil {
		return nil, cannotRead(path, err)
	}
	in := newInput(file)
	in.onClose(func() { file.Close() })
	if info, err := file.Stat(); err == nil && info.IsDir() {
		in.close()
		return nil, cannotRead(path, errors.New("it is a folder"))
	} else if err == nil && info.Mode().IsRegular() {
		in.path, in.size = path, info.Size()
	}
	return newReader(fsys, in, path)
}

func newReader(fsys files.System, in *input, name string) (*Reader, error) {
	s, err := openNatively(in)
	if foreign, ok := errors.AsType[foreignError](err); ok {
		s, err = openThroughFFmpeg(fsys, in, foreign)
	}
	if err != nil {
		in.close()
		return nil, cannotRead(name, atEnd(err, errors.New("it ends inside its header")))
	}
	in.forgetStart()
	return &Reader{
		Rate: s.rate, Channels: s.channels, Form: s.form,
		name: name, input: in, decoder: s.decoder, expectedFrames: s.expectedFrames,
	}, nil
}

// Read fills the start of block, which has a slice of one length for each
// channel, and returns the number of frames. It waits only for the first of
// them, so WAV on a pipe is returned as it arrives. At the end it returns 0 and
// io.EOF. A file that is cut short or damaged ends there, with a warning.
func (r *Reader) Read(block [][]float32) (int, error) {
	if len(block) != r.Channels {
		return 0, fmt.Errorf("a block has %d channels and %s has %d", len(block), r.name, r.Channels)
	}
	if r.packet == nil || r.taken == len(r.packet[0]) {
		packet, err := r.nextPacket()
		if err != nil {
			return 0, err
		}
		r.packet, r.taken = packet, 0
	}
	var frames int
	for channel, samples := range r.packet {
		frames = copy(block[channel], samples[r.taken:])
	}
	r.taken += frames
	return frames, nil
}

func (r *Reader) nextPacket() ([][]float32, error) {
	for r.err == nil {
		packet, err := r.decoder.next()
		if err != nil {
			r.err = r.explainEnd(err)
		} else if len(packet[0]) > 0 {
			r.frames += int64(len(packet[0]))
			return packet, nil
		}
	}
	return nil, r.err
}

// explainEnd turns damage into a warning, if there was sound before it.
func (r *Reader) explainEnd(err error) error {
	cutShort := errors.Is(err, errCutShort) || errors.Is(err, io.ErrUnexpectedEOF)
	_, changes := errors.AsType[formatChange](err)
	seconds := float64(r.frames) / float64(r.Rate)
	switch {
	case r.input.fault != nil:
		return cannotRead(r.name, r.input.fault)
	case r.frames == 0 && (cutShort || isEnd(err)):
		return cannotRead(r.name, ErrEmpty)
	case r.frames == 0:
		return cannotRead(r.name, err)
	case cutShort:
		r.input.warn(fmt.Sprintf("the file is cut short; read its first %.3f s", seconds))
	case changes:
		r.input.warn(fmt.Sprintf("%v after %.3f s; read only that far", err, seconds))
	case !isEnd(err):
		r.input.warn(fmt.Sprintf("the file is damaged; read its first %.3f s (%v)", seconds, err))
	}
	return io.EOF
}

// StatedFrames is the length that the file's header gives, or 0 if it gives none.
func (r *Reader) StatedFrames() int64 { return r.expectedFrames }

// Warnings says what was wrong with the file so far. Each names the file.
func (r *Reader) Warnings() []string {
	var warnings []string
	for _, warning := range r.input.warnings {
		warnings = append(warnings, r.name+": "+warning)
	}
	return warnings
}

// Close releases the file and stops ffmpeg, if it runs. It may be called while
// a Read waits.
func (r *Reader) Close() error {
	r.input.close()
	return nil
}

func cannotRead(name string, err error) error {
	if pathError, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapped one is about another file
		err = pathError.Err
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}

// planes is a decoder's packet, reused from one to the next.
type planes [][]float32

func (p planes) resize(frames int) planes {
	for channel := range p {
		if cap(p[channel]) < frames {
			p[channel] = make([]float32, frames)
		}
		p[channel] = p[channel][:frames]
	}
	return p
}
