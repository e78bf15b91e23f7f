package soundfile

import (
	"fmt"
	"math"
)

// adpcmLayout is what the two kinds of ADPCM share: each block opens with a
// heading for every channel, and goes on with 4 bits to a sample.
type adpcmLayout struct {
	name                        string
	headingBytes, headingFrames int // for one channel
	groupBytes                  int // codes come in whole groups of this size
	decodeChannel               func(out []float32, block []byte, channel int)
}

func (l adpcmLayout) codec(f wavFormat) (codec, error) {
	frames := func(blockBytes int) int {
		codes := blockBytes - l.headingBytes*f.channels
		if codes < 0 {
			return 0
		}
		return l.headingFrames + codes/l.groupBytes*l.groupBytes*2/f.channels
	}
	blockFrames := frames(f.blockBytes)
	if blockFrames == 0 {
		return codec{}, fmt.Errorf("its %s blocks of %d bytes are too short for %d channels", l.name, f.blockBytes, f.channels)
	}
	if len(f.extension) >= 2 && int(f.order.Uint16(f.extension)) >= l.headingFrames {
		blockFrames = min(blockFrames, int(f.order.Uint16(f.extension)))
	}
	decode := func(out planes, data []byte) planes {
		total := len(data)/f.blockBytes*blockFrames + min(blockFrames, frames(len(data)%f.blockBytes))
		for channel, samples := range out.resize(total) {
			for block := 0; block*blockFrames < total; block++ {
				first := block * blockFrames
				l.decodeChannel(samples[first:min(first+blockFrames, total)], data[block*f.blockBytes:], channel)
			}
		}
		return out
	}
	return codec{name: l.name, blockBytes: f.blockBytes, blockFrames: blockFrames, decode: decode}, nil
}

func clamp16(level int) int { return max(math.MinInt16, min(level, math.MaxInt16)) }

var (
	imaSteps = [...]int{
		7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97,
		107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796,
		876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428,
		4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350,
		22385, 24623, 27086, 29794, 32767,
	}
	imaStepChanges = [8]int{-1, -1, -1, -1, 2, 4, 6, 8}
)

// imaCodec reads IMA ADPCM, where channels take turns of 8 codes, low half first.
func imaCodec(f wavFormat) (codec, error) {
	group := 4 * f.channels
	decode := func(out []float32, block []byte, channel int) {
		level := int(int16(f.order.Uint16(block[4*channel:])))
		index := min(int(block[4*channel+2]), len(imaSteps)-1)
		out[0] = float32(level) * 0x1p-15
		for i := range len(out) - 1 {
			code := int(block[(1+i/8)*group+4*channel+i%8/2]) >> (i % 2 * 4) & 0x0f
			step := imaSteps[index]
			change := step>>3 + (code&1)*(step>>2) + (code>>1&1)*(step>>1) + (code>>2&1)*step
			if code&8 != 0 {
				change = -change
			}
			level = clamp16(level + change)
			index = max(0, min(index+imaStepChanges[code&7], len(imaSteps)-1))
			out[1+i] = float32(level) * 0x1p-15
		}
	}
	return adpcmLayout{"IMA ADPCM", 4, 1, group, decode}.codec(f)
}

// In 256ths.
var (
	microsoftPredictors = [][2]int{{256, 0}, {512, -256}, {0, 0}, {192, 64}, {240, 0}, {460, -208}, {392, -232}}
	microsoftStepGrowth = [16]int{230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230}
)

// microsoftCodec reads Microsoft ADPCM, where channels take turns of one code,
// high half first.
func microsoftCodec(f wavFormat) (codec, error) {
	signed := func(data []byte) int { return int(int16(f.order.Uint16(data))) }
	// A header repeats the standard predictors, and may add its own.
	predictors := append([][2]int(nil), microsoftPredictors...)
	for at := 4 + 4*len(predictors); at+4 <= len(f.extension); at += 4 {
		predictors = append(predictors, [2]int{signed(f.extension[at:]), signed(f.extension[at+2:])})
	}
	decode := func(out []float32, block []byte, channel int) {
		const leastStep, mostStep = 16, 1 << 20
		weights := predictors[int(block[channel])%len(predictors)]
		field := func(n int) int { return signed(block[(1+2*n)*f.channels+2*channel:]) }
		step, newer, older := field(0), field(1), field(2)
		out[0], out[1] = float32(older)*0x1p-15, float32(newer)*0x1p-15
		for i := range len(out) - 2 {
			place := i*f.channels + channel
			code := int(block[7*f.channels+place/2]) >> (4 - place%2*4) & 0x0f
			older, newer = newer, clamp16((newer*weights[0]+older*weights[1])>>8+(code^8-8)*step)
			step = max(leastStep, min(step*microsoftStepGrowth[code]>>8, mostStep))
			out[2+i] = float32(newer) * 0x1p-15
		}
	}
	return adpcmLayout{"Microsoft ADPCM", 7, 2, 1, decode}.codec(f)
}
