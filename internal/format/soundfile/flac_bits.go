package soundfile

import "math/bits"

// bitReader reads one FLAC frame, highest bit first, and takes no byte beyond it.
// After an error it yields ones, which end any loop.
type bitReader struct {
	in     *input
	window []byte // the input's buffer
	used   int    // bytes of window
	cache  uint64 // its lowest count bits are unread
	count  int
	crc16  uint16 // of the bytes discarded
	err    error
}

var crc16Table = func() (table [256]uint16) {
	const polynomial = 0x8005
	for i := range table {
		crc := uint16(i) << 8
		for range 8 {
			crc = crc<<1 ^ crc>>15*polynomial
		}
		table[i] = crc
	}
	return table
}()

// require notes damage unless ok, and reports whether all is well so far.
func (b *bitReader) require(ok bool) bool {
	if !ok && b.err == nil {
		b.err = errBadFLACFrame
	}
	return b.err == nil
}

func (b *bitReader) discardUsed() {
	for _, c := range b.window[:b.used] {
		b.crc16 = b.crc16<<8 ^ crc16Table[byte(b.crc16>>8)^c]
	}
	_, _ = b.in.Discard(b.used) // they are buffered
	b.window, b.used = nil, 0
}

func (b *bitReader) nextByte() uint64 {
	if b.used == len(b.window) {
		b.discardUsed()
		if b.err == nil && len(b.in.ahead(1)) == 0 {
			b.err = errCutShort
		}
		if b.err != nil {
			return 0xff
		}
		b.window = b.in.arrived()
	}
	b.used++
	return uint64(b.window[b.used-1])
}

func (b *bitReader) unsigned(width int) uint64 {
	for ; b.count < width; b.count += 8 {
		b.cache = b.cache<<8 | b.nextByte()
	}
	b.count -= width
	return b.cache >> b.count & (1<<width - 1)
}

func (b *bitReader) signed(width int) int64 {
	return int64(b.unsigned(width)<<(64-width)) >> (64 - width)
}

// unary counts the zeros before the next one.
func (b *bitReader) unary() (zeros uint64) {
	for b.cache &= 1<<b.count - 1; b.cache == 0; b.cache, b.count = b.nextByte(), 8 {
		zeros += uint64(b.count)
	}
	length := bits.Len64(b.cache)
	zeros += uint64(b.count - length)
	b.count = length - 1
	return zeros
}
