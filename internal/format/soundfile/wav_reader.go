package soundfile

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// More WAVE format tags, which are only read.
const (
	tagMSADPCM  = 0x0002
	tagALaw     = 0x0006
	tagMuLaw    = 0x0007
	tagIMAADPCM = 0x0011
)

var foreignTags = map[int]string{0x31: "GSM 6.10", 0x50: "MPEG", 0x55: "MP3", 0xff: "AAC", 0x2000: "AC-3"}

// wavFormat is a fmt chunk.
type wavFormat struct {
	order                            binary.ByteOrder
	tag                              int // the subformat's, if extensible
	rate, channels, blockBytes, bits int
	extensible                       bool
	extension                        []byte
}

func openWAV(in *input) (stream, error) {
	magic, _ := in.take(12) // the caller has seen it
	container, walker := string(magic[:4]), chunkWalker{in: in, order: le}
	switch container {
	case "RIFF":
		container = "WAV"
	case "RIFX":
		walker.order = be
	}
	var format, sizes64 []byte
	var data samples
	for format == nil || data.in == nil {
		id, size, err := walker.next()
		switch {
		case err != nil:
		case id == "fmt ":
			format, err = walker.body(size)
		case id == "ds64":
			sizes64, err = walker.body(size)
		case id == "data":
			data = samples{in, walker.sampleSize(size), walker.order}
			if size == unknownSize && len(sizes64) >= 16 && int64(le.Uint64(sizes64[8:])) > 0 {
				data.size = int64(le.Uint64(sizes64[8:]))
			}
			if format == nil {
				data, err = data.setAside()
			}
		}
		if err != nil {
			return stream{}, atEnd(err, errors.New("it is a WAV file that ends before its sound begins"))
		}
	}
	parsed, err := parseWAVFormat(format, walker.order)
	if err != nil {
		return stream{}, err
	}
	codec, err := parsed.codec(in)
	if err != nil {
		return stream{}, err
	}
	if name := bitstreamIn(data.in.arrived()); name != "" && parsed.tag == tagPCM && parsed.bits == 16 {
		return stream{}, foreignError{"WAV with " + name}
	}
	if codec.blockBytes != parsed.blockBytes {
		in.warn(fmt.Sprintf("its header states frames of %d bytes, and also %d channels of %d bits; read it by the latter", parsed.blockBytes, parsed.channels, parsed.bits))
	}
	return codec.stream(container, data, parsed.rate, parsed.channels), nil
}

func parseWAVFormat(body []byte, order binary.ByteOrder) (wavFormat, error) {
	if len(body) < 16 {
		return wavFormat{}, errors.New("its WAV format chunk is too short")
	}
	f := wavFormat{
		order: order, tag: int(order.Uint16(body)), channels: int(order.Uint16(body[2:])),
		rate: int(order.Uint32(body[4:])), blockBytes: int(order.Uint16(body[12:])), bits: int(order.Uint16(body[14:])),
		extension: body[min(18, len(body)):],
	}
	if f.tag == tagExtensible {
		if len(f.extension) < 22 {
			return f, errors.New("its EXTENSIBLE format chunk is too short")
		}
		// Ambisonic B-format has another GUID with the same tags at its start.
		f.tag, f.extensible, f.extension = int(order.Uint16(f.extension[6:])), true, nil
		if order == be && f.tag == 0 {
			f.tag = int(order.Uint32(body[24:]))
		}
	}
	return f, checkLayout(f.rate, f.channels)
}

func (f wavFormat) codec(in *input) (codec, error) {
	width := (f.bits + 7) / 8
	padded := width == 3 && f.blockBytes == 4*f.channels
	switch {
	case f.isCoolEdit16():
		return coolEditCodec(15, f.channels, in), nil
	case f.tag == tagPCM && padded && !f.extensible && f.order == le:
		return paddedCodec(f, in), nil
	case f.tag == tagPCM && padded && !f.extensible: // arecord's S24_BE
		return integerPCM{bits: f.bits, width: 4, order: f.order, spareHighBits: 8}.codec(f.channels), nil
	case f.tag == tagPCM && padded:
		return integerPCM{bits: f.bits, width: 4, order: f.order}.codec(f.channels), nil
	case f.tag == tagPCM && width >= 1 && width <= 4:
		return integerPCM{bits: f.bits, width: width, order: f.order, unsigned: width == 1}.codec(f.channels), nil
	case f.tag == tagFloat && (f.bits == 32 || f.bits == 64):
		return floatCodec(width, f.order, f.channels, in), nil
	case f.tag == tagALaw:
		return compandedCodec("A-law", expandALaw, f.channels), nil
	case f.tag == tagMuLaw:
		return compandedCodec("µ-law", expandMuLaw, f.channels), nil
	case f.tag == tagIMAADPCM && f.bits == 4:
		return imaCodec(f)
	case f.tag == tagMSADPCM && f.bits == 4:
		return microsoftCodec(f)
	}
	if name, known := foreignTags[f.tag]; known {
		return codec{}, foreignError{"WAV with " + name}
	}
	return codec{}, foreignError{fmt.Sprintf("WAV with encoding %#04x of %d bits", f.tag, f.bits)}
}
