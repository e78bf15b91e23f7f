package soundfile

import (
	"encoding/binary"
	"math"
)

var le, be = binary.LittleEndian, binary.BigEndian

const (
	magnitudeBits = 0x7fffffff // of a float32
	infinityBits  = 0x7f800000
	// packSlack is how many bytes pack may scribble past its last sample.
	packSlack = 4
)

// pack interleaves frames [from, to) of block into out, as WAV stores them.
// The position in the file of frame from chooses the dither.
func (s Spec) pack(out []byte, block [][]float32, from, to int, position int64) {
	var done int
	if len(block) == 2 {
		done = s.packStereo(out, block[0][from:to], block[1][from:to], position)
	}
	s.packPortably(out[done*s.frameBytes():], block, from+done, to, position+int64(done))
}

func (s Spec) packPortably(out []byte, block [][]float32, from, to int, position int64) {
	for channel, samples := range block {
		switch out := out[channel*s.Format.sampleBytes():]; s.Format {
		case S16:
			pack16(out, samples[from:to], s.frameBytes(), s.ditherAt(position, channel))
		case S24:
			pack24(out, samples[from:to], s.frameBytes())
		case F32:
			pack32(out, samples[from:to], s.frameBytes())
		}
	}
}

func pack16(out []byte, samples []float32, stride int, counter uint32) {
	for i, sample := range samples {
		level := clipped(float64(sample*0x1p15+dither(counter+uint32(i))), 0x1p15)
		le.PutUint16(out[i*stride:i*stride+2], uint16(level))
	}
}

func pack24(out []byte, samples []float32, stride int) {
	for i, sample := range samples {
		level, bytes := clipped(float64(sample)*0x1p23, 0x1p23), out[i*stride:i*stride+3]
		bytes[0], bytes[1], bytes[2] = byte(level), byte(level>>8), byte(level>>16)
	}
}

func pack32(out []byte, samples []float32, stride int) {
	for i, sample := range samples {
		le.PutUint32(out[i*stride:i*stride+4], finiteBits(sample))
	}
}

// finiteBits turns NaN into silence and infinity into full scale.
func finiteBits(sample float32) uint32 {
	bits := math.Float32bits(sample)
	switch magnitude := bits & magnitudeBits; {
	case magnitude < infinityBits:
		return bits
	case magnitude > infinityBits:
		return 0
	}
	return bits&^magnitudeBits | math.Float32bits(1)
}

// nearest rounds to even: the sum keeps no fraction, and its low bits are the integer.
func nearest(value float64) int32 { return int32(math.Float64bits(value + 0x1.8p52)) }

// clipped rounds value into [-scale, scale).
func clipped(value, scale float64) int32 {
	switch {
	case value >= scale-1:
		return int32(scale) - 1
	case value >= -scale:
		return nearest(value)
	case value < 0:
		return int32(-scale)
	}
	return 0 // NaN
}

// ditherAt returns the counter for a frame of a channel. The next frame's is one more.
func (s Spec) ditherAt(position int64, channel int) uint32 {
	return scramble(scramble(scramble(uint32(s.Seed>>32))^uint32(s.Seed))+uint32(channel)) + uint32(position)
}

// scramble is Chris Wellons's lowbias32 hash.
func scramble(x uint32) uint32 {
	x = (x ^ x>>16) * 0x7feb352d
	x = (x ^ x>>15) * 0x846ca68b
	return x ^ x>>16
}

// dither is the difference of two uniform values, each one step wide.
func dither(counter uint32) float32 {
	random := scramble(counter)
	return float32(int32(random>>16)-int32(random&0xffff)) * 0x1p-16
}
