package soundfile

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// Warnings about what follows the sound that a header states.
const (
	soundPastHeader = "it holds more sound than its header states, as an unfinished recording does; read it to its end"
	joinedFiles     = "more sound follows under a header of its own, as when files are joined; read only the first part"
)

func startsWithTag(data []byte) bool {
	return slices.ContainsFunc([]string{"TAG", "ID3", "APETAGEX", "LYRICSBEGIN"}, func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) })
}

// soundFollows reports whether samples go on past the stated end of their chunk,
// which is so many bytes ahead. Otherwise chunks, tags or padding follow, or nothing.
func (s samples) soundFollows(end int) bool {
	const leastBytes = 32 // fewer are a writer's slip
	remaining, isFile := s.in.remaining()
	if isFile {
		s.in.ahead(inputBufferBytes)
	}
	rest := s.in.arrived() // a pipe that stays open is not waited for
	if !isFile {
		remaining = 1 << 24
	}
	rest, remaining = rest[min(end, len(rest)):], remaining-int64(end)
	isPadding := len(bytes.TrimLeft(rest, "\x00")) == 0 && (!isFile || int64(len(rest)) == remaining) && len(rest) <= maxPaddingBytes
	if len(rest) < leastBytes || isPadding {
		return false
	}
	// A pad byte may be there or not, and some writers align further.
	for _, next := range [][]byte{rest, rest[1:], bytes.TrimLeft(rest, "\x00")} {
		if startsWithTag(next) || startsWithChunk(next, s.order, remaining) {
			if holdsMoreSound(next, s.order) {
				s.in.warn(joinedFiles)
			}
			return false
		}
	}
	return true
}

// maxPaddingBytes is the most zeros that are taken to fill a disk's block, and not to be silence.
const maxPaddingBytes = 4096

// startsWithChunk tells a chunk from samples by its ID and a size that fits.
// The chunks that are usual after the sound are known even when cut short.
func startsWithChunk(data []byte, order binary.ByteOrder, room int64) bool {
	usual := []string{"LIST", "id3 ", "cue ", "smpl", "bext", "iXML", "_PMX", "JUNK", "RIFF", "FORM", "data"}
	return len(data) >= 8 && startsWithChunkID(data) && (int64(order.Uint32(data[4:])) <= room || slices.Contains(usual, string(data[:4])))
}

func holdsMoreSound(chunks []byte, order binary.ByteOrder) bool {
	for len(chunks) >= 8 && startsWithChunkID(chunks) {
		size := int64(order.Uint32(chunks[4:]))
		if size > 0 && slices.Contains([]string{"RIFF", "RIFX", "RF64", "FORM", "data", "SSND"}, string(chunks[:4])) {
			return true
		}
		chunks = chunks[min(8+size+size&1, int64(len(chunks))):]
	}
	return false
}
