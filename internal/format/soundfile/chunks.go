package soundfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
)

// endless is the size of samples that run to the end of the input.
const endless = math.MaxInt64

// chunkWalker steps through the chunks of a RIFF or IFF file.
type chunkWalker struct {
	in    *input
	order binary.ByteOrder
	end   int64 // where the present chunk's body ends
	odd   bool  // so a pad byte should follow it
}

// next skips what is left of the present chunk and reads the next one's heading.
func (w *chunkWalker) next() (id string, size int64, err error) {
	if err := w.in.skip(max(0, w.end-w.in.position())); err != nil {
		return "", 0, err
	}
	if w.odd && !startsWithChunkID(w.in.ahead(4)) { // some programs leave the pad out
		if err := w.in.skip(1); err != nil {
			return "", 0, err
		}
	}
	heading, err := w.in.take(8)
	if err != nil {
		return "", 0, err
	}
	size = int64(w.order.Uint32(heading[4:]))
	w.end, w.odd = w.in.position()+size, size&1 == 1
	return string(heading[:4]), size, nil
}

// body returns the start of a descriptive chunk, which is all that matters of it.
func (w *chunkWalker) body(size int64) ([]byte, error) {
	body, err := w.in.take(int(min(size, 2048)))
	return bytes.Clone(body), err
}

func startsWithChunkID(data []byte) bool {
	return len(data) >= 4 && data[0] != ' ' &&
		!bytes.ContainsFunc(data[:4], func(r rune) bool { return r < ' ' || r > '~' })
}

// sampleSize corrects the size of a chunk of samples whose writer could not or
// did not come back to fill it in.
func (w *chunkWalker) sampleSize(stated int64) int64 {
	// On a pipe, sox and arecord state a size of about 2 GiB.
	const firstPlaceholder, lastPlaceholder = 0x7eff0000, 0x80000000
	remaining, isFile := w.in.remaining()
	switch {
	case stated >= unknownSize-0xffff,
		stated >= firstPlaceholder && stated <= lastPlaceholder && (!isFile || stated > remaining),
		isFile && remaining-stated >= 1<<32: // the size has wrapped around
		return endless
	case stated == 0 && !w.atChunk():
		return endless
	}
	return stated
}

// atChunk tells a chunk from samples by its ID and a modest size.
func (w *chunkWalker) atChunk() bool {
	heading := w.in.ahead(8)
	return len(heading) == 8 && startsWithChunkID(heading) && w.order.Uint32(heading[4:]) < 1<<24
}

// samples is the body of the chunk that holds the sound.
type samples struct {
	in    *input
	size  int64            // bytes, or endless
	order binary.ByteOrder // of the chunks around them
}

// setAside copies samples that come before their description, a rare order
// that both formats allow.
func (s samples) setAside() (samples, error) {
	const most = 1 << 30
	if s.size > most {
		return s, errors.New("its samples come before their description, and are too long to hold")
	}
	var held bytes.Buffer
	_, err := io.CopyN(&held, s.in, s.size)
	aside := newInput(&held)
	aside.forgetStart()
	return samples{aside, s.size, s.order}, err
}
