package engine

import "github.com/chaosynth/chaosynth/internal/patch"

// Limiter is the output's limiter, for a sound that was changed after the engine made it.
type Limiter struct {
	limiter *limiter
	ceiling float32
}

// NewLimiter returns the limiter that an engine would have for a patch.
func NewLimiter(p *patch.Patch) Limiter {
	return Limiter{newLimiter(patch.OutputRate.Int(p), p.Layout().Channels()), ceilingOf(p)}
}

// Latency is the frames by which Process delays the sound.
func (l Limiter) Latency() int { return len(l.limiter.primer[0]) }

// Process limits a block of up to layer.MaxBlock frames in place.
func (l Limiter) Process(block [][]float32) { l.limiter.process(block, l.ceiling) }
