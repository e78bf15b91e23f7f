// Package planar is sound held as one slice of samples for each channel.
package planar

// Make returns silence.
func Make(channels, frames int) [][]float32 {
	sound := make([][]float32, channels)
	for channel := range sound {
		sound[channel] = make([]float32, frames)
	}
	return sound
}

// Clear silences a block.
func Clear(block [][]float32) {
	for _, samples := range block {
		clear(samples)
	}
}

// Add adds a block to out, from out's frame at on.
func Add(out, block [][]float32, at int) {
	for channel, samples := range block {
		sum := out[channel][at:][:len(samples)]
		for i, sample := range samples {
			sum[i] += sample
		}
	}
}

// MixDown sets mono to the average of the channels from a frame on, or to
// silence if there are none. A sample that is not finite counts as silence.
func MixDown(mono []float32, channels [][]float32, from int) {
	clear(mono)
	for _, samples := range channels {
		share := 1 / float32(len(channels))
		for i, sample := range samples[from : from+len(mono)] {
			if sample-sample == 0 {
				mono[i] += share * sample
			}
		}
	}
}

// Buffer is planar samples, and views of them that cost no allocation. A view is valid until the next.
type Buffer struct{ samples, view [][]float32 }

// NewBuffer returns a silent buffer. One of 0 frames serves for views of other blocks.
func NewBuffer(channels, frames int) *Buffer {
	return &Buffer{Make(channels, frames), make([][]float32, channels)}
}

// First returns the buffer's first frames.
func (b *Buffer) First(frames int) [][]float32 { return b.View(b.samples, 0, frames) }

// Silence is First, cleared.
func (b *Buffer) Silence(frames int) [][]float32 {
	Clear(b.First(frames))
	return b.view
}

// View returns a span of another block with as many channels.
func (b *Buffer) View(block [][]float32, from, to int) [][]float32 {
	for channel := range b.view {
		b.view[channel] = block[channel][from:to]
	}
	return b.view
}
