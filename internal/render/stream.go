package render

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
)

const (
	// blockFrames is long enough that handing a block to the writer costs nothing.
	blockFrames = 1 << 14
	// stepFrames is how often a slow render looks whether it was cancelled.
	stepFrames = 1 << 12
	// blocksInFlight lets synthesis and writing overlap.
	blocksInFlight = 3
)

// stream passes the whole sound to write, block by block. With more than one
// worker, write runs beside the synthesis.
func stream(ctx context.Context, e *engine.Sequencer, options engine.Options, write func([][]float32) error) error {
	if options.Workers == 1 {
		buffer := planar.NewBuffer(e.Layout().Channels(), blockFrames)
		return synthesise(ctx, e, options.Frames, func() *planar.Buffer { return buffer }, write)
	}
	// A buffer comes round again only after the blocks in the queue and the one being written.
	buffers, turn := make([]*planar.Buffer, blocksInFlight+2), 0
	for i := range buffers {
		buffers[i] = planar.NewBuffer(e.Layout().Channels(), blockFrames)
	}
	next := func() *planar.Buffer {
		turn++
		return buffers[turn%len(buffers)]
	}
	queue := make(chan [][]float32, blocksInFlight)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(queue)
		return synthesise(ctx, e, options.Frames, next, func(block [][]float32) error {
			select {
			case queue <- block:
				return nil
			case <-ctx.Done():
				return ctx.Err()
			}
		})
	})
	group.Go(func() error {
		for block := range queue {
			if err := write(block); err != nil {
				return err
			}
		}
		return nil
	})
	return group.Wait()
}

func synthesise(ctx context.Context, e *engine.Sequencer, frames int64, next func() *planar.Buffer, deliver func([][]float32) error) error {
	step := planar.NewBuffer(e.Layout().Channels(), 0)
	for ; frames > 0; frames -= blockFrames {
		size := int(min(frames, blockFrames))
		block := next().First(size)
		for from := 0; from < size; from += stepFrames {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := e.Render(step.View(block, from, min(from+stepFrames, size))); err != nil {
				return err
			}
		}
		if err := deliver(block); err != nil {
			return err
		}
	}
	return nil
}
