package device

import (
	"encoding/binary"
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/downmix"
)

const sampleBytes = 4 // a little-endian float32

// packer interleaves blocks for a card, and folds them to stereo if it lacks the channels.
type packer struct {
	channels int            // of the card's stream
	fold     downmix.Stereo // nil if not folding
	bytes    []byte
}

func newPacker(layout *granular.Layout, available int) *packer {
	p := &packer{channels: streamChannels(layout, available)}
	if p.channels < layout.Channels() {
		p.fold = downmix.NewStereo(layout)
	}
	p.bytes = make([]byte, 0, maxBlock*p.frameBytes())
	return p
}

// streamChannels is the channels of a layout, or 2 if it has more than are available.
func streamChannels(layout *granular.Layout, available int) int {
	if layout.Channels() > max(available, 2) {
		return 2
	}
	return layout.Channels()
}

func (p *packer) frameBytes() int { return p.channels * sampleBytes }

// pack returns the block's bytes, which are valid until the next call.
func (p *packer) pack(block [][]float32) []byte {
	bytes := p.bytes
	for i := range block[0] {
		if p.fold != nil {
			left, right := p.fold.Frame(block, i)
			bytes = appendSample(appendSample(bytes, left), right)
			continue
		}
		for _, samples := range block {
			bytes = appendSample(bytes, samples[i])
		}
	}
	return bytes
}

func appendSample(bytes []byte, sample float32) []byte {
	return binary.LittleEndian.AppendUint32(bytes, math.Float32bits(sample))
}
