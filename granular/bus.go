package granular

import "math/bits"

// Floating-point sums depend on their order. So voices are assigned to a fixed
// number of buses, each bus adds its voices in the order they started, and the
// buses are added in fixed groups, whichever workers rendered them.
const (
	busCount = 16
	// A group is summed by the worker that most likely has it in its cache.
	groupCount = 4
	groupBuses = busCount / groupCount
	// Voices in a row go to one bus until their lengths add up to busRun, so
	// that few or short voices use few buses. None counts for more than longVoice.
	busRun    = 8 * longVoice
	longVoice = 2048
)

// bus is a share of the pool's voices and their sum over the current block.
type bus struct {
	voices   []int32  // places in Pool.voices
	_        [64]byte // Start adds voices while a worker uses the rest
	ended    []int32  // places to give back to the pool
	channels [][]float32
	used     uint16   // a bit for each channel that holds this block's sound
	_        [64]byte // keeps neighbouring buses off each other's cache lines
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

// sumGroup leaves the sum of a group's buses over the block in the pass's sums.
func (s *pass) sumGroup(group, worker int) {
	buses := s.buses[group*groupBuses:][:groupBuses]
	for c := range buses[0].channels {
		var sum []float32
		for i := range buses {
			if b := &buses[i]; b.used&(1<<c) != 0 {
				sum = s.renderers[worker].join(sum, b.channels[c][:s.span])
			}
		}
		s.sums[group][c] = sum
	}
}

// collect adds the sum of the groups to out, from frame at on.
func (s *pass) collect(out [][]float32, at int) {
	l := s.renderers[0].loops
	for c := range min(len(out), len(s.buses[0].channels)) {
		var sum []float32
		for group := range s.sums {
			sum = l.join(sum, s.sums[group][c])
		}
		l.add(out[c][at:at+len(sum)], sum)
	}
}

// join returns the sum of two sounds, in the place of the first. Either may be nil for silence.
func (l *loops) join(first, second []float32) []float32 {
	if first == nil {
		return second
	}
	l.add(first[:len(second)], second)
	return first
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
