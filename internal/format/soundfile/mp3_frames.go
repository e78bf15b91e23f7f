package soundfile

import (
	"bytes"
	"io"
)

// mp3Header is the four bytes that open an MPEG audio frame.
type mp3Header uint32

// Values of the version and layer fields.
const (
	mpeg25, mpegReserved, mpeg1 = 0, 1, 3
	layerReserved, layer3       = 0, 1
)

var (
	mpeg1Kilobits = [16]int{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}
	mpeg2Kilobits = [16]int{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
)

func mp3HeaderAt(data []byte, at int) mp3Header {
	if at+4 > len(data) {
		return 0
	}
	return mp3Header(be.Uint32(data[at:]))
}

func (h mp3Header) version() int { return int(h >> 19 & 3) }
func (h mp3Header) layer() int   { return int(h >> 17 & 3) }

func (h mp3Header) isMPEG() bool {
	return h>>21 == 0x7ff && h.version() != mpegReserved && h.layer() != layerReserved && h.rate() > 0
}

func (h mp3Header) isMP3() bool { return h.isMPEG() && h.layer() == layer3 && h.kilobits() > 0 }

// isFreeFormat reports whether h opens an MP3 frame at a bit rate that it does not state.
func (h mp3Header) isFreeFormat() bool { return h.isMPEG() && h.layer() == layer3 && h>>12&15 == 0 }

// continues reports whether h may follow first in one stream.
func (h mp3Header) continues(first mp3Header) bool { return h.isMP3() && h.rate() == first.rate() }

func (h mp3Header) rate() int {
	return [4]int{44100, 48000, 32000}[h>>10&3] / [4]int{4, 1, 2, 1}[h.version()]
}

func (h mp3Header) kilobits() int {
	if h.version() == mpeg1 {
		return mpeg1Kilobits[h>>12&15]
	}
	return mpeg2Kilobits[h>>12&15]
}

func (h mp3Header) channels() int {
	if h>>6&3 == 3 {
		return 1
	}
	return 2
}

// frames counts the frames of sound in one MPEG frame.
func (h mp3Header) frames() int {
	if h.version() == mpeg1 {
		return 1152
	}
	return 576
}

func (h mp3Header) size() int { return h.frames()*125*h.kilobits()/h.rate() + int(h>>9&1) }

func (h mp3Header) sideInfoBytes() int {
	if h.version() == mpeg1 {
		return [2]int{17, 32}[h.channels()-1]
	}
	return [2]int{9, 17}[h.channels()-1]
}

const skippedData = "skipped data that is not MP3 frames"

// mp3SearchBytes is how far a frame is looked for at a time.
const mp3SearchBytes = 8 << 10

// findMP3Frames returns the offset of a run of frames within the next
// mp3SearchBytes, or -1. One header alone is too likely to occur by chance.
func findMP3Frames(in *input) int {
	const run, longestFrame = 3, 1441
	data := in.ahead(mp3SearchBytes + run*longestFrame + 4)
	for offset := range min(len(data), mp3SearchBytes) {
		first, at, count := mp3HeaderAt(data, offset), offset, 0
		for ; count < run && mp3HeaderAt(data, at).continues(first); count++ {
			at += mp3HeaderAt(data, at).size()
		}
		if count == run || count > 0 && at == len(data) {
			return offset
		}
	}
	return -1
}

// isInterleaved reports whether the frames from an offset on break off and resume
// more than once, as they do inside a container.
func isInterleaved(in *input, offset int) bool {
	data := in.ahead(inputBufferBytes / 2)
	first, breaks := mp3HeaderAt(data, offset), 0
	for at, inStep := offset, true; at < len(data); {
		header := mp3HeaderAt(data, at)
		if !header.continues(first) || !inStep && !mp3HeaderAt(data, at+header.size()).continues(first) {
			at, inStep = at+1, false
			continue
		}
		if !inStep {
			breaks++
		}
		at, inStep = at+header.size(), true
	}
	return breaks > 1
}

// takeMP3Frame returns the next whole frame, and passes over tags and damage.
func takeMP3Frame(in *input, first mp3Header) ([]byte, error) {
	tagged := false
	for lost := false; ; lost = true {
		if err := skipID3(in); err != nil {
			return nil, io.EOF
		}
		tagged = tagged || startsWithTag(in.ahead(16))
		if header := mp3HeaderAt(in.ahead(4), 0); !lost && header.continues(first) {
			frame, err := in.take(header.size())
			return frame, atEnd(err, errCutShort)
		}
		offset := findMP3Frames(in)
		if offset < 0 {
			isPadding := len(bytes.Trim(in.ahead(mp3SearchBytes), "\x00\xff")) == 0
			if in.skip(mp3SearchBytes) != nil {
				return nil, io.EOF
			}
			if !tagged && !isPadding {
				in.warn(skippedData)
			}
			continue
		}
		header := mp3HeaderAt(in.ahead(offset+4), offset)
		if !header.continues(first) {
			return nil, rateChange(first.rate(), header.rate())
		}
		if lost || offset > 0 {
			in.warn(skippedData)
		}
		frame, err := in.take(offset + header.size())
		return frame[offset:], err
	}
}

// mp3Tag is what an encoder says in a first frame that holds no sound.
type mp3Tag struct {
	mpegFrames     int64 // 0 if not stated
	delay, padding int64 // frames that the encoder added at each end
}

// parseMP3Tag reads a Xing, Info or VBRI tag, and LAME's addition to the first two.
func parseMP3Tag(frame []byte) (tag mp3Tag, found bool) {
	const vbriOffset, lameDelayOffset = 36, 21
	if bytes.HasPrefix(frame[min(vbriOffset, len(frame)):], []byte("VBRI")) {
		return tag, true
	}
	body := frame[min(4+mp3HeaderAt(frame, 0).sideInfoBytes(), len(frame)):]
	if len(body) < 12 || string(body[:4]) != "Xing" && string(body[:4]) != "Info" {
		return tag, false
	}
	present, at := be.Uint32(body[4:]), 8
	if present&1 != 0 {
		tag.mpegFrames = int64(be.Uint32(body[at:]))
	}
	for bit, size := range []int{4, 4, 100, 4} { // frames, bytes, seek table, quality
		at += size * int(present>>bit&1)
	}
	if at+lameDelayOffset+3 <= len(body) && body[at] != 0 {
		both := int64(be.Uint32(body[at+lameDelayOffset-1:]))
		tag.delay, tag.padding = both>>12&0xfff, both&0xfff
	}
	return tag, true
}
