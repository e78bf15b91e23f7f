package granular

import "math/bits"

// Floating-point sums depend on their order. So voices are dealt to a fixed
// number of buses, each bus adds its voices in the order they started, and the
// buses are added in turn, whichever workers rendered them.
const (
	busCount = 16
	// Voices in a row go to one bus until their lengths add up to busRun, so
	// that few or short voices use few buses. None counts for more than longVoice.
	busRun    = 8 * longVoice
	longVoice = 2048
)

// bus is a share of the pool's voices and their sum over the current block.
type bus struct {
	voices   []int32 // places in Pool.voices
	ended    []int32 // places to give back to the pool
	channels [][]float32
	used     uint16   // a bit for each channel that holds this block's sound
	_        [54]byte // keeps neighbouring buses off each other's cache lines
}

func newBus(channels, places int) bus {
	b := bus{voices: make([]int32, 0, places), ended: make([]int32, 0, places), channels: make([][]float32, channels)}
	for c := range b.channels {
		b.channels[c] = alignedFloats(MaxBlock + lanes)
	}
	return b
}

// open clears those of the outputs that this block has not yet used.
func (b *bus) open(outputs uint16, frames int) {
	for fresh := outputs &^ b.used; fresh != 0; fresh &= fresh - 1 {
		clear(b.channels[bits.TrailingZeros16(fresh)][:wholeVectors(frames)])
	}
	b.used |= outputs
}

// collect adds the buses' sum to out, from frame at on.
func (p *Pool) collect(out [][]float32, at, frames int) {
	l := p.pass.renderers[0].loops
	for c := range min(len(out), p.channels) {
		var sum []float32
		for i := range p.buses {
			switch b := &p.buses[i]; {
			case b.used&(1<<c) == 0:
			case sum == nil:
				sum = b.channels[c][:frames]
			default:
				l.add(sum, b.channels[c])
			}
		}
		l.add(out[c][at:at+len(sum)], sum)
	}
}

// add adds src to dst, which may have any length.
func (l *loops) add(dst, src []float32) {
	whole := len(dst) &^ (lanes - 1)
	if whole > 0 {
		l.mix(src[:whole], dst, 1)
	}
	mixGo(src[whole:len(dst)], dst[whole:], 1)
}

// drop discards the bus's first frames, and keeps those rendered ahead of them.
func (b *bus) drop(frames, ahead int) {
	if ahead == 0 {
		b.used = 0
		return
	}
	for _, samples := range b.channels {
		clear(samples[copy(samples, samples[frames:frames+ahead]):])
	}
}
