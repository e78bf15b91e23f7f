package soundfile

import (
	"errors"
	"math/bits"
)

// The frames of FLAC, after RFC 9639, section 9. The library that codes our
// frames cannot decode those of 32 bits, and logs at two ordinary rates.

var errBadFLACFrame = errors.New("a FLAC frame fails its checks")

// The ways in which two channels are coded together, as a frame's header numbers them.
const (
	leftSide = 8 + iota
	sideRight
	midSide
)

// flacFormat is what both the stream's header and each frame's state.
type flacFormat struct{ rate, channels, bits int }

// flacFrame is a decoded frame.
type flacFrame struct {
	flacFormat
	number       uint64 // of the frame or, if countsFrames, of its first frame of sound
	countsFrames bool
	levels       [flacMaxChannels][]int64
}

func startsFLACFrame(data []byte) bool {
	return len(data) >= 2 && data[0] == 0xff && data[1]&^1 == 0xf8
}

// read decodes the next frame. Its header may leave fields as they are in the stream's.
func (f *flacFrame) read(in *input, stream flacFormat) error {
	b := bitReader{in: in}
	length, coupling := f.readHeader(&b, stream)
	for channel := 0; channel < f.channels && b.err == nil; channel++ {
		if cap(f.levels[channel]) < length {
			f.levels[channel] = make([]int64, length)
		}
		f.levels[channel] = f.levels[channel][:length]
		width := f.bits
		if coupling == sideRight && channel == 0 || (coupling == leftSide || coupling == midSide) && channel == 1 {
			width++
		}
		readSubframe(&b, f.levels[channel], width)
	}
	b.count = 0 // the rest of the byte is padding
	b.unsigned(16)
	b.discardUsed()
	if b.require(b.crc16 == 0); b.err == nil && coupling >= leftSide {
		uncouple(f.levels[0], f.levels[1], coupling)
	}
	return b.err
}

func (f *flacFrame) readHeader(b *bitReader, stream flacFormat) (length, coupling int) {
	b.require(b.unsigned(15) == 0x7ffc)
	f.countsFrames = b.unsigned(1) == 1
	lengthCode, rateCode, coupling, bitsCode := int(b.unsigned(4)), b.unsigned(4), int(b.unsigned(4)), b.unsigned(4)>>1

	f.number = b.unsigned(8) // coded like UTF-8
	ones := bits.LeadingZeros8(^uint8(f.number))
	f.number &= 0x7f >> ones
	for range ones - 1 {
		f.number = f.number<<6 | b.unsigned(8)&0x3f
	}

	switch {
	case lengthCode >= 8:
		length = 1 << lengthCode
	case lengthCode >= 6:
		length = int(b.unsigned(8*(lengthCode-5))) + 1
	case lengthCode >= 2:
		length = 144 << lengthCode
	default:
		length = 192 * lengthCode
	}
	f.rate = [16]int{stream.rate, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000}[rateCode]
	switch rateCode {
	case 12:
		f.rate = 1000 * int(b.unsigned(8))
	case 13:
		f.rate = int(b.unsigned(16))
	case 14:
		f.rate = 10 * int(b.unsigned(16))
	}
	f.bits = [8]int{stream.bits, 8, 12, 0, 16, 20, 24, 32}[bitsCode]
	if f.channels = coupling + 1; coupling >= leftSide {
		f.channels = 2
	}
	b.unsigned(8) // the header's checksum, which the frame's covers
	b.require(length > 0 && f.rate > 0 && f.bits > 0 && coupling <= midSide)
	return length, coupling
}

var fixedPredictors = [][]int64{{}, {1}, {2, -1}, {3, -3, 1}, {4, -6, 4, -1}}

func readSubframe(b *bitReader, levels []int64, width int) {
	const constant, verbatim, firstFixed, lastFixed, firstLinear = 0, 1, 8, 12, 32
	kind, wasted := int(b.unsigned(7)), 0
	if b.unsigned(1) == 1 {
		wasted = int(min(b.unary(), 64)) + 1
	}
	if width -= wasted; !b.require(width > 0) {
		return
	}
	plain := func(levels []int64) {
		for i := range levels {
			levels[i] = b.signed(width)
		}
	}
	switch {
	case kind == constant:
		level := b.signed(width)
		for i := range levels {
			levels[i] = level
		}
	case kind == verbatim:
		plain(levels)
	case kind >= firstFixed && kind <= lastFixed && kind-firstFixed <= len(levels):
		plain(levels[:kind-firstFixed])
		readPredicted(b, levels, fixedPredictors[kind-firstFixed], 0)
	case kind >= firstLinear && kind < 2*firstLinear && kind-firstLinear < len(levels):
		weights := make([]int64, kind-firstLinear+1, 32)
		plain(levels[:len(weights)])
		precision, shift := int(b.unsigned(4))+1, b.signed(5)
		for i := range weights {
			weights[i] = b.signed(precision)
		}
		if b.require(precision < 16 && shift >= 0) {
			readPredicted(b, levels, weights, shift)
		}
	default:
		b.require(false)
	}
	for i := range levels {
		levels[i] <<= wasted
	}
}

// readPredicted fills the levels after the first len(weights) from their Rice-coded residual.
func readPredicted(b *bitReader, levels, weights []int64, shift int64) {
	parameterBits, partitions := 4+int(b.unsigned(2)), 1<<b.unsigned(4)
	at, size := len(weights), len(levels)/partitions
	if !b.require(parameterBits <= 5 && size*partitions == len(levels) && size >= at) {
		return
	}
	for end := size; end <= len(levels) && b.err == nil; at, end = end, end+size {
		parameter := int(b.unsigned(parameterBits))
		if parameter == 1<<parameterBits-1 { // an escape to numbers of one width
			width := int(b.unsigned(5))
			for i := at; i < end; i++ {
				levels[i] = b.signed(width)
			}
			continue
		}
		for i := at; i < end; i++ {
			folded := b.unary()<<parameter | b.unsigned(parameter)
			levels[i] = int64(folded>>1) ^ -int64(folded&1)
		}
	}
	for i := len(weights); i < len(levels); i++ {
		var sum int64
		for back, weight := range weights {
			sum += weight * levels[i-1-back]
		}
		levels[i] += sum >> shift
	}
}

func uncouple(first, second []int64, coupling int) {
	for i, a := range first {
		switch b := second[i]; coupling {
		case leftSide:
			second[i] = a - b
		case sideRight:
			first[i] = a + b
		case midSide:
			sum := a<<1 | b&1
			first[i], second[i] = (sum+b)>>1, (sum-b)>>1
		}
	}
}
