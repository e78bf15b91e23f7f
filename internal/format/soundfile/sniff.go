package soundfile

import (
	"bytes"
	"strings"
)

// foreignError says that a file is in a format which only ffmpeg may read.
type foreignError struct {
	format string // empty if unknown
}

func (e foreignError) Error() string {
	if e.format == "" {
		return "it is not in a known sound format"
	}
	return "it is " + e.format
}

// foreignFormats names formats by a mark near their start; the first match counts.
var foreignFormats = []struct {
	offset     int
	mark, name string
}{
	{28, "\x01vorbis", "Ogg Vorbis"},
	{28, "OpusHead", "Ogg Opus"},
	{28, "\x7fFLAC", "Ogg FLAC"},
	{0, "OggS", "Ogg"},
	{4, "ftypM4A", "M4A"},
	{4, "ftyp", "MP4"},
	{0, "\x1a\x45\xdf\xa3", "Matroska or WebM"},
	{4, "moov", "QuickTime"},
	{4, "mdat", "QuickTime"},
	{4, "wide", "QuickTime"},
	{0, "\x00\x00\x01\xba", "MPEG-PS"},
	{0, "FLV\x01", "FLV"},
	{0, "nut/multimedia", "NUT"},
	{0, "caff", "CAF"},
	{0, ".snd", "Sun AU"},
	{0, "riff", "Wave64"},
	{0, "wvpk", "WavPack"},
	{0, "MAC ", "Monkey's Audio"},
	{0, "#!AMR", "AMR"},
	{0, "\x30\x26\xb2\x75", "WMA"},
	{8, "AVI ", "AVI"},
	{0, "\x0b\x77", "AC-3"},
	{0, "\xff\xf1", "AAC"},
	{0, "\xff\xf9", "AAC"},
}

// openNatively chooses a parser by the first bytes.
func openNatively(in *input) (stream, error) {
	if len(in.ahead(1)) == 0 && in.fault == nil {
		return stream{}, ErrEmpty
	}
	if err := skipID3(in); err != nil {
		return stream{}, err
	}
	magic := in.ahead(12)
	switch {
	case in.fault != nil:
		return stream{}, in.fault
	case isWAV(magic):
		return openWAV(in)
	case len(magic) == 12 && string(magic[:4]) == "FORM" && string(magic[8:11]) == "AIF":
		return openAIFF(in)
	case bytes.HasPrefix(magic, []byte("fLaC")):
		return openFLAC(in)
	}
	start := string(in.ahead(64))
	for _, format := range foreignFormats {
		if strings.HasPrefix(start[min(format.offset, len(start)):], format.mark) {
			return stream{}, foreignError{format.name}
		}
	}
	if isTransportStream(in.ahead(1024)) {
		return stream{}, foreignError{"MPEG-TS"}
	}
	return openMP3(in) // the one format without a mark of its own
}

// isTransportStream looks for the byte that opens each packet. A camera's packets have a time stamp before it.
func isTransportStream(data []byte) bool {
	const mark, packetBytes, stampBytes, packets = 0x47, 188, 4, 5
	for _, stamp := range []int{0, stampBytes} {
		count := 0
		for at := stamp; at < len(data) && data[at] == mark; at += packetBytes + stamp {
			count++
		}
		if count >= packets {
			return true
		}
	}
	return false
}

// skipID3 passes over ID3v2 tags, which taggers put before any format.
func skipID3(in *input) error {
	const headingBytes, hasFooter = 10, 0x10
	for {
		heading := in.ahead(headingBytes)
		if len(heading) < headingBytes || string(heading[:3]) != "ID3" {
			return nil
		}
		var size int64
		for _, sevenBits := range heading[6:] {
			size = size<<7 | int64(sevenBits&0x7f)
		}
		if heading[5]&hasFooter != 0 {
			size += headingBytes
		}
		if err := in.skip(headingBytes + size); err != nil {
			return err
		}
	}
}
