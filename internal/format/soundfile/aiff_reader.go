package soundfile

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

func openAIFF(in *input) (stream, error) {
	magic, _ := in.take(12) // the caller has seen it
	container, walker := string(magic[8:]), chunkWalker{in: in, order: be}
	var common []byte
	var data samples
	for common == nil || data.in == nil {
		id, size, err := walker.next()
		switch {
		case err != nil:
		case id == "COMM":
			common, err = walker.body(size)
		case id == "SSND":
			if data, err = openSoundData(&walker, size); err == nil && common == nil {
				data, err = data.setAside()
			}
		}
		if err != nil {
			return stream{}, atEnd(err, errors.New("it is an AIFF file that ends before its sound begins"))
		}
	}
	if len(common) < 18 {
		return stream{}, errors.New("its AIFF common chunk is too short")
	}
	channels, bits, rate := int(be.Uint16(common)), int(be.Uint16(common[6:])), extendedToInt(common[8:])
	if err := checkLayout(rate, channels); err != nil {
		return stream{}, err
	}
	compression := "NONE"
	if container == "AIFC" && len(common) >= 22 {
		compression = string(common[18:22])
	}
	codec, err := aiffCodec(compression, bits, channels, in)
	if err != nil {
		return stream{}, err
	}
	// sox counts the pad byte as sound, and the frame count tells the two apart.
	if stated := int64(be.Uint32(common[2:])) * int64(codec.blockBytes); stated == data.size-1 {
		data.size = stated
	} else if held := data.size / int64(codec.blockBytes); stated > 0 && data.size != endless && held*int64(codec.blockBytes) != stated {
		in.warn(fmt.Sprintf("its header states %d frames, and its sound chunk holds %d; read the chunk", be.Uint32(common[2:]), held))
	}
	return codec.stream(container, data, rate, channels), nil
}

// openSoundData passes the offset and block size that open an SSND chunk.
func openSoundData(w *chunkWalker, size int64) (samples, error) {
	heading, err := w.in.take(8)
	if err != nil {
		return samples{}, err
	}
	offset := int64(be.Uint32(heading))
	if err := w.in.skip(offset); err != nil {
		return samples{}, err
	}
	return samples{w.in, w.sampleSize(max(0, size-8-offset)), be}, nil
}

// extendedToInt rounds an 80-bit float. What is negative or huge becomes 0.
func extendedToInt(data []byte) int {
	const bias, fractionBits = 16383, 63
	value := math.Ldexp(float64(be.Uint64(data[2:])), int(be.Uint16(data))-bias-fractionBits)
	if value > math.MaxInt32 {
		return 0
	}
	return int(math.Round(value))
}

func aiffCodec(compression string, bits, channels int, in *input) (codec, error) {
	pcm := integerPCM{bits: bits, width: (bits + 7) / 8, order: be}
	switch strings.ToLower(compression) {
	case "none", "twos":
	case "in24":
		pcm.bits, pcm.width = 24, 3
	case "in32":
		pcm.bits, pcm.width = 32, 4
	case "sowt", "42ni", "23ni":
		pcm.order = le
	case "raw ":
		pcm.unsigned = true
	case "fl32":
		return floatCodec(4, be, channels, in), nil
	case "fl64":
		return floatCodec(8, be, channels, in), nil
	case "alaw":
		return compandedCodec("A-law", expandALaw, channels), nil
	case "ulaw":
		return compandedCodec("µ-law", expandMuLaw, channels), nil
	case "able": // ffmpeg would take it for PCM and return noise
		return codec{}, errors.New("it is AIFC in Ableton's own encoding, which only Live reads; export it from Live as WAV")
	default:
		return codec{}, foreignError{fmt.Sprintf("AIFC with compression %q", compression)}
	}
	if pcm.width < 1 || pcm.width > 4 {
		return codec{}, fmt.Errorf("its samples have %d bits, and AIFF allows 1 to 32", bits)
	}
	return pcm.codec(channels), nil
}
