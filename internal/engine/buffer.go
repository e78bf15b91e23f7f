package engine

// Buffer is planar samples, and views of them that cost no allocation.
type Buffer struct{ samples, view [][]float32 }

// NewBuffer returns a silent buffer.
func NewBuffer(channels, frames int) *Buffer {
	b := &Buffer{make([][]float32, channels), make([][]float32, channels)}
	for channel := range b.samples {
		b.samples[channel] = make([]float32, frames)
	}
	return b
}

// First returns the buffer's first frames. It is valid until the next view.
func (b *Buffer) First(frames int) [][]float32 { return b.View(b.samples, 0, frames) }

// View returns a span of another block with as many channels. It is valid until the next view.
func (b *Buffer) View(block [][]float32, from, to int) [][]float32 {
	for channel := range b.view {
		b.view[channel] = block[channel][from:to]
	}
	return b.view
}

func silence(block [][]float32) {
	for _, samples := range block {
		clear(samples)
	}
}
