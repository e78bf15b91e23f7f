package device

import (
	"encoding/binary"
	"math"

	"github.com/chaosynth/chaosynth/granular"
)

const sampleBytes = 4 // a little-endian float32

// packer interleaves blocks for a card, and folds them to stereo if it lacks the channels.
type packer struct {
	channels int          // of the card's stream
	gains    [][2]float32 // left and right for each channel of the layout; nil if not folding
	bytes    []byte
}

func newPacker(layout *granular.Layout, available int) *packer {
	p := &packer{channels: layout.Channels()}
	if p.channels > max(available, 2) {
		p.channels, p.gains = 2, stereoGains(layout)
	}
	p.bytes = make([]byte, 0, maxBlock*p.frameBytes())
	return p
}

func (p *packer) frameBytes() int { return p.channels * sampleBytes }

// stereoGains pans each speaker, with equal power, by how far it stands to the side.
func stereoGains(layout *granular.Layout) [][2]float32 {
	gains := make([][2]float32, layout.Channels())
	speakers := layout.Speakers()
	if len(speakers) == 0 { // AmbiX: two cardioids, from W and Y
		gains[0], gains[1] = [2]float32{0.5, 0.5}, [2]float32{0.5, -0.5}
		return gains
	}
	widest := 1e-6
	for _, degrees := range speakers {
		widest = max(widest, math.Abs(math.Sin(degrees*math.Pi/180)))
	}
	const lowFrequency = 3 // the channel of 5.1 that has no angle
	for speaker, degrees := range speakers {
		channel := speaker
		if len(speakers) < len(gains) && speaker >= lowFrequency {
			channel++
		}
		right, left := math.Sincos((math.Sin(degrees*math.Pi/180)/widest + 1) * math.Pi / 4)
		gains[channel] = [2]float32{float32(left), float32(right)}
	}
	return gains
}

// pack returns the block's bytes, which are valid until the next call.
func (p *packer) pack(block [][]float32) []byte {
	bytes := p.bytes
	for i := range block[0] {
		if p.gains == nil {
			for _, samples := range block {
				bytes = appendSample(bytes, samples[i])
			}
			continue
		}
		var left, right float32
		for channel, gain := range p.gains {
			left += gain[0] * block[channel][i]
			right += gain[1] * block[channel][i]
		}
		bytes = appendSample(appendSample(bytes, soften(left)), soften(right))
	}
	return bytes
}

// soften keeps a folded sum, which the limiter has not seen, within full scale
// by bending what lies above a knee.
func soften(sample float32) float32 {
	const knee = 0.8
	over := math.Abs(float64(sample)) - knee
	if over <= 0 {
		return sample
	}
	return float32(math.Copysign(knee+(1-knee)*math.Tanh(over/(1-knee)), float64(sample)))
}

func appendSample(bytes []byte, sample float32) []byte {
	return binary.LittleEndian.AppendUint32(bytes, math.Float32bits(sample))
}
