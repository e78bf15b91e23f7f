package soundfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/go-audio/wav"
)

// WAVE format tags.
const (
	tagPCM        = 0x0001
	tagFloat      = 0x0003
	tagExtensible = 0xfffe
)

const (
	// unknownSize stands for a size that is in the ds64 chunk or was never known.
	unknownSize = math.MaxUint32
	// subformatSuffix follows the format tag in an EXTENSIBLE header's GUID.
	subformatSuffix = "\x00\x00\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71"
	ds64Bytes       = 28
)

// wavHeader lays out what precedes the samples:
//
//	RIFF or RF64, [JUNK or ds64], fmt, [fact], [smpl], [LIST with the patch], [LIST with the take], data
//
// The patch comes before the samples so that a killed recording has it too. A
// recording's take is known only at its end, and so follows the samples.
type wavHeader struct {
	spec         Spec
	format       []byte // body of the fmt chunk
	records      []byte // whole chunks
	trailerBytes int64  // of the chunk after the samples
	roomFor64    bool   // a ds64 chunk, or a JUNK chunk that can become one
	dataOffset   int64
}

func newWAVHeader(spec Spec) (*wavHeader, error) {
	format, err := formatChunk(spec)
	if err != nil {
		return nil, err
	}
	h := &wavHeader{spec: spec, format: format, records: slices.Concat(loopChunk(spec), patchRecord.chunk(spec.Patch), takeRecord.chunk(spec.Take))}
	measure := func() { h.dataOffset = int64(len(h.opening(0)) + len(h.records) + len(h.dataHeading(0))) }
	measure()
	if spec.Frames == UnknownFrames || h.needsRF64(spec.Frames) {
		h.roomFor64 = true
		measure()
	}
	return h, nil
}

func (h *wavHeader) dataBytes(frames int64) int64 { return frames * int64(h.spec.frameBytes()) }

func (h *wavHeader) riffBytes(frames int64) int64 {
	data := h.dataBytes(frames)
	return h.dataOffset - 8 + data + data&1 + h.trailerBytes
}

func (h *wavHeader) needsRF64(frames int64) bool { return h.riffBytes(frames) >= unknownSize }

// size32 returns what a 32-bit field holds for value in a file of that many frames.
func (h *wavHeader) size32(value, frames int64) uint32 {
	if frames == UnknownFrames || h.needsRF64(frames) {
		return unknownSize
	}
	return uint32(value)
}

// opening returns everything before the records. Its length is the same for any frames.
func (h *wavHeader) opening(frames int64) []byte {
	form, reserve, sizes := "RIFF", "JUNK", make([]byte, ds64Bytes)
	if h.needsRF64(frames) {
		form, reserve = "RF64", "ds64"
		le.PutUint64(sizes, uint64(h.riffBytes(frames)))
		le.PutUint64(sizes[8:], uint64(h.dataBytes(frames)))
		le.PutUint64(sizes[16:], uint64(frames))
	}
	out := le.AppendUint32([]byte(form), h.size32(h.riffBytes(frames), frames))
	out = append(out, "WAVE"...)
	if h.roomFor64 {
		out = appendChunk(out, reserve, sizes)
	}
	out = appendChunk(out, "fmt ", h.format)
	if h.spec.Format == F32 {
		out = appendChunk(out, "fact", le.AppendUint32(nil, h.size32(frames, frames)))
	}
	return out
}

func (h *wavHeader) dataHeading(frames int64) []byte {
	return le.AppendUint32([]byte("data"), h.size32(h.dataBytes(frames), frames))
}

// loopChunk returns a sampler's chunk with one endless forward loop, if the file is one.
func loopChunk(spec Spec) []byte {
	if !spec.Loop {
		return nil
	}
	const middleC = 60
	var body []byte
	for _, field := range []uint32{
		0, 0, uint32(1e9 / spec.Rate), middleC, 0, 0, 0, 1, 0, // maker, product, nanoseconds a frame, key, its fraction, SMPTE, loops, more data
		0, 0, 0, uint32(spec.Frames - 1), 0, 0, // the loop's ID, kind, first frame, last frame, fraction and count
	} {
		body = le.AppendUint32(body, field)
	}
	return appendChunk(nil, "smpl", body)
}

func appendChunk(out []byte, id string, body []byte) []byte {
	out = le.AppendUint32(append(out, id...), uint32(len(body)))
	out = append(out, body...)
	return append(out, make([]byte, len(body)&1)...)
}

// formatChunk has go-audio/wav encode the format, and adds the extensions that
// it lacks. The sizes around it are ours, since the library's wrap at 4 GiB and
// need a second pass over the file.
func formatChunk(spec Spec) ([]byte, error) {
	tag, bits := tagPCM, 8*spec.Format.sampleBytes()
	if spec.Format == F32 {
		tag = tagFloat
	}
	var encoded headerBuffer
	// The encoder reserves a minute of sound for each channel that it starts with.
	encoder := wav.NewEncoder(&encoded, spec.Rate, bits, 0, tag)
	encoder.NumChans = spec.Channels
	if spec.Channels > 2 {
		encoder.WavAudioFormat = tagExtensible
	}
	if err := encoder.WriteFrame([]byte{}); err != nil {
		return nil, fmt.Errorf("encoding the WAV header: %w", err)
	}
	format := encoded.Bytes()[20:36]
	switch {
	case spec.Channels > 2:
		format = le.AppendUint16(format, 22) // bytes that follow
		format = le.AppendUint16(format, uint16(bits))
		format = le.AppendUint32(format, spec.Mask)
		format = le.AppendUint16(format, uint16(tag))
		format = append(format, subformatSuffix...)
	case tag != tagPCM:
		format = le.AppendUint16(format, 0)
	}
	return format, nil
}

// headerBuffer is the io.WriteSeeker that the encoder asks for. It seeks only in Close.
type headerBuffer struct{ bytes.Buffer }

func (*headerBuffer) Seek(int64, int) (int64, error) { return 0, errors.ErrUnsupported }
