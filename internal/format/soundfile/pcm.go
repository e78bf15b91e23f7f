package soundfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
)

// codec decodes an encoding that comes in blocks of one size. In all but ADPCM
// a block is a frame.
type codec struct {
	name                    string
	blockBytes, blockFrames int
	// decode fills out from whole blocks, of which the last in a file may be short.
	decode func(out planes, data []byte) planes
}

func (c codec) stream(container string, data samples, rate, channels int) stream {
	s := stream{
		decoder: &blockDecoder{codec: c, samples: data, out: make(planes, channels)},
		rate:    rate, channels: channels, form: container + ", " + c.name,
	}
	if remaining, isFile := data.in.remaining(); isFile {
		s.expectedFrames = min(data.size, remaining) / int64(c.blockBytes) * int64(c.blockFrames)
	}
	return s
}

type blockDecoder struct {
	codec
	samples
	consumed int64
	out      planes
}

// next decodes the blocks that have arrived, and waits only if there are none.
func (d *blockDecoder) next() ([][]float32, error) {
	left := d.size - d.consumed
	if left < int64(d.blockBytes) && d.soundFollows(int(left)) {
		d.in.warn(soundPastHeader)
		d.size, left = endless, endless
	}
	if left == 0 {
		return nil, io.EOF
	}
	count := len(d.in.ahead(int(min(left, int64(d.blockBytes)))))
	switch {
	case count == 0 && d.size == endless:
		return nil, io.EOF
	case count == 0:
		return nil, errCutShort
	case count == d.blockBytes:
		count = int(min(left, int64(d.in.Buffered()))) / d.blockBytes * d.blockBytes
	}
	data, err := d.in.take(count)
	d.consumed += int64(count)
	return d.decode(d.out, data), err
}

// frameCodec makes a codec from a function that decodes one channel, whose
// samples start at data[0] and lie stride bytes apart.
func frameCodec(name string, width, channels int, decode func(out []float32, data []byte, stride int)) codec {
	stride := width * channels
	return codec{name: name, blockBytes: stride, blockFrames: 1, decode: func(out planes, data []byte) planes {
		for channel, samples := range out.resize(len(data) / stride) {
			decode(samples, data[min(channel*width, len(data)):], stride)
		}
		return out
	}}
}

// integerPCM describes samples that fill width bytes from the top, unless some
// high bits are spare.
type integerPCM struct {
	bits, width   int
	order         binary.ByteOrder
	unsigned      bool
	spareHighBits int
}

func (p integerPCM) codec(channels int) codec {
	return frameCodec(fmt.Sprintf("%d-bit PCM", p.bits), p.width, channels, p.decode)
}

func (p integerPCM) decode(out []float32, data []byte, stride int) {
	switch little := p.order == le; {
	case little && p.width == 2 && !p.unsigned:
		for i := range out {
			out[i] = float32(int16(le.Uint16(data[i*stride:]))) * 0x1p-15
		}
	case little && p.width == 3 && !p.unsigned:
		for i := range out {
			b := data[i*stride:][:3]
			out[i] = float32(int32(b[0])<<8|int32(b[1])<<16|int32(b[2])<<24) * 0x1p-31
		}
	default:
		for i := range out {
			var word uint32
			for k, b := range data[i*stride:][:p.width] {
				if little {
					word = word>>8 | uint32(b)<<24
				} else {
					word |= uint32(b) << (24 - 8*k)
				}
			}
			if p.unsigned {
				word ^= 1 << 31
			}
			out[i] = float32(int32(word<<p.spareHighBits)) * 0x1p-31
		}
	}
}

// wildLevel is beyond any recording, even one scaled like 24-bit integers, and
// low enough that sums and squares of samples stay finite.
const wildLevel = 1 << 24

// loudLevel is 48 dB over full scale, which no mix reaches.
const loudLevel = 1 << 8

func floatCodec(width int, order binary.ByteOrder, channels int, in *input) codec {
	return scaledFloatCodec(width, order, channels, in, 1)
}

func scaledFloatCodec(width int, order binary.ByteOrder, channels int, in *input, scale float32) codec {
	return frameCodec(fmt.Sprintf("%d-bit float", 8*width), width, channels, func(out []float32, data []byte, stride int) {
		little, wild, loud := order == le, false, false
		for i := range out {
			var sample float32
			switch at := data[i*stride:]; {
			case width == 8:
				sample = float32(math.Float64frombits(order.Uint64(at)))
			case little:
				sample = math.Float32frombits(le.Uint32(at))
			default:
				sample = math.Float32frombits(be.Uint32(at))
			}
			sample *= scale
			if magnitude := math.Float32bits(sample) & magnitudeBits; magnitude > math.Float32bits(wildLevel) {
				sample, wild = 0, true
			} else if magnitude > math.Float32bits(loudLevel) {
				loud = true
			}
			out[i] = sample
		}
		if loud {
			in.warn("some samples are more than 48 dB over full scale, as if they were scaled like integers; read them as they are")
		}
		if wild {
			in.warn("some samples are NaN, infinite or absurdly large; read them as silence")
		}
	})
}

func compandedCodec(name string, expand func(code byte) int, channels int) codec {
	var levels [256]float32
	for code := range levels {
		levels[code] = float32(expand(byte(code))) * 0x1p-15
	}
	return frameCodec(name, 1, channels, func(out []float32, data []byte, stride int) {
		for i := range out {
			out[i] = levels[data[i*stride]]
		}
	})
}

// expandMuLaw follows ITU-T G.711: a sign, a segment and a step, all inverted.
func expandMuLaw(code byte) int {
	const bias = 0x84
	code = ^code
	level := (int(code&0x0f)<<3+bias)<<(code>>4&7) - bias
	if code&0x80 != 0 {
		return -level
	}
	return level
}

// expandALaw follows ITU-T G.711: the same fields with every other bit inverted.
func expandALaw(code byte) int {
	code ^= 0x55
	level := int(code&0x0f)<<4 + 8
	if segment := code >> 4 & 7; segment > 0 {
		level = (level + 0x100) << (segment - 1)
	}
	if code&0x80 == 0 {
		return -level
	}
	return level
}
