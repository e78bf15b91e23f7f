package modulation

import (
	"math"
	"sync/atomic"
)

// Controls holds what a performer is doing, each value from 0 to 1. Any
// goroutine may set or read it, and a nil *Controls reads as zeros.
type Controls struct {
	controllers [128]sharedFloat
	inputLevel  sharedFloat
}

// Controller returns the position of a MIDI controller.
func (c *Controls) Controller(number int) float64 {
	if c == nil {
		return 0
	}
	return c.controllers[number].load()
}

// SetController moves a MIDI controller.
func (c *Controls) SetController(number int, position float64) { c.controllers[number].store(position) }

// InputLevel returns how loud the live input is.
func (c *Controls) InputLevel() float64 {
	if c == nil {
		return 0
	}
	return c.inputLevel.load()
}

// SetInputLevel records how loud the live input is.
func (c *Controls) SetInputLevel(level float64) { c.inputLevel.store(level) }

type sharedFloat struct{ bits atomic.Uint64 }

func (f *sharedFloat) load() float64       { return math.Float64frombits(f.bits.Load()) }
func (f *sharedFloat) store(value float64) { f.bits.Store(math.Float64bits(value)) }
