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
	packSlack = 32
)

// pack interleaves frames [from, to) of block into out, as WAV stores them.
// The position in the file of frame from chooses the dither.
func (s Spec) pack(out []byte, block [][]float32, from, to int, position int64) {
	stride := s.frameBytes()
	for channel, samples := range block {
		samples, at := samples[from:to], channel*s.Format.sampleBytes()
		switch s.Format {
		case S16:
			noise := s.dither(position, channel)
			for i, sample := range samples {
				le.PutUint16(out[at+i*stride:], uint16(noise.quantize(sample)))
			}
		case S24:
			for i, sample := range samples {
				value, bytes := quantize24(sample), out[at+i*stride:][:3]
				bytes[0], bytes[1], bytes[2] = byte(value), byte(value>>8), byte(value>>16)
			}
		case F32:
			for i, sample := range samples {
				le.PutUint32(out[at+i*stride:], math.Float32bits(finite(sample)))
			}
		}
	}
}

// finite turns NaN into silence and infinity into full scale.
func finite(sample float32) float32 {
	bits := math.Float32bits(sample)
	switch magnitude := bits & magnitudeBits; {
	case magnitude < infinityBits:
		return sample
	case magnitude > infinityBits:
		return 0
	}
	return math.Float32frombits(bits&^magnitudeBits | 0x3f800000)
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

func quantize24(sample float32) int32 { return clipped(float64(sample)*0x1p23, 0x1p23) }

// dither is a SplitMix64 sequence, which can be entered at any frame.
type dither uint64

const ditherStep = 0x9e3779b97f4a7c15

func (s Spec) dither(position int64, channel int) dither {
	return dither(scramble(scramble(s.Seed)+uint64(channel)) + uint64(position)*ditherStep)
}

func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// quantize rounds the next sample to 16 bits after adding the difference of
// two uniform values, each one step wide.
func (d *dither) quantize(sample float32) int32 {
	*d += ditherStep
	random := scramble(uint64(*d))
	noise := float64(int64(random>>32)-int64(uint32(random))) * 0x1p-32
	return clipped(float64(sample)*0x1p15+noise, 0x1p15)
}
