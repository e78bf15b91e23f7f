package soundfile

import (
	"cmp"
	"io"
	"io/fs"
	"slices"
)

// wavBufferBytes stays in the second-level cache and makes system calls rare.
const wavBufferBytes = 256 << 10

// WAVWriter writes a WAV file or stream. After an error it writes no more samples.
type WAVWriter struct {
	out      io.Writer
	rewinder rewinder
	spec     Spec
	header   *wavHeader
	buffer   []byte
	filled   int   // bytes of buffer in use
	frames   int64 // accepted by Write
	flushed  int64 // sample bytes that reached out
	stated   int64 // frames in the header as it stands
	err      error
}

// NewWAV writes a header to w. The header is corrected later if it has to be
// and w can seek; on a pipe it is right from the start if spec.Frames is known.
func NewWAV(w io.Writer, spec Spec) (*WAVWriter, error) {
	if err := spec.check(); err != nil {
		return nil, err
	}
	header, err := newWAVHeader(spec)
	if err != nil {
		return nil, err
	}
	writer := &WAVWriter{
		out: w, rewinder: newRewinder(w), spec: spec, header: header, stated: spec.Frames,
		buffer: make([]byte, wavBufferBytes+packSlack),
	}
	if _, err := w.Write(slices.Concat(header.opening(spec.Frames), header.records, header.dataHeading(spec.Frames))); err != nil {
		return nil, err
	}
	return writer, nil
}

// Write implements Writer, without allocating.
func (w *WAVWriter) Write(block [][]float32) error {
	if err := w.spec.checkBlock(block, w.frames); err != nil {
		return err
	}
	frameBytes := w.spec.frameBytes()
	for from := 0; from < len(block[0]) && w.err == nil; {
		count := min(len(block[0])-from, (wavBufferBytes-w.filled)/frameBytes)
		if count == 0 {
			w.flush()
			continue
		}
		w.spec.pack(w.buffer[w.filled:], block, from, from+count, w.frames)
		w.filled += count * frameBytes
		w.frames += int64(count)
		from += count
	}
	return w.err
}

func (w *WAVWriter) flush() {
	if w.err == nil && w.filled > 0 {
		var n int
		n, w.err = w.out.Write(w.buffer[:w.filled])
		w.flushed += int64(n)
		w.filled = 0
	}
}

// Checkpoint writes what is buffered and makes the header true so far, so that
// the file opens even if the program is killed. On a pipe it only flushes.
func (w *WAVWriter) Checkpoint() error {
	w.flush()
	if w.err == nil && w.flushed&1 == 1 && w.rewinder.possible() {
		w.err = w.rewinder.overwrite(w.header.dataOffset+w.flushed, []byte{0}) // pad byte
	}
	w.correctHeader()
	return w.err
}

// correctHeader also runs after an error, so that a recording which filled the
// disk keeps what was written.
func (w *WAVWriter) correctHeader() {
	frames := w.flushed / int64(w.spec.frameBytes())
	if frames == w.stated || !w.rewinder.possible() {
		return
	}
	heading := w.header.dataHeading(frames)
	err := w.rewinder.overwrite(0, w.header.opening(frames))
	if err == nil {
		err = w.rewinder.overwrite(w.header.dataOffset-int64(len(heading)), heading)
	}
	w.stated = frames
	if w.err == nil {
		w.err = err
	}
}

// CloseWithTake is Close for a file that can seek, with a take after the samples.
func (w *WAVWriter) CloseWithTake(take string) error {
	if err := w.Checkpoint(); err != nil {
		return cmp.Or(err, w.Close())
	}
	chunk := takeRecord.chunk(take)
	if w.err = w.rewinder.overwrite(w.header.dataOffset+w.flushed+w.flushed&1, chunk); w.err == nil {
		w.header.trailerBytes, w.stated = int64(len(chunk)), UnknownFrames
	}
	return w.Close()
}

// Close implements Writer. A file may end before spec.Frames; a pipe may not.
func (w *WAVWriter) Close() error {
	w.flush()
	endless := w.spec.Frames == UnknownFrames && !w.rewinder.possible() // a pad would be read as sound
	if w.err == nil && w.flushed&1 == 1 && !endless {
		_, w.err = w.out.Write([]byte{0})
	}
	w.correctHeader()
	err := w.err
	if err == nil && !w.rewinder.possible() {
		err = w.spec.checkStreamed(w.frames)
	}
	w.err = fs.ErrClosed
	return err
}
