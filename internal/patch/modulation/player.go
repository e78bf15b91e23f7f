package modulation

import (
	"math"
	"sync/atomic"
)

// Player holds what a performer is doing, each value from 0 to 1. Any
// goroutine may set or read it, and a nil Player reads as zeros.
type Player struct {
	controllers [128]sharedFloat
	inputLevel  sharedFloat
}

// Controller returns the position of a MIDI controller.
func (p *Player) Controller(number int) float64 {
	if p == nil {
		return 0
	}
	return p.controllers[number].load()
}

// SetController moves a MIDI controller.
func (p *Player) SetController(number int, position float64) { p.controllers[number].store(position) }

// InputLevel returns how loud the live input is.
func (p *Player) InputLevel() float64 {
	if p == nil {
		return 0
	}
	return p.inputLevel.load()
}

// SetInputLevel records how loud the live input is.
func (p *Player) SetInputLevel(level float64) { p.inputLevel.store(level) }

type sharedFloat struct{ bits atomic.Uint64 }

func (f *sharedFloat) load() float64       { return math.Float64frombits(f.bits.Load()) }
func (f *sharedFloat) store(value float64) { f.bits.Store(math.Float64bits(value)) }
