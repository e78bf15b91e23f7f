package soundfile

import (
	"bytes"
	"math"
)

// This file has the encodings whose WAV header says integer PCM, or says too little.

// paddedEncoding is one of the meanings of "24 bits in 4 bytes" without EXTENSIBLE.
type paddedEncoding int

const (
	undecided     paddedEncoding = iota // only zeros so far
	lowBits                             // arecord's S24_LE
	highBits                            // as under EXTENSIBLE
	coolEditFloat                       // float with a full scale of 2²³
)

// classify tells the encoding from little-endian samples.
func classify(data []byte) paddedEncoding {
	silent, floats, topIsSpare, bottomIsSpare := true, true, true, true
	for ; len(data) >= 4; data = data[4:] {
		word := le.Uint32(data)
		if word == 0 {
			continue
		}
		size := math.Float32frombits(word & magnitudeBits)
		silent = false
		floats = floats && (size == 0 || size >= 0x1p-60 && size <= 0x1p28)
		topIsSpare = topIsSpare && (data[3] == 0 || data[3] == 0xff)
		bottomIsSpare = bottomIsSpare && data[0] == 0
	}
	switch {
	case silent:
		return undecided
	case floats:
		return coolEditFloat
	case bottomIsSpare && !topIsSpare:
		return highBits
	}
	return lowBits
}

// paddedCodec reads 24 bits in 4 bytes, in the encoding that the samples show.
func paddedCodec(f wavFormat, in *input) codec {
	low := integerPCM{bits: f.bits, width: 4, order: le, spareHighBits: 8}.codec(f.channels)
	codecs := map[paddedEncoding]codec{
		undecided: low, lowBits: low,
		highBits:      integerPCM{bits: f.bits, width: 4, order: le}.codec(f.channels),
		coolEditFloat: coolEditCodec(23, f.channels, in),
	}
	encoding, c := undecided, low
	c.name = codecs[classify(in.arrived())].name
	c.decode = func(out planes, data []byte) planes {
		// A quiet start looks the same in the high bits as in the low.
		if encoding == undecided || encoding == lowBits {
			if seen := classify(data); seen != undecided {
				if encoding == lowBits && seen != lowBits {
					in.warn("its header does not say how 24 bits lie in 4 bytes, and its start was too quiet to tell; the start may be misread")
				}
				encoding = seen
			}
		}
		return codecs[encoding].decode(out, data)
	}
	return c
}

// coolEditCodec reads the floats of Cool Edit and Audition, which are scaled like integers of so many bits.
func coolEditCodec(bits, channels int, in *input) codec {
	c := scaledFloatCodec(4, le, channels, in, 1/float32(int(1)<<bits))
	c.name = "Cool Edit float"
	return c
}

// isCoolEdit16 reports whether the format has the mark of Cool Edit's "16.8 float".
func (f wavFormat) isCoolEdit16() bool {
	return f.tag == tagPCM && f.bits == 32 && bytes.Equal(f.extension, []byte{1, 0})
}

// bitstreamIn names the compressed surround sound that starts 16-bit samples, as
// on a disc or from S/PDIF, and returns "" for sound. As PCM it is full-scale noise.
func bitstreamIn(data []byte) string {
	data = bytes.TrimLeft(data, "\x00")
	for mark, name := range map[string]string{
		"\x72\xf8\x1f\x4e": "an S/PDIF bitstream", "\xff\x1f\x00\xe8": "DTS", "\xfe\x7f\x01\x80": "DTS",
	} {
		if bytes.HasPrefix(data, []byte(mark)) && bytes.Count(data, []byte(mark)) > 1 {
			return name
		}
	}
	return ""
}
