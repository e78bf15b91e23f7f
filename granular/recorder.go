package granular

// Recorder is a source that grains read while it is written. Only the
// goroutine that drives the pool may use it: write a block's input, start the
// block's grains, then render.
//
// Grains hear the whole block that was written, so for a sound that does not
// depend on block sizes, keep them behind the write point as it stood at each
// moment, and MaxBlock frames clear of a ring's oldest frame. Pool.Confine
// helps with both.
type Recorder struct {
	source  Source
	ring    bool
	written int64
}

// NewRing returns a delay line that holds the last frames written. Positions
// count all the frames ever written, so they never wrap.
func NewRing(channels, frames int, rate float64) (*Recorder, error) {
	return newRecorder(channels, frames, rate, true)
}

// NewBuffer returns a stationary buffer, which fills once from position 0.
func NewBuffer(channels, frames int, rate float64) (*Recorder, error) {
	return newRecorder(channels, frames, rate, false)
}

func newRecorder(channels, frames int, rate float64, ring bool) (*Recorder, error) {
	if err := checkSource(channels, frames, rate); err != nil {
		return nil, err
	}
	r := &Recorder{source: Source{channels: make([][]float32, channels), rate: rate}, ring: ring}
	for i := range r.source.channels {
		r.source.channels[i] = make([]float32, frames)
	}
	return r, nil
}

// Source returns what grains read.
func (r *Recorder) Source() *Source { return &r.source }

// Written returns the write point: the position of the next frame.
func (r *Recorder) Written() int64 { return r.written }

// Write records frames from up to to of in, and returns how many it took:
// fewer once a stationary buffer is full. Channel c takes in's channel c
// modulo len(in), or silence if in is empty. NaN and infinities become silence.
func (r *Recorder) Write(in [][]float32, from, to int) int {
	capacity := r.source.Frames()
	if !r.ring {
		to = min(to, from+capacity-int(r.written))
	}
	for next := from; next < to; {
		at := int(r.written % int64(capacity))
		count := min(to-next, capacity-at)
		for c, samples := range r.source.channels {
			if len(in) == 0 {
				clear(samples[at : at+count])
			} else {
				copyPlayable(samples[at:], in[c%len(in)][next:next+count])
			}
		}
		next += count
		r.written += int64(count)
	}
	r.source.newest = max(r.source.newest, r.written)
	r.source.oldest = max(0, r.source.newest-int64(capacity))
	return max(0, to-from)
}

// Clear empties the recorder at once and returns the write point to 0. Grains
// that still read it would be cut, so fade them out first.
func (r *Recorder) Clear() { r.written, r.source.oldest, r.source.newest = 0, 0, 0 }

// Read fills dst with a channel's frames from a position on.
func (r *Recorder) Read(dst []float32, channel int, position int64) {
	r.source.assemble(dst, channel, position, false)
}
